"""What the generic profile makes of meters that it has never heard of."""

from homeassistant.helpers import entity_registry as er, issue_registry as ir
import pytest

from tests.home import (
    HOUR,
    add_bus,
    call,
    configure,
    device,
    entities,
    logged_warnings,
    open_settings,
    restart,
    state,
    wait,
)

from .families import NUMBER, composed, text
from .owner import issues

ENERGY = "0406 D2040000"
VOLUME = "0413 E8030000"


async def add(hass, port, medium, records, status=0):
    meter = composed(f"ACM 01 {medium}", records, status=status)()
    return meter, await add_bus(hass, port, meter)


async def send(hass, meter, records):
    meter.records = bytes.fromhex(records)
    await call(hass, "read_meter", NUMBER)
    await wait(hass)


async def offered(hass):
    form = await open_settings(hass, NUMBER)
    hass.config_entries.subentries.async_abort(form["flow_id"])
    return set(map(str, form["data_schema"].schema)) - {
        "interval",
        "reset_first",
        "key",
    }


def shown(hass, key):
    sensor = state(hass, NUMBER, key)
    names = ("unit_of_measurement", "device_class", "state_class")
    return sensor.state, *(sensor.attributes.get(name) for name in names)


@pytest.mark.parametrize(
    ("header", "key"),
    [
        ("841006", "energy-tariff_1"),
        ("844014", "volume-subunit_1"),
        ("84406E", "allocator_units-subunit_1"),
    ],
)
async def test_unused_register_is_enabled_when_it_moves(home, port, header, key):
    meter, entry = await add(home, port, "04", f"{ENERGY} {header} 00000000")
    bus = entry.runtime_data
    assert entities(home, NUMBER)[key].disabled

    await send(home, meter, f"{ENERGY} {header} 01000000")
    assert float(state(home, NUMBER, key).state) > 0
    await wait(home, HOUR)
    assert entry.runtime_data is bus

    await send(home, meter, f"{ENERGY} {header} 00000000")
    await restart(home, entry)
    assert not entities(home, NUMBER)[key].disabled


async def test_register_that_the_owner_has_disabled_stays_so(
    home, port, entity_registry
):
    meter, entry = await add(home, port, "04", f"{ENERGY} 841006 01000000")
    entity_registry.async_update_entity(
        entities(home, NUMBER)["energy-tariff_1"].entity_id,
        disabled_by=er.RegistryEntryDisabler.USER,
    )

    await restart(home, entry)
    await send(home, meter, f"{ENERGY} 841006 02000000")

    assert entities(home, NUMBER)["energy-tariff_1"].disabled


async def test_pulse_inputs(home, port):
    # Input 1 is a volume, 2 a bare count, and 3 says that it counts gas.
    await add(
        home,
        port,
        "04",
        f"{ENERGY} 844014 64000000  8480406E 32000000"
        "  84C04014 C8000000  81C040FD09 03",
    )
    assert shown(home, "volume-subunit_1")[2] == "volume"
    assert shown(home, "volume-subunit_3") == ("2", "m³", "gas", "total")
    assert await offered(home) == {
        *("pulse_input_1", "pulse_input_2", "pulse_input_3", "pulse_value_2")
    }

    await configure(
        home, NUMBER, pulse_input_1="water", pulse_input_2="gas", pulse_value_2=10
    )

    assert shown(home, "volume-subunit_1") == ("1", "m³", "water", "total")
    assert state(home, NUMBER, "volume-subunit_1").name.endswith("pulse input 1")
    assert shown(home, "volume-subunit_2-from_pulses")[:3] == ("0.5", "m³", "gas")


@pytest.mark.parametrize(
    ("medium", "record", "key"),
    [
        ("07", "8440FD3A", "volume-subunit_1-from_pulses"),
        ("03", "84406E", "volume-subunit_1-from_pulses"),
        ("02", "8440FD61", "volume-subunit_1-from_pulses"),
    ],
)
async def test_bare_input_of_any_meter(home, port, medium, record, key):
    await add(home, port, medium, f"{ENERGY} {VOLUME} {record} 32000000")

    await configure(home, NUMBER, pulse_input_1="water", pulse_value_1=10)

    assert shown(home, key) == ("0.5", "m³", "water", "total")


async def test_electricity(home, port):
    expected = {
        "04863B 01000000": ("Energy imported", "energy"),
        "04863C 02000000": ("Energy exported", "energy"),
        "042B 03000000": ("Power", "power"),
        "04ABFF01 01000000": ("Power, L1", "power"),
        "02FDC9FF02 E600": ("Voltage, L2", "voltage"),
        "02FDDCFC03 0500": ("Current, L3", "current"),
        "02FB2E F401": ("Frequency", "frequency"),
        "02FDBA73 B603": ("Power factor", "power_factor"),
    }
    await add(home, port, "02", " ".join(expected))

    assert {
        (each.original_name, each.original_device_class)
        for each in entities(home, NUMBER).values()
        if each.unit_of_measurement or each.original_device_class == "power_factor"
        if not (each.disabled or each.entity_category)
    } == set(expected.values())


async def test_counter_with_a_makers_code(home, port):
    await add(home, port, "02", f"{ENERGY} 0486FF44 07000000")

    counter = entities(home, NUMBER)["energy-code_44"]
    assert counter.disabled
    assert counter.capabilities["state_class"] == "total_increasing"


@pytest.mark.parametrize(
    ("medium", "records", "names"),
    [
        ("04", "04863B 01000000 04863C 02000000", ["Cooling energy", "Heat energy"]),
        ("0D", f"{ENERGY} 04863C 02000000", ["Cooling energy", "Heat energy"]),
        ("0A", ENERGY, ["Cooling energy"]),
    ],
)
async def test_heat_and_cooling(home, port, medium, records, names):
    await add(home, port, medium, records)

    known = entities(home, NUMBER)
    assert sorted(known[k].original_name for k in known if "energy" in k) == names


async def test_options_outlast_a_change_while_the_bus_is_not_loaded(home, port):
    _, entry = await add(home, port, "04", f"{ENERGY} 84406E 32000000")
    await configure(home, NUMBER, pulse_input_1="water", pulse_value_1=10)
    await home.config_entries.async_unload(entry.entry_id)

    assert await offered(home) == {"pulse_input_1", "pulse_value_1"}


async def test_subunit_is_not_active_until_the_owner_says_so(home, port):
    await add(home, port, "02", f"{ENERGY} 844006 07000000")
    assert shown(home, "energy-subunit_1") == ("7", None, None, "total")

    await configure(home, NUMBER, subunits_active=True)
    assert shown(home, "energy-subunit_1") == ("7", "kWh", "energy", "total")

    await configure(home, NUMBER, subunits_active=False)
    assert shown(home, "energy-subunit_1")[:3] == ("7", None, None)


@pytest.mark.parametrize(
    ("medium", "records", "options"),
    [
        ("02", ENERGY, set()),
        ("07", VOLUME, set()),
        ("00", "0265 3408  02FB1A C801", set()),
        ("00", VOLUME, {"counts"}),
        ("00", ENERGY, set()),
        ("00", "0F 0102", set()),
        ("00", "04FD3A 05000000", {"counts", "pulse_value"}),
    ],
)
async def test_only_options_that_change_something(home, port, medium, records, options):
    await add(home, port, medium, records)

    assert await offered(home) == options


@pytest.mark.parametrize(
    ("medium", "records", "key", "expected"),
    [
        ("03", "4C13 34120000", "volume-storage_1", ("1.234", "m³", "gas")),
        ("01", f"{VOLUME} 1413 88130000", "volume", ("1", "m³", "volume_storage")),
        ("02", "841006 02000000 842006 03000000", "energy", ("5", "kWh", "energy")),
    ],
    ids=["storage 1", "tank", "sum of tariffs"],
)
async def test_main_reading(home, port, medium, records, key, expected):
    await add(home, port, medium, records)

    kind = "measurement" if medium == "01" else "total"
    assert shown(home, key) == (*expected, kind)
    assert not ir.async_get(home).issues


async def test_error_status_needs_evidence(home, port):
    hours = "3422 {:02X}000000".format
    meter, _ = await add(home, port, "04", f"{ENERGY} 025B 3C00 {hours(5)}", 0x10)
    assert state(home, NUMBER, "problem").state == "off"

    await send(home, meter, f"{ENERGY} 025B 3C00 {hours(6)}")
    assert state(home, NUMBER, "problem").state == "on"
    assert state(home, NUMBER, "flow_temperature").state == "60"

    await send(home, meter, f"{ENERGY} 025B F300 {hours(6)}")
    assert state(home, NUMBER, "flow_temperature").state == "unknown"

    meter.status = 0
    await send(home, meter, f"{ENERGY} 025B 3C00 {hours(6)}")
    assert state(home, NUMBER, "problem").state == "off"


async def test_past_events_are_visible_and_no_faults(home, port, folder):
    (folder / "mine.yaml").write_text(
        "mine: {match: ACM, faults: {error_flags: {0: leak, 1: past leak, 2: harmless}}}"
    )
    meter, _ = await add(home, port, "07", f"{VOLUME} 01FD17 06")

    problem = state(home, NUMBER, "problem")
    assert (problem.state, problem.attributes["past_events"]) == ("off", ["leak"])
    assert state(home, NUMBER, "past_events").state == "Leak"
    assert state(home, NUMBER, "fault-leak").state == "off"

    await send(home, meter, f"{VOLUME} 01FD17 00")
    assert state(home, NUMBER, "problem").attributes["past_events"] == []


async def test_maker_and_model_from_text(home, port):
    await add(home, port, "07", f"{VOLUME} 0DFD0A {text('Acme')} 0DFD0C {text('W 2')}")

    meter = device(home, NUMBER)
    assert (meter.manufacturer, meter.model) == ("Acme", "W 2")


@pytest.mark.parametrize(
    "records", ["0F 0102", "04FF31 01000000", "3406 01000000 3413 01000000"]
)
async def test_meter_without_a_usable_value(home, port, caplog, records):
    meter, entry = await add(home, port, "04", records)
    name = device(home, NUMBER).name
    assert [each["name"] for each in issues(home, "no_usable_value")] == [name]
    await restart(home, entry)
    assert issues(home, "no_usable_value")

    await send(home, meter, ENERGY)

    assert not ir.async_get(home).issues
    assert not logged_warnings(caplog)


async def test_bare_count_is_usable_once_it_has_a_value(home, port):
    await add(home, port, "00", "04FD3A 05000000")
    assert issues(home, "no_usable_value")

    await configure(home, NUMBER, counts="water", pulse_value=10)

    assert not ir.async_get(home).issues
