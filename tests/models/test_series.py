"""Compact profiles as readings."""

from datetime import date
from decimal import Decimal

import pytest

from custom_components.mbus.models import Level, Profile
from custom_components.mbus.protocol import decode
from tests.protocol.frames import long_frame

WATER, HEAT = "78563412 2423 01 07 2A 00 0000", "78563412 2423 01 04 2A 00 0000"
# 9 m³ on 2010-03-20, and in storage 8 1 m³ on 2010-01-31.
NOW, BASE = "0116 09 026C5413", "82046C5F11 8104 16 01"


def readings(*pages, header=WATER):
    telegrams = [decode(long_frame(header + page)) for page in pages]
    return Profile(telegrams[0].address).readings(telegrams)


def months(reading):
    return [(at.month, value) for at, value in reading.series]


def test_one_reading_holds_the_values_that_the_meter_has_reached():
    found = readings(NOW + BASE + "8D04961F05 71FE 020304")

    profile = found["volume-compact_profile-storage_8"]
    assert len(found) == 5
    assert profile.series == ((date(2010, 2, 28), 3),)
    assert (profile.value, profile.stored_at) == (3, date(2010, 2, 28))
    assert (profile.past_of, profile.unit, profile.level) == (
        "volume",
        "m³",
        Level.DISABLED,
    )


def test_empty_and_erased_slots_are_left_out():
    found = readings(NOW + "82046C5413 8D04961306 31FE 0880FF02")

    assert months(found["volume-inverse_compact_profile-storage_8"]) == [
        (11, 2),
        (2, 8),
    ]


def test_profile_without_a_storage_number():
    profile = readings(NOW + "0D961304 71FE 0102")["volume-inverse_compact_profile"]

    assert (profile.past_of, months(profile)) == ("volume", [(1, 6), (2, 8)])


@pytest.mark.parametrize(("base", "expected"), [("82046C4112", [(3, 5)]), ("", [])])
def test_later_telegram_has_its_own_base(base, expected):
    profile = "8D04961F03 31FE 05"
    found = readings(NOW + BASE + "1F", profile + "1F", base + profile)

    assert months(found["volume-compact_profile-storage_8"]) == [(2, 5)]
    assert months(found["volume-compact_profile-storage_8-occurrence_2"]) == expected


def test_values_are_in_the_unit_that_is_shown():
    found = readings("01833D 09 82046C5F11 8D0483BD1F03 31FE 02", header=HEAT)

    profile = found["energy-compact_profile-storage_8"]
    # 2000 Btu of 1055.056 J each.
    assert profile.unit == "kWh"
    assert float(profile.series[0].value) == pytest.approx(0.586142, rel=1e-5)


def test_measurements_are_no_history():
    found = readings(NOW + "82046C5F11 8D04E61F03 31FE FB")

    profile = found["external_temperature-compact_profile-storage_8"]
    assert (profile.past_of, profile.value) == (None, Decimal("-0.5"))
