"""The SHARKY's telegrams, registers, units and status codes."""

from contextlib import asynccontextmanager
from datetime import date, datetime
from decimal import Decimal

import pytest

from custom_components.mbus.bus import Master, Target
from custom_components.mbus.models import PROFILES, Level, Role, Utility, profile_for
from custom_components.mbus.protocol import SecondaryAddress
from mbus_tools.simulator import Line, MemoryPort, Meter
from mbus_tools.simulator.families.sharky import Sharky, demo
from tests.virtual_time import virtual_time

pytestmark = pytest.mark.freeze_time("2026-03-10 09:30")

NUMBER = "12345678"
ADDRESS = SecondaryAddress.from_text(NUMBER + "24232F04")


def make_profile(**settings):
    return PROFILES["sharky"](ADDRESS, settings)


@asynccontextmanager
async def turn(meter, faults=()):
    """Have a turn with a meter that is alone on its line."""
    address = SecondaryAddress(meter.identification())
    with virtual_time(), MemoryPort(Line([meter], faults=faults)) as port:
        master = Master(port.url)
        try:
            async with master.turn(Target(address=address)) as session:
                yield session
        finally:
            await master.close()


def sent(meter):
    """Return the CI field and data of each command."""
    return [bytes([got.ci, *got.data]).hex(" ").upper() for got in meter.commands]


async def read(meter, **settings):
    """Return the readings and the faults."""
    profile = make_profile(**settings)
    async with turn(meter) as session:
        telegrams = (await profile.read(session, full=True)).telegrams
    return profile.readings(telegrams), profile.active_faults(telegrams, frozenset())


async def only_reading(record, **settings):
    meter = Meter(NUMBER, "HYD", 0x2F, records=bytes.fromhex(record))
    (reading,) = (await read(meter, **settings))[0].values()
    return reading


@pytest.mark.parametrize(
    ("maker", "version", "key"),
    [
        ("HYD", 0x2F, "sharky"),
        ("DME", 0x40, "sharky"),
        ("DME", 0x41, "sharky"),
        ("TCH", 0x40, "sharky"),
        ("HYD", 0x28, "sharky_773"),
        ("HYD", 0x20, "sharky_773"),
        ("ELS", 0x2F, "sharky_773"),
        ("HYD", 0x29, "generic"),
    ],
)
def test_headers(maker, version, key):
    address = SecondaryAddress(Meter(NUMBER, maker, version).identification())
    assert profile_for(address).key == key


KWH_PER_MBTU = 1055.05585262 / 3.6


@pytest.mark.parametrize(
    ("vifs", "key", "unit", "first_step"),
    [
        ("03,04,05,06,07,FB00,FB01", "energy", "kWh", 0.001),
        ("0E,0F,FB08,FB09", "energy", "GJ", 0.001),
        ("FB0D,FB0E,FB0F,FB8F77", "energy", "Gcal", 0.001),
        ("833D,843D,853D,863D", "energy", "kWh", KWH_PER_MBTU / 1000),
        ("13,14,15,16", "volume", "m³", 0.001),
        ("903D,913D,923D,933D,943D,953D", "volume", "gal", 0.001),
        ("3B,3C,3D,3E", "volume_flow", "m³/h", 0.001),
        ("C13D,C23D,C33D,C43D", "volume_flow", "gal/min", 0.001),
        ("BB69,BC69,BD69,BE69", "volume_flow-leakage", "m³/h", 0.001),
        ("2B,2C,2D,2E", "power", "kW", 0.001),
        ("83A23D,84A23D,85A23D,86A23D", "power", "kW", KWH_PER_MBTU / 1000),
        ("5A", "flow_temperature", "°C", 0.1),
        ("DA3D", "flow_temperature", "°F", 0.1),
        ("5E", "return_temperature", "°C", 0.1),
        ("DE3D", "return_temperature", "°F", 0.1),
        ("62", "temperature_difference", "K", 0.1),
        ("E23D", "temperature_difference", "°F", 0.1),
        ("FD3A", "dimensionless", None, 1),
        ("FD32", "tariff_duration", "h", 1),
    ],
)
async def test_units(vifs, key, unit, first_step):
    for decade, vif in enumerate(vifs.split(",")):
        reading = await only_reading(f"0C {vif} 13060000")
        assert (reading.key, reading.unit) == (key, unit)
        assert float(reading.value) == pytest.approx(613 * first_step * 10**decade)


def label(reading):
    details = (f"{key} {value}".strip() for key, value in reading.details)
    return ", ".join((reading.name, *details))


TARIFF_DIFES = {1: "10", 2: "20", 3: "30", 4: "8010"}
INPUT_DIFES = {1: "40", 2: "8040"}
COUNTER = Role.COUNTER, Level.MAIN
CLEARABLE = Role.NET_COUNTER, Level.DIAGNOSTIC
HOURS = Role.NET_COUNTER, Level.DISABLED
INFORMATION = Role.INFORMATION, Level.DIAGNOSTIC
MINOR = Role.INFORMATION, Level.DISABLED
STORED = Role.STORED, Level.DISABLED


@pytest.mark.parametrize(
    ("record", "name", "value", "kind"),
    [
        *(
            (f"{dif}{difes}{rest}", f"{name}, tariff {number}", 12, kind)
            for number, difes in TARIFF_DIFES.items()
            for dif, rest, name, kind in (
                ("8C", "06 12000000", "energy", COUNTER),
                ("8C", "16 12000000", "volume", COUNTER),
                ("8C", "FD32 12000000", "tariff_duration", CLEARABLE),
                ("82", "7F 0C00", "tariff_definition", MINOR),
                ("81", "FD1A 0C", "tariff_enabled", MINOR),
            )
        ),
        *(
            (f"8C{difes}{vif}12000000", f"{name}, pulse_input {number}", 12, COUNTER)
            for number, difes in INPUT_DIFES.items()
            for vif, name in {"16": "volume", "06": "energy", "FD3A": "pulses"}.items()
        ),
        (
            "046D 1E087613",
            "date_time",
            datetime.fromisoformat("2011-03-22 08:30"),
            MINOR,
        ),
        ("0A27 6503", "operating_time", 365, HOURS),
        ("0AA618 2301", "error_hours", 123, HOURS),
        ("02FD17 0000", "error_flags", 0, MINOR),
        ("0BBE69 150000", "leak_flow", 15, (Role.MEASUREMENT, Level.DIAGNOSTIC)),
        ("02FD70 AF36", "battery_change_date", date(2029, 6, 15), INFORMATION),
        ("32FD70 AF36", "battery_change_date", None, INFORMATION),
        ("0C78 78563412", "fabrication_number", "12345678", MINOR),
        ("42EC7E 8116", "next_due_date_1", date(2012, 6, 1), INFORMATION),
        ("C201EC7E 9F1C", "next_due_date_2", date(2012, 12, 31), INFORMATION),
        ("8201EC7E 9F1C", "next_due_date_2", date(2012, 12, 31), INFORMATION),
        ("4C06 12000000", "energy, due_date_number 1", 12, STORED),
        ("8C0106 12000000", "energy, due_date_year_before 1", 12, STORED),
        ("CC0106 12000000", "energy, due_date_number 2", 12, STORED),
        ("8C0206 12000000", "energy, due_date_year_before 2", 12, STORED),
        ("CC4216 12000000", "volume, pulse_input 1, month 1", 12, STORED),
        ("CA02A618 1200", "error_hours, month 1", 12, STORED),
        ("8C0E06 12000000", "energy, month 24", 12, STORED),
    ],
)
async def test_registers(record, name, value, kind):
    reading = await only_reading(record)
    assert (label(reading), reading.value) == (name, value)
    assert (reading.role, reading.level) == kind


CURRENT = {"energy", "volume", "volume_flow", "flow_temperature", "return_temperature"}


@pytest.mark.parametrize(
    ("choice", "subcode", "count", "key"),
    [
        ("standard", "F0", 9, "operating_time-in_error"),
        ("all", "00", 25, "volume-subunit_2"),
        ("user_data", "10", 33, "energy-storage_4-tariff_2"),
        ("simple_billing", "20", 12, "date-future-storage_1"),
        ("enhanced_billing", "30", 10, "digital_output-tariff_2"),
        ("multi_tariff_billing", "40", 18, "volume-storage_5-subunit_1"),
        ("instant_values", "50", 10, "energy-tariff_2"),
    ],
)
async def test_choice_of_telegram(choice, subcode, count, key):
    meter = Sharky(NUMBER, subcode=0xD0)
    readings, faults = await read(meter, sharky_telegram=choice)
    assert sent(meter) == ["50 80", f"50 {subcode}"]
    assert len(readings) == count
    assert readings.keys() >= CURRENT | {key}
    assert not faults


async def test_by_default_nothing_is_sent():
    meter = Sharky(NUMBER, subcode=0x80)
    readings, _ = await read(meter)
    assert (sent(meter), len(meter.data_requests)) == ([], 1)
    assert readings["date-future-storage_3"].value == date(2026, 6, 30)


async def test_due_dates_are_history():
    readings, _ = await read(Sharky(NUMBER, subcode=0x10))
    stored = [readings[f"energy-storage_{number}"] for number in (4, 2, 3, 1)]
    assert [reading.stored_at for reading in stored] == [
        date(2024, 6, 30),
        date(2024, 12, 31),
        date(2025, 6, 30),
        date(2025, 12, 31),
    ]
    assert {reading.past_of for reading in stored} == {"energy"}
    # A year at a mean of 1.5 kW.
    assert abs(stored[3].value - stored[1].value - Decimal("1.5") * 8760) < 20


async def test_only_the_pulse_inputs_can_be_water_or_gas():
    meter = Sharky(NUMBER, subcode=0x00)
    keys = ("volume", "volume-subunit_1", "volume-subunit_2")
    readings, _ = await read(meter)
    assert {readings[key].utility for key in keys} == {Utility.HEAT}
    readings, _ = await read(meter, pulse_input_1="gas", pulse_input_2="water")
    assert [readings[key].utility for key in keys] == ["heat", "gas", "water"]
    energy = await only_reading("8C4006 12000000", pulse_input_1="water")
    assert energy.utility is Utility.HEAT


async def test_one_fault_at_a_time_by_priority():
    keys = {
        "E-5": "read_too_often",
        "leak": "leak",
        "E-6": "reverse_flow",
        "E-3": "sensors_swapped",
        "E-9": "battery_low",
        "E-7": "air_in_pipe",
        "E-1": "temperature_measurement",
        "E-4": "hardware_error",
        "E-8": "supply_lost",
        "C-1": "checksum_error",
    }
    meter = Sharky(NUMBER)
    for code, key in keys.items():
        meter.set_error(code)
        assert (await read(meter))[1] == {key}
    shown = {code or key: key for key, code in make_profile().faults.values()}
    assert shown == keys


@pytest.mark.parametrize(
    ("status", "flags", "faults"),
    [
        (0x00, "0000", set()),
        (0x20, "0000", set()),
        (0xE1, "0000", set()),
        (0x0C, "0000", {"status_code_12"}),
        (0x30, "0000", {"status_code_48"}),
        (0xF4, "0000", {"status_code_244"}),
        (0x00, "1001", {"error_bit_4", "error_bit_8"}),
        (0x70, "1000", {"air_in_pipe"}),
    ],
)
async def test_undocumented_states_go_by_number(status, flags, faults):
    meter = Meter(NUMBER, status=status, records=bytes.fromhex("02FD17" + flags))
    assert (await read(meter))[1] == faults


async def test_a_value_in_error_is_unknown_under_its_own_key():
    meter = Sharky(NUMBER)
    healthy, _ = await read(meter)
    meter.set_error("E-7")
    readings, _ = await read(meter)
    assert readings.keys() == healthy.keys()
    unknown = {key for key, reading in readings.items() if reading.value is None}
    assert unknown == {"power", "volume_flow"}


@pytest.mark.parametrize(("leak", "seen"), [(False, [0, 0, 0]), (True, [0, 1, 0])])
async def test_the_demo_leaks_only_when_asked(freezer, leak, seen):
    (meter,) = demo(leak=leak)
    for expected in seen:
        assert (await read(meter))[1] == ({"leak"} if expected else set())
        freezer.tick(180)
