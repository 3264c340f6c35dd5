"""Faults: the problem sensor and the event entity."""

from homeassistant.const import EVENT_HOMEASSISTANT_STARTED
from homeassistant.core import CoreState
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import async_mock_service

from mbus_tools.simulator import Meter
from mbus_tools.simulator.families.ista import Sensonic

from .home import HOUR, add_bus, call, entities, restart, state, wait

NUMBER = "51000001"
EVENT = "event.heat_and_cooling_meter_51000001_fault"
UNSEALED, LIFETIME = 5, 4


@pytest.fixture
def sensonic():
    return Sensonic(NUMBER, medium=0x0D)


@pytest.fixture
async def heard(home):
    """What an automation on the meter's event entity hears."""
    calls = async_mock_service(home, "test", "heard")
    attributes = "trigger.to_state.attributes"
    automation = {
        "mode": "queued",
        "triggers": {
            "trigger": "event.received",
            "target": {"entity_id": EVENT},
            "options": {"event_type": ["fault_raised", "fault_cleared"]},
        },
        "actions": {
            "action": "test.heard",
            "data": {
                "what": f"{{{{ {attributes}.event_type }}}} {{{{ {attributes}.fault }}}}"
            },
        },
    }
    await async_setup_component(home, "automation", {"automation": automation})
    return lambda: [each.data["what"] for each in calls]


@pytest.mark.usefixtures("all_enabled")
async def test_faults_begin_and_end(home, port, sensonic, heard):
    await add_bus(home, port, sensonic)
    assert state(home, NUMBER, "problem").state == "off"

    sensonic.set_faults(UNSEALED, LIFETIME)
    await wait(home, HOUR)
    problem = state(home, NUMBER, "problem")
    assert (problem.state, problem.attributes["faults"]) == (
        "on",
        ["battery_low", "unsealed"],
    )
    assert problem.attributes["descriptions"][1] == "Seal broken (U)"
    assert state(home, NUMBER, "fault-unsealed").state == "on"
    assert state(home, NUMBER, "fault-memory_error").state == "off"

    sensonic.set_faults(LIFETIME)
    # The status byte stays the same, so only a full read-out shows this.
    await wait(home, 6 * HOUR)
    assert heard() == [
        "fault_raised battery_low",
        "fault_raised unsealed",
        "fault_cleared unsealed",
    ]


async def test_fault_at_the_first_poll_is_raised_once(home, port, sensonic, heard):
    sensonic.set_faults(UNSEALED)

    entry = await add_bus(home, port, sensonic)
    await restart(home, entry, downtime=HOUR)
    await wait(home, HOUR)

    assert heard() == ["fault_raised unsealed"]


async def test_fault_that_began_during_an_outage(home, port, sensonic, heard):
    await add_bus(home, port, sensonic)
    sensonic.silent = True
    await wait(home, HOUR)

    sensonic.set_faults(UNSEALED)
    sensonic.silent = False
    await wait(home, HOUR)

    assert heard() == ["fault_raised unsealed"]


async def test_fault_waits_until_automations_are_armed(home, port, sensonic, heard):
    entry = await add_bus(home, port, sensonic)
    sensonic.set_faults(UNSEALED)

    home.set_state(CoreState.starting)
    await restart(home, entry, downtime=HOUR)
    await wait(home, HOUR)
    assert state(home, NUMBER, "problem").state == "on"
    assert not heard()

    home.set_state(CoreState.running)
    home.bus.async_fire(EVENT_HOMEASSISTANT_STARTED)
    await wait(home)
    assert heard() == ["fault_raised unsealed"]


@pytest.mark.parametrize(
    ("status", "records", "faults", "descriptions"),
    [
        (0x27, "", [], []),
        (0xFA, "", [], []),
        (0x10, "0A5A 0006", [], []),
        (0x10, "3A5A 9999", ["temporary_error"], ["Temporary error"]),
        (0x0C, "", ["permanent_error", "power_low"], ["Permanent error", "Power low"]),
        (
            0x00,
            "02FD17 0180",
            ["error_bit_0", "error_bit_15"],
            ["Error bit 0", "Error bit 15"],
        ),
    ],
)
async def test_faults_of_an_unknown_meter(
    home, port, status, records, faults, descriptions
):
    await add_bus(
        home, port, Meter(NUMBER, status=status, records=bytes.fromhex(records))
    )

    problem = state(home, NUMBER, "problem")
    assert problem.state == ("on" if faults else "off")
    assert problem.attributes["faults"] == faults
    assert problem.attributes["descriptions"] == descriptions
    assert problem.attributes["status"] == status


async def test_fault_outlasts_a_read_out_without_the_flags(home, port):
    meter = Meter(NUMBER, records=bytes.fromhex("01FD17 04"))
    await add_bus(home, port, meter)

    meter.records = b""
    await call(home, "read_meter", NUMBER)

    assert state(home, NUMBER, "problem").attributes["faults"] == ["error_bit_2"]


async def test_fault_sensors_wait_for_the_field_that_reports_them(home, port):
    meter = Meter(NUMBER, "EFE", 0, records=bytes.fromhex("025A 6502"))
    await add_bus(home, port, meter)
    assert "fault-battery_low" not in entities(home, NUMBER)

    for records, expected in (("025A 6502 01FD17 00", "off"), ("025A 6502", "unknown")):
        meter.records = bytes.fromhex(records)
        await call(home, "read_meter", NUMBER)
        await wait(home)
        assert state(home, NUMBER, "fault-battery_low").state == expected
