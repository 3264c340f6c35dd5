"""Kamstrup, Engelmann, Zenner and Landis+Gyr: their faults and their intervals."""

from datetime import timedelta

import pytest

from custom_components.mbus.models import PROFILES, Profile, Utility, profile_for
from mbus_tools.simulator import Meter, ReplayMeter
from mbus_tools.simulator.families.engelmann import SensoStar
from mbus_tools.simulator.families.kamstrup import (
    ERROR_FLAGS,
    SHORT_INFO_CODE,
    Multical,
)
from mbus_tools.simulator.families.landis_gyr import BATTERY_WARNING, T230
from mbus_tools.simulator.families.zenner import Zelsius
from tests.protocol.test_corpus import cases

from .reading_out import read

NUMBER = "12345678"
FLOW = {"flow_temperature", "temperature_difference", "power"}
RETURN = {"return_temperature", "temperature_difference", "power"}
NONE = set()


def unknown(got):
    return {key for key, value in got.values.items() if value is None}


@pytest.mark.parametrize(
    ("meter", "profile"),
    [
        (Multical(NUMBER), PROFILES["kamstrup_multical_403"]),
        (Multical(NUMBER, version=0x35), PROFILES["kamstrup_multical_603"]),
        (Multical(NUMBER, version=0x39), PROFILES["kamstrup_multical"]),
        (
            Multical(NUMBER, ERROR_FLAGS, version=0x30),
            PROFILES["kamstrup_multical_302"],
        ),
        (
            Multical(NUMBER, SHORT_INFO_CODE, version=0x40),
            PROFILES["kamstrup_multical_303"],
        ),
        (SensoStar(NUMBER), PROFILES["engelmann_sensostar"]),
        (Zelsius(NUMBER), PROFILES["zenner_zelsius"]),
        (T230(NUMBER), PROFILES["landis_gyr_t230"]),
    ],
)
async def test_healthy_meter(meter, profile):
    meter.fixed = {"energy": 1234, "flow_temperature": 61}
    got = await read(meter, profile)
    assert profile_for(got.address) is profile
    assert (got.values["energy"], got.values["flow_temperature"]) == (1234, 61)
    assert got.readings["volume"].utility is Utility.HEAT
    assert not got.faults
    assert not unknown(got)
    assert not meter.commands


CAPTURES = {
    "libmbus-efe-engelmann-elster-sensostar-2": PROFILES["engelmann_sensostar"],
    "libmbus-engelmann-sensostar2c": PROFILES["engelmann_sensostar_2c"],
    "libmbus-landis-gyr-ultraheat-t230": PROFILES["landis_gyr_t230"],
    "mbusparser-kam": PROFILES["kamstrup_multical_403"],
}


@pytest.mark.parametrize(
    "case", [case for case in cases("telegrams.jsonl") if case.id in (*CAPTURES, None)]
)
async def test_healthy_capture(case):
    profile = CAPTURES[case["name"]]
    got = await read(ReplayMeter(bytes.fromhex(case["hex"])), profile)
    assert profile_for(got.address) is profile
    # The T230 has spent all of its hours in error.
    assert got.faults == ({"temporary_error"} if "t230" in case["name"] else set())
    generic = Profile(got.address).readings(got.telegrams)
    assert got.values.keys() == generic.keys()
    assert all(each.value in (None, got.values[key]) for key, each in generic.items())


@pytest.mark.parametrize(
    ("bit", "key", "false"),
    [
        (0, "supply_lost", NONE),
        (1, "battery_low", NONE),
        (2, "external_alarm", NONE),
        (3, "flow_temperature_sensor_open", FLOW),
        (4, "return_temperature_sensor_open", RETURN),
        (5, "flow_temperature_sensor_shorted", FLOW),
        (6, "return_temperature_sensor_shorted", RETURN),
        (7, "temperature_difference_invalid", NONE),
        (8, "air_in_pipe", NONE),
        (9, "reverse_flow", NONE),
        (10, "error_bit_10", NONE),
        (11, "flow_overload", NONE),
        (12, "leak_input_a", NONE),
        (13, "leak_input_b", NONE),
        (14, "external_alarm_input_a", NONE),
        (15, "external_alarm_input_b", NONE),
        (16, "flow_sensor_communication", NONE),
        (17, "flow_sensor_pulse_figure", NONE),
        (18, "leak_input_a2", NONE),
        (19, "leak_input_b2", NONE),
        (20, "third_temperature_sensor_open", NONE),
        (21, "third_temperature_sensor_shorted", NONE),
        (22, "second_flow_sensor_communication", NONE),
        (23, "second_flow_sensor_pulse_figure", NONE),
        (24, "second_flow_sensor_air", NONE),
        (25, "second_flow_sensor_reverse_flow", NONE),
        (26, "error_bit_26", NONE),
        (27, "second_flow_sensor_overload", NONE),
        (28, "burst", NONE),
        (29, "burst_inwards", NONE),
        (30, "leak", NONE),
        (31, "leak_inwards", NONE),
    ],
)
async def test_multical_info_code(bit, key, false):
    for profile in (PROFILES["kamstrup_multical"], PROFILES["kamstrup_multical_603"]):
        got = await read(Multical(NUMBER, flags=1 << bit), profile)
        assert (got.faults, unknown(got)) == ({key}, false)


@pytest.mark.parametrize(
    ("bit", "key", "false"),
    [
        (0, "supply_lost", NONE),
        (2, "return_temperature_sensor_out_of_range", RETURN),
        (3, "flow_temperature_sensor_out_of_range", FLOW),
        (5, "error_bit_5", NONE),
    ],
)
async def test_multical_302_has_other_bits(bit, key, false):
    for profile in (PROFILES["kamstrup_multical"], PROFILES["kamstrup_multical_302"]):
        got = await read(Multical(NUMBER, ERROR_FLAGS, flags=1 << bit), profile)
        assert (got.faults, unknown(got)) == ({key}, false)


async def test_zero_degrees_are_true_without_a_flag():
    meter = Multical(NUMBER)
    meter.fixed = {"return_temperature": 0}
    assert (await read(meter, PROFILES["kamstrup_multical_403"])).values[
        "return_temperature"
    ] == 0


@pytest.mark.parametrize(
    "profile",
    [
        PROFILES["kamstrup_multical"],
        PROFILES["engelmann_sensostar"],
        PROFILES["zenner_zelsius"],
    ],
)
async def test_fault_outlasts_a_telegram_without_its_record(profile):
    got = await read(Meter(NUMBER, records=bytes.fromhex("01 06 01")), profile)
    got.faults = {"battery_low", "permanent_error"}
    assert (await got.read()).faults == {"battery_low"}


@pytest.mark.parametrize(
    ("bit", "key", "false"),
    [
        (0, "temperature_sensor_1_open", FLOW | RETURN),
        (1, "temperature_sensor_1_shorted", FLOW | RETURN),
        (2, "temperature_sensor_2_open", FLOW | RETURN),
        (3, "temperature_sensor_2_shorted", FLOW | RETURN),
        (4, "flow_measurement", NONE),
        (5, "hardware_error", NONE),
        (6, "restarted", NONE),
        (7, "battery_low", NONE),
    ],
)
async def test_sensostar_fault(bit, key, false):
    meter = SensoStar(NUMBER, flags=1 << bit)
    got = await read(meter, PROFILES["engelmann_sensostar"])
    assert (got.faults, unknown(got)) == ({key}, false)
    assert (await read(meter, PROFILES["engelmann_sensostar_2c"])).faults == {
        f"error_bit_{bit}"
    }


@pytest.mark.parametrize(
    ("bus_size", "allowance"),
    [
        (1, 275),
        (2, 170),
        (20, 170),
        (21, 90),
        (60, 90),
        (120, 52),
        (250, 27),
        (300, 27),
    ],
)
def test_sensostar_allowance_shrinks_with_the_bus(bus_size, allowance):
    polling = PROFILES["engelmann_sensostar"](None, bus_size=bus_size).polling
    assert polling.allowance == allowance
    assert timedelta(days=1) / polling.interval <= 0.6 * allowance


@pytest.mark.parametrize(
    ("code", "keys"),
    [
        (1, "temperature_below_range"),
        (2, "temperature_above_range"),
        (3, "return_temperature_sensor_shorted"),
        (4, "return_temperature_sensor_open"),
        (5, "flow_temperature_sensor_shorted"),
        (6, "flow_temperature_sensor_open"),
        (7, "battery_low"),
        (8, "hardware_error"),
        (9, "hardware_error"),
        (100, "hardware_error"),
        (10, "measurement_error"),
        (20, "pipe_empty"),
        (30, "reverse_flow"),
        (40, "air_in_pipe"),
        (50, "flow_overload"),
        (800, "radio_error"),
        (1000, "battery_life_ended"),
        (2000, "verification_expired"),
        (2037, "verification_expired reverse_flow battery_low"),
        (64, "error_64"),
    ],
)
async def test_zelsius_code(code, keys):
    got = await read(Zelsius(NUMBER, flags=code), PROFILES["zenner_zelsius"])
    assert got.faults == set(keys.split())


@pytest.mark.parametrize(
    ("number", "key", "false"),
    [
        (0, "flow_measurement", NONE),
        (1, "flow_temperature_sensor_open", FLOW),
        (2, "return_temperature_sensor_open", RETURN),
        (3, "temperature_measurement", NONE),
        (4, "battery_empty", NONE),
        (5, "flow_temperature_sensor_shorted", FLOW),
        (6, "return_temperature_sensor_shorted", RETURN),
        (7, "memory_error", NONE),
        (8, "lasting_fault", NONE),
        (9, "internal_communication", NONE),
    ],
)
async def test_t230_fault(number, key, false):
    got = await read(T230(NUMBER, flags=1 << number), PROFILES["landis_gyr_t230"])
    assert (got.faults, unknown(got)) == ({key}, false)
    assert got.profile.faults[number] == (key, f"F{number}")


async def test_t230_battery_warning():
    got = await read(T230(NUMBER, flags=BATTERY_WARNING), PROFILES["landis_gyr_t230"])
    assert got.faults == {"battery_low"}


@pytest.mark.parametrize(
    ("fifth", "faults"),
    [
        ("03 FD 17 02 01 00", {"battery_low", "lasting_fault"}),
        ("0F FD 00 00", set()),
        ("03 FF 01 00 00 01  0F 00 00 01", set()),
        ("0B 5A 01 02 03", set()),
    ],
)
async def test_t230_field_must_be_the_only_one_of_its_kind(fifth, faults):
    pages = [f"81 0{n} 06 00 1F" for n in range(4)] + [fifth]
    meter = Meter(NUMBER, records=[bytes.fromhex(page) for page in pages])
    assert (await read(meter, PROFILES["landis_gyr_t230"])).faults == faults


@pytest.mark.parametrize(
    ("profile", "minutes", "gap"),
    [
        (PROFILES["kamstrup_multical"], 60, 2),
        (PROFILES["kamstrup_multical_302"], 60, 2),
        (PROFILES["kamstrup_multical_303"], 60, 2),
        (PROFILES["kamstrup_multical_403"], 60, 10),
        (PROFILES["kamstrup_multical_603"], 60, 10),
        (PROFILES["zenner_zelsius"], 60, 2),
        (PROFILES["landis_gyr_t230"], 15, 61),
    ],
)
def test_interval(profile, minutes, gap):
    polling = profile(None).polling
    assert polling.interval == timedelta(minutes=minutes)
    assert polling.minimum_gap == timedelta(seconds=gap)
