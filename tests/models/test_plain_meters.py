"""Frames composed from the manuals' tables, on meters that know no special command."""

from homeassistant.helpers import entity_registry as er
import pytest

from mbus_tools.simulator import Meter
from mbus_tools.simulator.families.sensycal import SensyCal
from tests.home import HOUR, MINUTE, add_bus, configure, entities, restart, state, wait

NUMBER = "12345678"
BTU = 1055.05585262 / 3.6e6
SENSONIC = ("IST", 0xA9, 0x0D)
P4 = ("IST", 0xAD, 0)
SHARKY = ("HYD", 0x2F, 4)
ERW = ("BUR", 1, 3)


def plain(header, records, status=0):
    return Meter(NUMBER, *header, records=bytes.fromhex(records), status=status)


@pytest.mark.parametrize(
    ("header", "record", "key", "value", "unit", "device_class"),
    [
        (SENSONIC, "8610FB08 7B0000000000", "energy-tariff_1", 12.3, "GJ", "energy"),
        (SENSONIC, "06FB28 030000000000", "power", 300, "kW", "power"),
        (
            SENSONIC,
            "0460 24FAFFFF",
            "temperature_difference",
            -1.5,
            "K",
            "temperature_delta",
        ),
        (SENSONIC, "822023 0700", "on_time-tariff_2", 7, "d", "duration"),
        (P4, "06EE73 D20400000000", "allocator_units", 1.234, None, None),
        (P4, "0CEE22 60030000", "allocator_units-per_hour", 360, None, None),
        (SHARKY, "0CFB8F77 12000000", "energy", 12, "Gcal", "energy"),
        (SHARKY, "0C863D 02000000", "energy", 2e6 * BTU, "kWh", "energy"),
        (SHARKY, "0C83A23D 50000000", "power", 5e4 * BTU, "kW", "power"),
        (SHARKY, "0BC23D 500100", "volume_flow", 1.5, "gal/min", "volume_flow_rate"),
        (SHARKY, "0ADA3D 4010", "flow_temperature", 40, "°C", "temperature"),
        (SHARKY, "0AA618 1200", "operating_time-in_error", 12, "h", "duration"),
        (ERW, "4413 0BDD0200", "volume-storage_1", 187.659, "m³", "gas"),
        (ERW, "4568 00001644", "pressure-storage_1", 0.6, "bar", "pressure"),
    ],
)
async def test_value(home, port, header, record, key, value, unit, device_class):
    entry = await add_bus(home, port, plain(header, record))
    if (known := entities(home, NUMBER)[key]).disabled:
        er.async_get(home).async_update_entity(known.entity_id, disabled_by=None)
        await restart(home, entry)
    shown = state(home, NUMBER, key)
    assert float(shown.state) == pytest.approx(value)
    assert shown.attributes.get("unit_of_measurement") == unit
    assert shown.attributes.get("device_class") == device_class


@pytest.mark.parametrize(
    ("header", "records", "status", "faults"),
    [
        (SENSONIC, "01FD17 24", 0x18, ["temperature_measurement", "unsealed"]),
        (SENSONIC, "0606 010000000000", 0x08, ["permanent_error"]),
        (SHARKY, "3A5A BDEB", 0x50, ["temperature_measurement"]),
        (ERW, "37FD17 0508000000000000", 0x48, ["error_1", "error_12", "error_3"]),
        (ERW, "37FD17 0000000000000000", 0x40, []),
        (("SIM", 1, 4), "3B3B BDEBDD", 0x70, ["temporary_error"]),
        (("SIM", 1, 4), "0B3B 000000", 0x70, []),
    ],
)
async def test_faults(home, port, header, records, status, faults):
    await add_bus(home, port, plain(header, records, status))
    assert state(home, NUMBER, "problem").attributes["faults"] == faults


@pytest.mark.parametrize(
    ("current", "disabled"), [("", False), ("0C13 00200000", True)]
)
async def test_stored_counter_is_shown_if_there_is_no_other(
    home, port, current, disabled
):
    await add_bus(
        home, port, plain(("SIM", 1, 3), f"426C 4133  4C13 00100000 {current}")
    )
    assert entities(home, NUMBER)["volume-storage_1"].disabled is disabled


async def test_sensycal_that_ignores_the_list_request_is_soon_left_alone(home, port):
    meter = plain(("ABB", 0, 4), "05FB09 0000A041")
    await add_bus(home, port, meter)
    await configure(home, NUMBER, profile="sensycal_w")
    await wait(home, 20 * MINUTE)
    meter.log.clear()
    await wait(home, HOUR)
    assert state(home, NUMBER, "energy").state == "20"
    assert not meter.commands
    assert len(meter.data_requests) <= 12


async def test_sensycal_that_misses_a_list_request_mixes_up_no_counters(home, port):
    meter = SensyCal(NUMBER, "W")
    meter.output_list = [2]
    meter.values.pinned |= {2: 20, 6: 20.25}
    await add_bus(home, port, meter)
    await configure(home, NUMBER, profile="sensycal_w")
    before = state(home, NUMBER, "energy").state
    # Counter 3 now comes first, with the header of counter 1.
    meter.output_list = [6, 2]
    meter.write = lambda data: None
    await wait(home, HOUR)
    assert state(home, NUMBER, "energy").state in (before, "unavailable")
    assert "energy-occurrence_2" not in entities(home, NUMBER)
