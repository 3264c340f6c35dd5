"""Targets, which config entries keep."""

import pytest

from custom_components.mbus.bus import Selection, Target, WakeUp
from custom_components.mbus.protocol import SecondaryAddress

address = SecondaryAddress.from_text
OLD, NEW = address("123456782D4D0104"), address("000000422D4D0104")


def test_stored_form():
    target = Target(
        address=OLD,
        primary=5,
        selection=Selection(address("785634124D2D0104"), 0x56),
        baudrate=300,
        delay=1.1,
        wake_up=WakeUp.ZEROS,
    )
    stored = {
        "address": "123456782D4D0104",
        "primary": 5,
        "selection": {"mask": "785634124D2D0104", "ci": 0x56},
        "baudrate": 300,
        "delay": 1.1,
        "wake_up": "zeros",
    }
    assert target.as_dict() == stored
    assert Target.from_dict(stored) == target


def test_target_without_any_address_has_no_route():
    with pytest.raises(ValueError, match="primary or a secondary"):
        _ = Target(address=None).route


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("123456782D4D0104", "000000422D4D0104"),
        ("12345678FFFFFFFF", "00000042FFFFFFFF"),
        ("785634124D2D0104", "420000004D2D0104"),
        ("FFFFFFFFFFFFFFFF", "FFFFFFFFFFFFFFFF"),
    ],
)
def test_new_number_keeps_the_kind_of_selection(before, after):
    target = Target(address=OLD, selection=Selection(address(before))).with_address(NEW)
    assert target == Target(address=NEW, selection=Selection(address(after)))


@pytest.mark.parametrize(
    ("target", "route", "hears"),
    [
        (Target(address=OLD), Selection(address("FFFFFF78")), True),
        (Target(address=OLD), Selection(address("FFFFFF42")), False),
        (Target(address=OLD, selection=Selection(NEW)), Selection(NEW), True),
        (Target(address=None, primary=5), Selection(OLD), False),
        (Target(address=OLD, primary=5), 5, True),
        (Target(address=OLD, primary=5), 6, False),
        (Target(address=OLD, primary=5), 254, True),
        (Target(address=OLD), 6, True),
    ],
)
def test_routes_that_may_reach_a_meter(target, route, hears):
    assert target.hears(route) is hears
