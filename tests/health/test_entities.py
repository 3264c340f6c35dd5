"""Faults in words, and which entities a meter starts with."""

from unittest.mock import patch

from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import async_mock_service

from custom_components.mbus.health.kinds import Kind, kind_of
from mbus_tools.benchmarks._home import KINDS, make_meters
from mbus_tools.simulator import Meter
from mbus_tools.simulator.families.generic import HeatMeter
from mbus_tools.simulator.families.ista import Sensonic
from mbus_tools.simulator.families.sharky import Sharky
from tests.home import (
    HOUR,
    add_bus,
    add_meter,
    device,
    entities,
    restart,
    state,
    submit,
    wait,
)

from .steps import BATTERY_LOW, LEAK, LIFETIME, UNSEALED, put_in_area, report

NUMBER, OTHER = "77400001", "10000002"


@pytest.mark.parametrize(
    ("language", "well", "faulty"),
    [
        ("en", "No fault", "Battery low (L); Seal broken (U)"),
        ("de", "Keine Störung", "Batterie schwach (L); Plombe geöffnet (U)"),
    ],
)
async def test_faults_in_words(home, port, language, well, faulty):
    home.config.language = language
    sensonic = Sensonic(NUMBER)
    await add_bus(home, port, sensonic)
    assert state(home, NUMBER, "active_faults").state == well

    sensonic.set_faults(UNSEALED, LIFETIME)
    await wait(home, HOUR)
    assert state(home, NUMBER, "active_faults").state == faulty

    sensonic.silent = True
    await wait(home, HOUR)
    assert state(home, NUMBER, "active_faults").state == "unavailable"


async def test_more_words_than_a_state_holds(home, port):
    await add_bus(home, port, Meter(NUMBER, records=bytes.fromhex("04FD17 FFFFFFFF")))
    words = state(home, NUMBER, "active_faults").state
    assert (len(words), words[:11], words[-1]) == (255, "Error bit 0", "…")
    assert len(state(home, NUMBER, "problem").attributes["descriptions"]) == 32


async def test_what_a_new_meter_starts_with(home, port):
    await add_bus(home, port, Sharky(NUMBER), HeatMeter(OTHER))
    known = entities(home, NUMBER)
    assert {
        key: each.original_device_class
        for key, each in known.items()
        if each.domain == "binary_sensor" and not each.disabled
    } == {
        "problem": "problem",
        "fault-leak": "moisture",
        "fault-battery_low": "battery",
    }
    assert known["fault-air_in_pipe"].disabled
    assert all(
        entities(home, OTHER)[key].disabled for key in ("last_read", "clock_drift")
    )


async def test_the_benchmarks_meters_take_under_ten_entities_each(home, port):
    meters = make_meters(len(KINDS))
    await add_bus(home, port, *meters)
    known = [each for meter in meters for each in entities(home, meter.number).values()]
    assert sum(not each.disabled for each in known) < 10 * len(meters)


async def test_a_large_bus_makes_no_new_sensors_for_month_ends(home, port):
    entry = await add_bus(home, port, Sensonic(NUMBER))
    month_end, due_date = "energy-storage_3", "energy-storage_2"
    er.async_get(home).async_update_entity(
        entities(home, NUMBER)[month_end].entity_id, disabled_by=None
    )
    port.line.meters.append(Sensonic(OTHER))

    with patch("custom_components.mbus.lifecycle.entities.LARGE_BUS", 1):
        form = await add_meter(home, entry, "address", {"address": OTHER})
        await submit(home.config_entries.subentries, form, {})
        await restart(home, entry)
        await wait(home, HOUR)

    assert float(state(home, NUMBER, month_end).state) > 0
    some = {month_end, due_date, "fault-unsealed", "date_time"}
    assert some <= entities(home, NUMBER).keys()
    assert some & entities(home, OTHER).keys() == {due_date}


async def test_existing_entities_stay_as_they_are(home, port):
    entry = await add_bus(home, port, Sharky(NUMBER))
    faults = ("fault-leak", "fault-battery_low", "fault-air_in_pipe")
    others = ("last_read", "set_clock")
    await home.config_entries.async_unload(entry.entry_id)
    # As the first release registered them.
    for key in (*faults, *others):
        er.async_get(home).async_update_entity(
            entities(home, NUMBER)[key].entity_id,
            disabled_by=None,
            **({"original_device_class": "problem"} if key in faults else {}),
        )

    for _ in range(2):
        await restart(home, entry)
        await wait(home)

    for key in faults:
        assert state(home, NUMBER, key).attributes["device_class"] == "problem"
        assert entities(home, NUMBER)[key].entity_category == "diagnostic"
    for key in (*faults, *others):
        assert state(home, NUMBER, key).state != "unavailable"


@pytest.mark.parametrize(
    ("trigger", "status"),
    [("moisture.detected", LEAK), ("battery.became_low", BATTERY_LOW)],
)
async def test_home_assistants_own_triggers_find_them(home, port, trigger, status):
    sharky = Sharky(NUMBER)
    await add_bus(home, port, sharky)
    calls = async_mock_service(home, "test", "heard")
    area = put_in_area(home, device(home, NUMBER), "Flat 1")
    automation = {
        "triggers": {"trigger": trigger, "target": {"area_id": area}},
        "actions": {"action": "test.heard"},
    }
    await async_setup_component(home, "automation", {"automation": automation})

    await report(home, sharky, status)

    assert len(calls) == 1


@pytest.mark.parametrize(
    ("key", "kind"),
    [
        ("leak_input_a", Kind.LEAK),
        ("burst", Kind.LEAK),
        ("leckage", Kind.LEAK),
        ("backup_battery_empty", Kind.BATTERY),
        ("leakage_current", None),
        ("pipe_empty", None),
    ],
)
def test_kinds(key, kind):
    assert kind_of(key) is kind
