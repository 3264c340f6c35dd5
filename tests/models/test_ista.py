"""The sensonic 3 and the P4.0 against the tables of their manual."""

from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest

from custom_components.mbus.bus import NoReplyError
from custom_components.mbus.models import (
    PROFILES,
    Detail,
    Level,
    Role,
    Utility,
    profile_for,
)
from custom_components.mbus.protocol import SecondaryAddress
from mbus_tools.simulator import Meter, long_frame
from mbus_tools.simulator.families import ista as simulated
from mbus_tools.simulator.families.house import values

from .reading_out import Reader, read

pytestmark = pytest.mark.usefixtures("clock")

SENSONIC, PULSE_ADAPTER = PROFILES["ista_sensonic_3"], PROFILES["ista_p4_0"]
NOW = datetime.fromisoformat("2026-03-10 12:00")
MONTH_ENDS = [
    date.fromisoformat(day)
    for day in (
        *("2026-02-28", "2026-01-31", "2025-12-31", "2025-11-30", "2025-10-31"),
        *("2025-09-30", "2025-08-31", "2025-07-31", "2025-06-30", "2025-05-31"),
        *("2025-04-30", "2025-03-31", "2025-02-28", "2025-01-31"),
    )
]
# Storage: its words, and the day on which it was written.
STORAGES = {
    1: (Detail("yesterday", 1), date(2026, 3, 9)),
    2: (Detail("due_date", 1), date(2025, 12, 31)),
    **{n + 2: (Detail("month", n), day) for n, day in enumerate(MONTH_ENDS, 1)},
}
MAXIMUM = (Detail("maximum"),)


@pytest.fixture
def clock(freezer):
    freezer.move_to(NOW)


def at_end_of(day):
    return datetime.fromisoformat(f"{day} 23:59")


@pytest.mark.parametrize(
    ("maker", "version", "key"),
    [
        ("IST", 0xA9, "ista_sensonic_3"),
        ("IST", 0xAA, "ista_sensonic_3_calculator"),
        ("IST", 0xAC, "ista_sensonic_3_flow_sensor"),
        ("IST", 0xAD, "ista_p4_0"),
        ("RKE", 0x69, "ista_sensonic_2"),
        ("RKE", 0x01, "ista_older"),
    ],
)
def test_header(maker, version, key):
    address = SecondaryAddress(Meter("12345678", maker, version).identification())
    assert profile_for(address).key == key


async def test_current_values():
    meter = simulated.Sensonic("12345678")
    meter.days_in_error = 3
    meter.fixed = {
        "energy": 1234.5,
        "volume": 56.789,
        "tariff_1": 7.8,
        "flow": 0.25,
        "power": 1.234,
        "flow_temperature": 61.3,
        "return_temperature": 41.2,
        "difference": 20.123,
    }
    got = await read(meter, SENSONIC)

    main, _, disabled = Level
    expected = {
        "energy": ("heat_energy", "1234.5", "kWh", main),
        "volume": ("volume", "56.789", "m³", main),
        "energy-tariff_1": ("cooling_energy", "7.8", "kWh", main),
        "volume_flow": ("volume_flow", "0.25", "m³/h", main),
        "volume_flow-maximum": ("volume_flow", "0.126", "m³/h", disabled),
        "power": ("power", "1.234", "kW", main),
        "power-maximum": ("heat_power", "2.9", "kW", disabled),
        "power-maximum-tariff_1": ("cooling_power", "0.6", "kW", disabled),
        "flow_temperature": ("flow_temperature", "61.3", "°C", main),
        "return_temperature": ("return_temperature", "41.2", "°C", main),
        "temperature_difference": ("temperature_difference", "20.123", "K", disabled),
        "on_time": ("on_time", 184 + 366 + 365 + 68, "d", disabled),
        "on_time-tariff_2": ("time_in_error", "3", "d", disabled),
        "error_flags": ("error_flags", "0", None, disabled),
        "volume-tariff_2": ("volume_without_energy", "0.042", "m³", disabled),
    }
    for key, (name, value, *rest) in expected.items():
        reading = got.readings[key]
        assert (reading.name, reading.value) == (name, Decimal(value))
        assert [reading.unit, reading.level] == rest
    assert got.readings["volume-tariff_1"].name == "cooling_volume"
    assert got.readings["power-maximum-tariff_1"].details == MAXIMUM
    assert got.readings["volume"].utility is Utility.HEAT
    assert got.values["fabrication_number"] == "12345678"
    assert got.values["date_time"] == NOW
    next_due_date = got.readings["date-future-storage_2"]
    assert next_due_date.name == "next_due_date"
    assert next_due_date.value == date(2026, 12, 31)
    assert [len(telegram.records) for telegram in got.telegrams] == [29, 24, 24, 17]
    assert not got.faults


async def test_stored_values():
    got = await read(simulated.Sensonic("12345678"), SENSONIC)
    for storage in range(1, 16):
        detail, day = STORAGES[storage]
        house = values(at_end_of(day))
        for key, live, expected in (
            (f"energy-storage_{storage}", "energy", house["energy"]),
            (f"volume-storage_{storage}", "volume", house["volume"]),
            (
                f"energy-storage_{storage}-tariff_1",
                "energy-tariff_1",
                house["tariff_1"],
            ),
            (f"volume-storage_{storage}-tariff_1", None, house["volume"] / 5),
        ):
            reading = got.readings[key]
            assert 0 <= expected - float(reading.value) <= reading.resolution
            assert reading.stored_at == (at_end_of(day) if storage == 1 else day)
            assert (reading.details, reading.role) == ((detail,), Role.STORED)
            assert reading.past_of == live
            assert reading.level is Level.DISABLED


ENERGY_UNITS = {
    "03": ("0.001", "kWh"),
    "05": ("0.1", "kWh"),
    "06": ("1", "kWh"),
    "FB00": ("100", "kWh"),
    "FB01": ("1000", "kWh"),
    "0E": ("0.001", "GJ"),
    "FB08": ("0.1", "GJ"),
    "FB09": ("1", "GJ"),
}
STEPS = {
    "energy": ENERGY_UNITS,
    "volume": {
        vif: (step, "m³")
        for vif, step in zip(
            ("10", "12", "13", "14", "15", "16"),
            ("1e-6", "1e-4", "1e-3", "0.01", "0.1", "1"),
            strict=True,
        )
    },
    "volume_flow": {
        vif: (step, "m³/h")
        for vif, step in zip(
            ("38", "3A", "3B", "3D", "3E"),
            ("1e-6", "1e-4", "1e-3", "0.1", "1"),
            strict=True,
        )
    },
    "power": {
        vif: (step, "kW")
        for vif, step in zip(
            ("28", "2A", "2B", "2D", "2E", "FB28", "FB29"),
            ("1e-6", "1e-4", "1e-3", "0.1", "1", "100", "1000"),
            strict=True,
        )
    },
    "allocator_units": {
        "6E": (1, None),
        "EE73": ("0.001", None),
        "EE75": ("0.1", None),
    },
}


@pytest.mark.parametrize("profile", [SENSONIC, PULSE_ADAPTER])
@pytest.mark.parametrize(
    ("key", "vif"), [(key, vif) for key, steps in STEPS.items() for vif in steps]
)
async def test_units(profile, key, vif):
    record = bytes.fromhex(f"06 {vif} 07 00 00 00 00 00")
    got = await read(Meter("12345678", "IST", records=record), profile)
    step, unit = STEPS[key][vif]
    assert (got.values[key], got.readings[key].unit) == (7 * Decimal(step), unit)


@pytest.mark.parametrize(("long_short", "count"), [(False, 12), (True, 29)])
async def test_short_telegram_is_one_request(long_short, count):
    meter = simulated.Sensonic("12345678", long_short=long_short)
    got = await Reader(meter, SENSONIC).read(full=False)
    assert [len(telegram.records) for telegram in got.telegrams] == [count]
    assert got.read_out.complete
    assert len(meter.data_requests) == 1

    await got.read(full=True)
    assert len(meter.data_requests) == 5
    assert [long_frame(c.address, c.ci, c.data, c.control) for c in meter.commands] == [
        bytes.fromhex("68 04 04 68 73 FD 50 50 10 16"),
        bytes.fromhex("68 04 04 68 73 FD 50 00 C0 16"),
    ]


@pytest.mark.parametrize(
    ("bit", "key", "code", "status"),
    [
        (0, "pulse_increment", "F", 0x10),
        (1, "calculation_error", "c", 0x10),
        (2, "temperature_measurement", "t", 0x10),
        (3, "flow_measurement", "F", 0x10),
        (4, "battery_low", "L", 0x0C),
        (5, "unsealed", "U", 0x08),
        (6, "memory_error", "SysErr", 0x08),
        (7, "checksum_error", "SysErr", 0x08),
    ],
)
async def test_fault_lasts_through_short_telegrams(bit, key, code, status):
    meter = simulated.Sensonic("12345678")
    meter.set_faults(bit)
    got = await read(meter, SENSONIC)
    assert (got.faults, got.telegrams[0].status) == ({key}, status)
    assert got.profile.faults[bit] == (key, code)
    assert (await got.read(full=False)).faults == {key}
    meter.set_faults()
    assert not (await got.read()).faults


async def test_status_speaks_until_the_error_record_comes():
    meter = simulated.Sensonic("12345678")
    meter.set_faults(5)
    got = await Reader(meter, SENSONIC).read(full=False)
    assert got.faults == {"permanent_error"}
    assert (await got.read()).faults == {"unsealed"}


@pytest.mark.parametrize(
    ("settings", "allowance"),
    [
        ({}, 122),
        ({"interrupted_supply": True}, 70),
        ({"fast_mode": True}, 1440),
        ({"interrupted_supply": True, "fast_mode": True}, 412),
    ],
)
def test_default_interval_leaves_room(settings, allowance):
    polling = SENSONIC(None, settings).polling
    assert polling.allowance == allowance
    assert simulated.Sensonic("12345678", **settings).allowance == allowance
    polls = timedelta(days=1) / polling.interval
    # One poll in ten is repeated, and one more standard read-out is asked for.
    assert 1.1 * polls + 2 * polling.full_cost <= allowance


@pytest.mark.parametrize(
    ("interrupted", "full", "reads"),
    [(False, False, 122), (False, True, 21), (True, False, 70), (True, True, 20)],
)
async def test_simulated_meter_rations_reads(freezer, interrupted, full, reads):
    meter = simulated.Sensonic("12345678", interrupted_supply=interrupted)
    reader = Reader(meter, SENSONIC)
    for _ in range(reads):
        assert (await reader.read(full=full)).read_out.complete
    assert (meter.most_asked, meter.refused) == (meter.allowance, 0)

    with pytest.raises(NoReplyError):
        await reader.read(full=full)
    most = meter.most_asked
    assert most > meter.allowance

    freezer.tick(timedelta(days=1))
    assert (await reader.read(full=full)).read_out.complete
    assert meter.most_asked == most


@pytest.mark.parametrize(
    ("counts", "key", "name", "rate", "start", "value"),
    [
        ("energy", "energy", "energy", "power", 1, 3),
        ("volume", "volume", "volume", "volume_flow", 1, 3),
        ("pulses", "allocator_units", "pulses", "allocator_units-per_hour", 1000, 3000),
    ],
)
async def test_pulse_adapter(counts, key, name, rate, start, value):
    meter = simulated.PulseAdapter("12345678", counts=counts)
    meter.fixed = {"energy": 2, "volume": 2}
    meter.pulse_weight = bytes.fromhex("0A0001000000")
    got = await read(meter, PULSE_ADAPTER)

    assert [len(telegram.records) for telegram in got.telegrams] == [15, 12, 12, 4]
    counter = got.readings[key]
    assert (counter.name, counter.value, counter.role) == (name, value, Role.COUNTER)
    assert got.readings[rate].role is Role.MEASUREMENT
    assert got.readings[f"{rate}-maximum"].details == MAXIMUM
    assert got.values["manufacturer_specific-pulse_weight"] == "0A 00 01 00 00 00"
    start_value = got.readings[f"{key}-storage_20"]
    assert (start_value.value, start_value.past_of) == (start, None)
    assert start_value.details == (Detail("start_value", 1),)
    for storage, (detail, day) in STORAGES.items():
        stored = got.readings[f"{key}-storage_{storage}"]
        assert (stored.details, stored.stored_at) == ((detail,), at_end_of(day))
        assert stored.past_of == key

    await got.read(full=False)
    assert set(got.readings) == {"fabrication_number", key, rate, "error_flags"}


async def test_pulse_adapter_counts_what_the_user_says():
    meter = simulated.PulseAdapter("12345678", counts="pulses", medium=0x07)
    meter.fixed = {"volume": 2}
    got = await read(meter, PULSE_ADAPTER, {"counts": "gas", "pulse_value": 10})
    assert [option.key for option in got.profile.options] == [
        "counts",
        "pulse_value",
        "interrupted_supply",
        "fast_mode",
    ]
    assert (got.values["volume"], got.readings["volume"].utility) == (30, Utility.GAS)
    assert got.readings["volume-storage_3"].past_of == "volume"
    assert got.readings["volume-storage_20"].past_of is None


async def test_pulse_adapter_faults_go_by_number():
    meter = simulated.PulseAdapter("12345678", flags=0x8020)
    got = await read(meter, PULSE_ADAPTER)
    assert got.faults == {"error_bit_5", "error_bit_15"}
