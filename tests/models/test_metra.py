"""The ERW 700 against the examples and tables of its manual."""

from decimal import Decimal

import pytest

from custom_components.mbus.models import (
    PROFILES,
    Detail,
    Level,
    Role,
    Utility,
    profile_for,
)
from custom_components.mbus.protocol import SecondaryAddress
from mbus_tools.simulator import Meter
from mbus_tools.simulator.families import metra as simulated

from .reading_out import read

Erw700 = PROFILES["metra_erw_700"]

# Key, name and unit, then the manual's rounded print-outs, in as many units as follow:
# the first example, and both sets of the second.
PRINTED = [
    ("volume{}", "volume", "m³", 194525, 185211, 30575, 1000),
    ("volume_flow{}", "volume_flow", "m³/h", 133, 133, 22, 1),
    ("volume-storage_1{}", "standard_volume", "m³", 187659, 178673, 30572, 1000),
    ("volume_flow-storage_1{}", "standard_volume_flow", "m³/h", 129, 129, 22, 1),
    ("mass{}", "mass", "kg", 187667, 178681, 30574, 1),
    ("mass_flow{}", "mass_flow", "kg/h", 128602, 128602, 22007, 1),
    ("energy{}", "energy", "kWh", 19873927, 18922288, 142920, 1000),
    ("power{}", "power", "kW", 13619, 13619, 103, 1),
    ("flow_temperature", "flow_temperature", "°C", 91, 91, None, 1),
    ("return_temperature", "return_temperature", "°C", 4, 4, None, 1),
    ("pressure{}", "pressure", "bar", 1, 1, 1, 1),
    ("pressure-storage_1", "differential_pressure", "bar", 600, 600, None, 1000),
    ("on_time", "on_time", "min", 22354, 22350, None, 1),
]


@pytest.mark.parametrize(
    ("example", "column", "suffix", "details"),
    [
        (simulated.standard_example, 0, "", ()),
        (simulated.second_set_example, 1, "", ()),
        (simulated.second_set_example, 2, "-subunit_1", (Detail("second_set"),)),
    ],
)
async def test_examples(example, column, suffix, details):
    got = await read(example(), Erw700)
    for key, name, unit, *printed, size in PRINTED:
        if printed[column] is None:
            continue
        reading = got.readings[key.format(suffix)]
        assert (reading.name, reading.unit, reading.details) == (name, unit, details)
        assert round(reading.value * size) == printed[column]
        assert reading.level is (Level.DISABLED if key == "on_time" else Level.MAIN)
    assert got.readings[f"volume-storage_1{suffix}"].role is Role.COUNTER
    assert not any(reading.past_of for reading in got.readings.values())
    assert not got.faults
    assert got.profile.versions(got.telegrams) == ("1.10", "1")


def test_examples_have_the_printed_lengths():
    assert len(simulated.STANDARD_EXAMPLE) == 117
    assert len(simulated.SECOND_SET_EXAMPLE) == 180


async def test_values_move(freezer):
    freezer.move_to("2026-01-10")
    got = await read(simulated.Erw700("12345678"), Erw700)
    before = got.values
    freezer.tick(3600)
    await got.read()
    for key in ("energy", "volume", "volume-storage_1", "mass"):
        assert got.values[key] > before[key]
    assert got.profile.versions(got.telegrams) == ("1.31", "1")


@pytest.mark.parametrize(
    ("medium", "settings", "volume", "energy"),
    [
        (0x07, {}, Utility.HEAT, Utility.HEAT),
        (0x07, {"counts": "other"}, Utility.HEAT, Utility.HEAT),
        (0x05, {}, Utility.HEAT, Utility.HEAT),
        (0x0F, {}, Utility.HEAT, Utility.HEAT),
        (0x03, {}, Utility.GAS, Utility.GAS),
        (0x07, {"counts": "water"}, Utility.WATER, Utility.HEAT),
    ],
)
async def test_volume_is_water_only_if_the_user_says_so(
    medium, settings, volume, energy
):
    got = await read(simulated.Erw700("12345678", medium=medium), Erw700, settings)
    assert profile_for(got.profile.address) is Erw700
    assert [option.key for option in got.profile.options] == ["counts"]
    assert got.readings["volume"].utility is volume
    assert got.readings["volume-storage_1"].utility is volume
    assert got.readings["energy"].utility is energy


@pytest.mark.parametrize("numbers", [(1, 2, 3, 7, 12), tuple(range(1, 33)), (32,), ()])
async def test_errors_go_by_the_meters_numbers(numbers):
    meter = simulated.Erw700("12345678")
    meter.set_errors(*numbers)
    assert (await read(meter, Erw700)).faults == {f"error_{n}" for n in numbers}


async def test_example_of_the_error_record():
    record = bytes.fromhex("37 FD 17 47 08 00 00 00 00 00 00")
    got = await read(Meter("12345678", records=record), Erw700)
    assert got.faults == {"error_1", "error_2", "error_3", "error_7", "error_12"}


async def test_other_records_fall_through():
    records = bytes.fromhex(
        "44 06 01000000  84 10 06 02000000  84 80 40 06 03000000  0C FD 0C 31010102"
    )
    got = await read(Meter("12345678", status=0x48, records=records), Erw700)
    stored = got.readings["energy-storage_1"]
    assert (stored.value, stored.past_of) == (Decimal(1), None)
    assert got.readings["energy-tariff_1"].details == (Detail("tariff", 1),)
    assert got.readings["energy-subunit_2"].details == (Detail("subunit", 2),)
    assert got.faults == {"permanent_error"}
    assert got.profile.versions(got.telegrams) == (None, None)


def test_both_makers_at_any_version():
    for maker, version in (("MET", 1), ("BUR", 1), ("MET", 0xFE)):
        meter = Meter("12345678", maker, version, 0x07)
        assert profile_for(SecondaryAddress(meter.identification())) is Erw700
    assert Erw700(None).polling.allowance is None
