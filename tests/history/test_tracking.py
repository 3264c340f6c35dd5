"""When the import happens by itself."""

from datetime import timedelta
from unittest.mock import patch

from homeassistant.components.recorder import statistics
from homeassistant.helpers import entity_registry as er
import pytest

from mbus_tools.simulator.families.metra import Erw700

from ..home import HOUR, add_bus, call, configure, entities, restart, state, wait
from ..recorder import bars, rows
from .meters import NUMBER, WINTER, WINTER_BARS, StoringMeter


async def test_months_of_a_later_telegram(recorded, port):
    await add_bus(recorded, port, StoringMeter(paged=True))
    await wait(recorded, 60)

    assert await bars(recorded, NUMBER, "energy", "month") == WINTER_BARS


async def test_counter_that_has_its_first_value_later(recorded, port):
    meter = StoringMeter(value=None)
    await add_bus(recorded, port, meter)
    assert await bars(recorded, NUMBER, "energy", "month") == {}

    meter.value = 1000
    await wait(recorded, 2 * HOUR)

    assert await bars(recorded, NUMBER, "energy", "month") == WINTER_BARS


async def test_not_again_at_polls_restarts_or_a_new_stored_value(recorded, port):
    meter = StoringMeter()
    entry = await add_bus(recorded, port, meter)

    with patch.object(
        statistics, "async_import_statistics", wraps=statistics.async_import_statistics
    ) as write:
        await restart(recorded, entry)
        meter.stored = [*WINTER[:3], ("2026-03-10 11:00", 1000)]
        await wait(recorded, 2 * HOUR)
        assert write.call_count == 0

        meter.stored = [*WINTER, ("2025-10-31", 120)]
        await wait(recorded, 2 * HOUR)
        assert write.call_count == 1


async def test_restart_before_the_import_was_noted(recorded, port, hass_storage):
    entry = await add_bus(recorded, port, StoringMeter())
    before = await rows(recorded, NUMBER, "energy")

    await recorded.config_entries.async_unload(entry.entry_id)
    for name in [name for name in hass_storage if name.startswith("mbus.meter")]:
        del hass_storage[name]
    await recorded.config_entries.async_setup(entry.entry_id)
    await wait(recorded)

    assert await rows(recorded, NUMBER, "energy") == before
    await wait(recorded, HOUR)
    assert await bars(recorded, NUMBER, "energy", "month") == WINTER_BARS


async def test_change_of_profile(recorded, port):
    meter = StoringMeter([("2026-02-28", 950)])
    meter.manufacturer, meter.version, meter.medium = Erw700.HEADER
    await add_bus(recorded, port, meter)
    # On an ERW 700, storage 1 is a second register set.
    assert await bars(recorded, NUMBER, "energy", "month") == {}

    await configure(recorded, NUMBER, profile="generic")

    months = await bars(recorded, NUMBER, "energy", "month")
    assert months == {"2026-02": 0, "2026-03": 50}


async def test_wrong_clock_waits_until_it_is_set(recorded, port):
    meter = StoringMeter(clock=True)
    meter.clock_offset = timedelta(days=-5)
    await add_bus(recorded, port, meter)
    assert await bars(recorded, NUMBER, "energy", "month") == {}

    meter.clock_offset = timedelta(hours=-3)
    await call(recorded, "read_meter", NUMBER)

    assert await bars(recorded, NUMBER, "energy", "month") == WINTER_BARS


async def test_disabled_sensor_gets_its_past_when_enabled(recorded, port):
    meter = StoringMeter([])
    await add_bus(recorded, port, meter)
    registry = er.async_get(recorded)
    entity_id = entities(recorded, NUMBER)["energy"].entity_id
    registry.async_update_entity(entity_id, disabled_by=er.RegistryEntryDisabler.USER)
    meter.stored = WINTER
    await wait(recorded, HOUR + 60)
    assert await bars(recorded, NUMBER, "energy", "month") == {}

    registry.async_update_entity(entity_id, disabled_by=None)
    await wait(recorded, 60)

    assert await bars(recorded, NUMBER, "energy", "month") == WINTER_BARS


@pytest.mark.parametrize("recorder_config", [{"exclude": {"domains": ["sensor"]}}])
async def test_excluded_sensor(recorded, port):
    await add_bus(recorded, port, StoringMeter())

    assert await bars(recorded, NUMBER, "energy") == {}


async def test_without_a_recorder(home, port, caplog):
    await add_bus(home, port, StoringMeter())

    assert state(home, NUMBER, "energy").state == "1000"
    assert "ERROR" not in caplog.text
