"""What holds on the device page of every capture, where that collection is at hand.

Each test starts from the records as they are sent, and says what may come of them.
"""

from decimal import Decimal
from functools import cache
import json
from pathlib import Path
import re

import pytest

from custom_components.mbus.models import LIBRARY, Level, Role
from custom_components.mbus.models.options import RESET_FIRST
from custom_components.mbus.models.reading import register_key
from custom_components.mbus.protocol import DecodeError, Function, Quantity, decode
from custom_components.mbus.sensor.classes import device_class, state_class
from mbus_tools.cli.page import english
from tests.protocol.test_corpus import cases

# By capture, the keys of the sensors that release 1.0 enabled.
RELEASED = json.loads(
    (Path(__file__).parents[1] / "stored" / "enabled_sensors.json").read_text()
)
THERMAL = ("heat", "cooling", "heat_and_cooling")
# The makers whose subunits are known to hold active energy or power.
ACTIVE_SUBUNITS = {"ABB": {1, 6}, "GAV": range(10), "IME": {1}, "JAN": {1, 2, 3, 5}}


class Capture:
    def __init__(self, name, telegrams, settings=None):
        self.name, self.telegrams = name, telegrams
        self.address = telegrams[0].address
        self.profile = LIBRARY.make(self.address, None, settings, telegrams=telegrams)
        self.readings = self.profile.readings(telegrams)
        self.faults = self.profile.active_faults(telegrams, frozenset())

    def shown(self, *quantities):
        """Yield the first record of each such register, with its reading."""
        records = [each for telegram in self.telegrams for each in telegram.records]
        first = {register_key(each.register): each for each in reversed(records)}
        for key, record in first.items():
            if record.register.quantity in quantities and key in self.readings:
                yield record, self.readings[key]


@cache
def read(name, frames):
    try:
        return Capture(name, [decode(bytes.fromhex(each)) for each in frames])
    except DecodeError as error:
        pytest.skip(str(error))


@pytest.fixture(params=[*cases("telegrams.jsonl"), *cases("read-outs.jsonl")])
def capture(request):
    name, frames = request.param["name"], request.param["hex"]
    return read(name, (frames,) if isinstance(frames, str) else tuple(frames))


def names_are_words_and_distinct(capture):
    names = [english().reading(each) for each in capture.readings.values()]
    names += [english().fault(capture.profile, each) for each in capture.faults]
    assert len(set(names)) == len(names)
    assert not [name for name in names if re.search(r"[{}]|[a-z]_[a-z]|None", name)]


def subunits_are_active_only_where_that_is_known(capture):
    if capture.profile.medium == "electricity":
        known = ACTIVE_SUBUNITS.get(capture.address.manufacturer, ())
        for record, reading in capture.shown(Quantity.ENERGY, Quantity.POWER):
            if record.register.subunit not in (0, *known):
                assert device_class(reading) not in ("energy", "power"), reading.key


def phases_are_named(capture):
    # The L1 of a meter with one phase is its total.
    has_phases = any("code_02" in key for key in capture.readings)
    if capture.profile.medium == "electricity" and has_phases:
        kinds = (Quantity.CURRENT, Quantity.POWER, Quantity.VOLTAGE)
        for record, reading in capture.shown(*kinds):
            code = "".join(record.register.qualifiers)
            if phase := re.fullmatch("code_0([123])(00)?", code):
                assert f"L{phase[1]}" in english().reading(reading)


def electricity_in_tariffs_has_a_sum(capture):
    counters = [
        each
        for each in capture.readings.values()
        if each.utility == "electricity" and each.unit == "kWh" and each.role.is_counter
    ]
    if counters:
        assert any(
            each.level is Level.MAIN and "tariff" not in english().reading(each)
            for each in counters
        )


def counters_keep_their_state_class(capture):
    for record, reading in capture.shown(Quantity.ENERGY, Quantity.VOLUME):
        register = record.register
        if (
            register.function is Function.INSTANTANEOUS
            and not register.storage
            and all(each.startswith("code_") for each in register.qualifiers)
        ):
            assert state_class(reading), reading.key


def heat_and_cooling_are_named_so(capture):
    if capture.profile.medium in THERMAL:
        for record, reading in capture.shown(Quantity.ENERGY):
            for direction, word in (("forward", "Heat"), ("backward", "Cooling")):
                if record.register.qualifiers == (direction,):
                    assert english().reading(reading).startswith(word)


def idle_tariffs_and_inputs_are_disabled(capture):
    counters = [
        each
        for each in capture.readings.values()
        if each.is_enabled and each.role.is_counter
    ]
    idle = [
        each.key
        for each in counters
        if each.value == 0
        and re.search(r"(tariff|input|channel) \d", english().reading(each))
    ]
    assert not idle or not any(each.value for each in counters)


def volume_inputs_can_count_water(capture):
    for _, reading in capture.shown(Quantity.VOLUME):
        if reading.input and reading.role.is_counter:
            option = f"pulse_input_{reading.input}"
            assert option in {each.key for each in capture.profile.options}
            water = Capture(capture.name, capture.telegrams, {option: "water"})
            assert device_class(water.readings[reading.key]) == "water"


def stand_ins_are_unknown_and_a_problem(capture):
    if capture.profile.medium in THERMAL and (capture.telegrams[0].status or 0) & 0x18:
        pipes = (Quantity.FLOW_TEMPERATURE, Quantity.RETURN_TEMPERATURE)
        for record, reading in capture.shown(*pipes):
            if reading.role is Role.MEASUREMENT and record.value in (0, 180, 243):
                assert reading.value is None
                assert capture.faults


def lifetime_counters_are_not_negative(capture):
    for each in capture.readings.values():
        if each.role is Role.COUNTER and isinstance(each.value, Decimal):
            assert each.value >= 0, each.key


def only_counter_has_statistics(capture):
    shown = capture.shown(Quantity.ENERGY, Quantity.VOLUME)
    sent = [reading for record, reading in shown if record.data]
    if len(sent) == 1 and sent[0].key.endswith(("energy", "volume", "storage_1")):
        assert sent[0].is_enabled
        assert state_class(sent[0])


def each_option_changes_something(capture):
    def page(settings):
        readings = Capture(capture.name, capture.telegrams, settings).readings
        return {(each.key, each.unit, device_class(each)) for each in readings.values()}

    # Those that change what is asked of the meter do not show in a capture.
    asking = {RESET_FIRST, *capture.profile.own_options}
    options = [each for each in capture.profile.options if each not in asking]
    all_set = {
        each.key: "water" if each.choices else each.default is False or 10
        for each in options
    }
    for option in options:
        others = {key: value for key, value in all_set.items() if key != option.key}
        values = option.choices or [all_set[option.key]]
        pages = [page({**others, option.key: value}) for value in values]
        assert any(each != page(others) for each in pages), option.key


def released_sensors_keep_their_records(capture):
    keys = {k for e in capture.readings.values() for k in (e.key, *e.former_keys)}
    assert keys.issuperset(RELEASED.get(capture.name, "").split())


KINDS = (
    released_sensors_keep_their_records,
    names_are_words_and_distinct,
    subunits_are_active_only_where_that_is_known,
    phases_are_named,
    electricity_in_tariffs_has_a_sum,
    counters_keep_their_state_class,
    heat_and_cooling_are_named_so,
    idle_tariffs_and_inputs_are_disabled,
    volume_inputs_can_count_water,
    stand_ins_are_unknown_and_a_problem,
    lifetime_counters_are_not_negative,
    only_counter_has_statistics,
    each_option_changes_something,
)


def test_kinds(capture):
    for check in KINDS:
        check(capture)
