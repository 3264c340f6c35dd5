"""From records on the wire to sensors."""

from homeassistant.const import EntityCategory
import pytest

from mbus_tools.simulator import Meter

from .home import HOUR, add_bus, call, configure, device, entities, state, wait

NUMBER = "12345678"
HEAT, GAS, WATER, OTHER, ELECTRICITY = 0x04, 0x03, 0x07, 0x00, 0x02
TOTAL, CYCLE, MEASURED = "total", "total_increasing", "measurement"


def meter(records, medium=HEAT):
    return Meter(NUMBER, medium=medium, records=bytes.fromhex(records))


@pytest.mark.parametrize(
    ("medium", "record", "key", "name", "value", "unit", "classes", "precision"),
    [
        (HEAT, "0C05 45230100", "energy", "Energy", "1234.5", "kWh", ("energy", TOTAL), 1),
        (HEAT, "0C0E 45230100", "energy", "Energy", "12.345", "GJ", ("energy", TOTAL), 3),
        (HEAT, "0CFB0D 45230100", "energy", "Energy", "12.345", "Gcal", ("energy", TOTAL), 3),
        # 3600 kBtu are 3600 × 1055.05585262 kJ.
        (HEAT, "0C833D 00360000", "energy", "Energy", "1055.05585262", "kWh", ("energy", TOTAL), 1),
        (HEAT, "8C1006 07000000", "energy-tariff_1", "Energy, tariff 1", "7", "kWh", ("energy", TOTAL), 0),
        (HEAT, "0C13 45230100", "volume", "Volume", "12.345", "m³", ("volume", TOTAL), 3),
        (WATER, "0C13 45230100", "volume", "Volume", "12.345", "m³", ("water", TOTAL), 3),
        (GAS, "0C14 45230100", "volume", "Volume", "123.45", "m³", ("gas", TOTAL), 2),
        (GAS, "0C933D 00100000", "volume", "Volume", "3.785411784", "m³", ("gas", TOTAL), 3),
        (HEAT, "041E 05000000", "mass", "Mass", "5000", "kg", ("weight", TOTAL), 0),
        (HEAT, "0253 0500", "mass_flow", "Mass flow", "5", "kg/h", (None, MEASURED), 0),
        (HEAT, "0B3B 340200", "volume_flow", "Flow rate", "0.234", "m³/h", ("volume_flow_rate", MEASURED), 3),
        (HEAT, "0C2B 990000F0", "power", "Power", "-0.099", "kW", ("power", MEASURED), 3),
        (HEAT, "0236 2400", "power", "Power", "10", "kW", ("power", MEASURED), 1),
        (ELECTRICITY, "022B 6300", "power", "Power", "99", "W", ("power", MEASURED), 0),
        (HEAT, "025A 6502", "flow_temperature", "Flow temperature", "61.3", "°C", ("temperature", MEASURED), 1),
        (HEAT, "055F 33337542", "return_temperature", "Return temperature", "61.3", "°C", ("temperature", MEASURED), 2),
        (HEAT, "0262 CD00", "temperature_difference", "Temperature difference", "20.5", "K", ("temperature_delta", MEASURED), 1),
        (HEAT, "0269 FA00", "pressure", "Pressure", "2.5", "bar", ("pressure", MEASURED), 2),
        (ELECTRICITY, "02FDC8FC02 FD08", "voltage-l2", "Voltage, L2", "230.1", "V", ("voltage", MEASURED), 1),
        (ELECTRICITY, "02FDC8FF03 FD08", "voltage-code_03", "Voltage, L3", "230.1", "V", ("voltage", MEASURED), 1),
        (ELECTRICITY, "02FD59 DC05", "current", "Current", "1.5", "A", ("current", MEASURED), 3),
        (OTHER, "02FB1A C701", "humidity", "Humidity", "45.5", "%", ("humidity", MEASURED), 1),
        (OTHER, "02FC03485225 74 C611", "humidity", "Humidity", "45.5", "%", ("humidity", MEASURED), 2),
        (0x08, "0B6E 230100", "allocator_units", "Units", "123", None, (None, CYCLE), 0),
        (HEAT, "0222 1000", "on_time", "On time", "16", "h", ("duration", "total"), 0),
        (HEAT, "02FD70 AF36", "battery_change_date", "Battery change", "2029-06-15", None, ("date", None), None),
        (HEAT, "02FD17 0000", "error_flags", "Error flags", "0", None, (None, None), 0),
    ],
)  # fmt: skip
async def test_current_value(
    home, port, medium, record, key, name, value, unit, classes, precision
):
    await add_bus(home, port, meter(record, medium))

    sensor, entry = state(home, NUMBER, key), entities(home, NUMBER)[key]
    assert sensor.state == value
    assert sensor.attributes.get("unit_of_measurement") == unit
    assert (
        sensor.attributes.get("device_class"),
        sensor.attributes.get("state_class"),
    ) == classes
    assert entry.original_name == name
    assert entry.unique_id == f"123456782D4D01{medium:02X}-{key}"
    options = entry.options.get("sensor", {})
    assert options.get("suggested_display_precision") == precision


@pytest.mark.parametrize(
    ("record", "key", "name", "value"),
    [
        ("4C06 12000000 0C06 13000000", "energy-storage_1", "Energy, stored value 1", "12"),
        ("426C 1F3C", "date-storage_1", "Date, stored value 1", "2024-12-31"),
        ("1B3B 340200", "volume_flow-maximum", "Flow rate, maximum", "0.234"),
        ("0BBB48 340200", "volume_flow-upper_limit", "Flow rate, upper limit", "0.234"),
        ("04BB58 10000000", "volume_flow-first_above_limit_duration", "Flow rate, duration of the first time above the limit", "16"),
        ("049328 0A000000", "volume-per_input_pulse_0", "Volume, per pulse of input 1", "0.01"),
        # Berlin is an hour ahead of UTC in March.
        ("046D 1E087613", "date_time", "Clock", "2011-03-22T07:30:00+00:00"),
        ("036D 051E08", "date_time", "Clock", "08:30:05"),
        ("0C78 78560400", "fabrication_number", "Factory number", "00045678"),
        ("0DFD11 03 3E623C", "customer", "Customer", "<b>"),
        ("027C03 7D617B 0500", "plain_text-text_7b617d", "Value, {a}", "5"),
        ("026F 0500", "unknown-vif_6f", "Unknown value, code 6F", "5"),
        ("02FF22 0500", "manufacturer_specific-code_22", "Maker's value, code 22", "5"),
    ],
)  # fmt: skip
async def test_minor_value(home, port, entity_registry, record, key, name, value):
    await add_bus(home, port, meter(record))
    entry = entities(home, NUMBER)[key]
    assert entry.disabled
    assert (entry.original_name, entry.entity_category) == (
        name,
        EntityCategory.DIAGNOSTIC,
    )

    entity_registry.async_update_entity(entry.entity_id, disabled_by=None)
    await wait(home, 40)

    assert state(home, NUMBER, key).state == value
    assert "state_class" not in state(home, NUMBER, key).attributes


async def test_stored_value_has_its_date_and_an_empty_slot_is_unknown(
    home, port, entity_registry
):
    await add_bus(
        home, port, meter("426C 1F3C 4C06 12000000 82016C FFFF 8C0106 00000000")
    )
    for entry in entities(home, NUMBER).values():
        entity_registry.async_update_entity(entry.entity_id, disabled_by=None)
    await wait(home, 40)

    assert (
        state(home, NUMBER, "energy-storage_1").attributes["stored_at"] == "2024-12-31"
    )
    assert state(home, NUMBER, "energy-storage_2").state == "unknown"
    assert state(home, NUMBER, "date-storage_2").state == "unknown"


@pytest.mark.parametrize(
    "failed",
    ["3C2B BDEBDDDD", "3C2B 99999900", "0C2B 452A0100", "052B 0000C07F", "04AB15 00000000", "042B 00000080", "002B", "0D2B 03525245", ""],
)  # fmt: skip
async def test_failed_value_makes_the_same_entity_unknown(home, port, failed):
    heat = meter("0C2B 00150000 025A 6502")
    await add_bus(home, port, heat)
    before = set(entities(home, NUMBER))

    heat.records = bytes.fromhex(failed + "025A 6602")
    await call(home, "read_meter", NUMBER)

    assert state(home, NUMBER, "power").state == "unknown"
    assert state(home, NUMBER, "flow_temperature").state == "61.4"
    assert set(entities(home, NUMBER)) == before


async def test_error_value_beside_the_normal_one_is_a_register_of_its_own(home, port):
    await add_bus(home, port, meter("3C22 07000000 0C22 00100000"))

    assert state(home, NUMBER, "on_time").state == "1000"
    assert entities(home, NUMBER)["on_time-error"].original_name == "Time in error"


async def test_identity_and_unit_outlast_position_coding_and_scale(home, port):
    heat = meter("0C06 00100000 025A 6502")
    await add_bus(home, port, heat)
    before = set(entities(home, NUMBER))

    # 3636 MJ are 1010 kWh, and 140 °F are 60 °C.
    heat.records = bytes.fromhex("0ADA3D 0014 040E 340E0000")
    await call(home, "read_meter", NUMBER)

    assert set(entities(home, NUMBER)) == before
    energy = state(home, NUMBER, "energy")
    assert (energy.state, energy.attributes["unit_of_measurement"]) == ("1010", "kWh")
    assert state(home, NUMBER, "flow_temperature").state == "60"


async def test_record_that_appears_later_gets_its_entity(home, port):
    heat = meter("0C06 00100000")
    await add_bus(home, port, heat)

    heat.records += bytes.fromhex("025A 6502")
    await wait(home, HOUR)

    assert state(home, NUMBER, "flow_temperature").state == "61.3"


async def test_one_header_for_several_values(home, port):
    pages = ["02FD49 E600 02FD49 E700 1F", "02FD49 E800"]
    await add_bus(home, port, Meter(NUMBER, records=[bytes.fromhex(p) for p in pages]))

    assert state(home, NUMBER, "voltage").state == "230"
    assert state(home, NUMBER, "voltage-occurrence_2").state == "231"
    assert entities(home, NUMBER)["voltage-occurrence_3"].disabled


async def test_secrets_get_no_entity(home, port):
    await add_bus(home, port, meter("0AFD16 3412 0C06 00100000"))

    assert set(entities(home, NUMBER)) == {
        "energy",
        "last_read",
        "problem",
        "fault",
        "active_faults",
        "read_now",
    }


async def test_device(home, port):
    await add_bus(
        home,
        port,
        Meter(NUMBER, "GWF", 1, WATER, records=bytes.fromhex("09FD0E 12 01FD0D 03")),
    )

    found = device(home, NUMBER)
    assert (found.name, found.manufacturer, found.model) == (
        "Water meter 12345678",
        "GWF",
        "Water meter",
    )
    assert (found.sw_version, found.hw_version) == ("12", "3")


@pytest.mark.usefixtures("all_enabled")
async def test_clock_drift(home, port):
    # It is 10:00 in Berlin, and the meter says 10:07 on 10 March 2026.
    await add_bus(home, port, meter("046D 070A4A33"))

    assert state(home, NUMBER, "clock_drift").state == "7"
    assert state(home, NUMBER, "last_read").state.startswith("2026-03-10T09:00")


@pytest.mark.parametrize(
    ("record", "settings", "key", "value", "device_class"),
    [
        ("0C13 45230100", {"counts": "water"}, "volume", "12.345", "water"),
        ("0C13 45230100", {"counts": "gas"}, "volume", "12.345", "gas"),
        ("0C6E 45230100", {"counts": "gas", "pulse_value": 10}, "volume", "123.45", "gas"),
        ("0CFD3A 45230100", {"counts": "electricity", "pulse_value": 0.5}, "energy", "6.1725", "energy"),
    ],
)  # fmt: skip
async def test_user_says_what_an_unknown_medium_is(
    home, port, record, settings, key, value, device_class
):
    await add_bus(home, port, meter(record, OTHER))

    await configure(home, NUMBER, **settings)

    sensor = state(home, NUMBER, key)
    assert (sensor.state, sensor.attributes["device_class"]) == (value, device_class)
    assert sensor.attributes["state_class"] == TOTAL


async def test_german_names(home, port):
    home.config.language = "de"
    await add_bus(home, port, meter("025A 6502 DC1006 07000000"))

    names = {entry.original_name for entry in entities(home, NUMBER).values()}
    assert {"Vorlauftemperatur", "Energie, Maximum, Tarif 1, Speicherwert 1"} <= names
    assert device(home, NUMBER).name == "Wärmezähler 12345678"
