"""Makes storage.json and database.json. It runs in the old release: see README.md."""

from contextlib import closing
from datetime import datetime
import json
from pathlib import Path
import sqlite3
import time

from homeassistant.components.energy.data import async_get_manager
from homeassistant.components.recorder import get_instance
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.helpers.json import json_dumps
from homeassistant.setup import async_setup_component
import pytest

from mbus_tools.simulator import MemoryPort
from tests.home import HOUR, MINUTE, add_bus, call, configure, entities, wait
from tests.recorder import enable_statistics, mock_recorder_before_hass, recorded

from .house import CASES, NUMBERS, PORT, PRICE, STOPPED, wire
from .packing import dumps

__all__ = ["enable_statistics", "mock_recorder_before_hass", "recorded"]

# The states of the other entities, and the events, have no bearing on statistics.
_STATES = """FROM states WHERE last_updated_ts >= (
    SELECT max(last_updated_ts) FROM states AS own
    WHERE own.metadata_id = states.metadata_id AND last_updated_ts < :compiled
) AND metadata_id IN (
    SELECT metadata_id FROM states_meta JOIN statistics_meta ON entity_id = statistic_id
    WHERE has_sum
)"""
_SUMS = """SELECT metadata_id, start_ts, state, sum, last_reset_ts FROM {}
    WHERE sum IS NOT NULL ORDER BY metadata_id, start_ts"""
TABLES = {
    "schema_changes": "SELECT schema_version, changed FROM schema_changes",
    "migration_changes": "SELECT * FROM migration_changes",
    "statistics_runs": "SELECT start FROM statistics_runs ORDER BY start DESC LIMIT 1",
    "statistics_meta": "SELECT * FROM statistics_meta",
    "statistics": _SUMS.format("statistics"),
    "statistics_short_term": _SUMS.format("statistics_short_term"),
    "states_meta": f"SELECT * FROM states_meta WHERE metadata_id IN (SELECT metadata_id {_STATES})",
    "state_attributes": f"SELECT * FROM state_attributes WHERE attributes_id IN (SELECT attributes_id {_STATES})",
    "states": f"SELECT metadata_id, state, attributes_id, last_updated_ts, last_changed_ts {_STATES}",
}


def entity_id(hass, name):
    return entities(hass, NUMBERS[name])[CASES[name].key].entity_id


async def set_prices(hass):
    assert await async_setup_component(hass, "energy", {})
    sources = [
        {
            "type": "gas",
            "stat_energy_from": entity_id(hass, name),
            "stat_cost": None,
            "entity_energy_price": None,
            "number_energy_price": PRICE,
        }
        for name, case in CASES.items()
        if case.is_priced
    ]
    await (await async_get_manager(hass)).async_update({"energy_sources": sources})


@pytest.mark.parametrize("persistent_database", [True])
async def test_record(recorded, line, hass_storage, recorder_db_url):
    hass, registry = recorded, er.async_get(recorded)
    stop = datetime.fromisoformat(STOPPED).timestamp()
    show = wire(line)
    show(0)
    with MemoryPort(line, PORT) as port:
        entry = await add_bus(hass, port)
        await wait(hass, 3 * MINUTE)
        await set_prices(hass)
        await configure(hass, "53000001", profile="sensycal_w")
        await wait(hass, 3 * MINUTE)
        for number in ("52000001", "53000001"):
            await call(hass, "import_history", number, response=True)
        renamed = entity_id(hass, "pending, renamed and in MWh")
        registry.async_update_entity_options(
            renamed, "sensor", {"unit_of_measurement": "MWh"}
        )
        registry.async_update_entity(renamed, new_entity_id="sensor.cellar")
        for poll in range(1, 8):
            await wait(hass, stop - (7.5 - poll) * HOUR - time.time())
            show(poll)
        get_instance(hass).async_adjust_statistics(
            entity_id(hass, "adjusted by its owner"),
            datetime.fromisoformat("2026-03-10 12:00+00:00"),
            100,
            "kWh",
        )
        await wait(hass, stop - time.time())

        # Home Assistant does not unload its entries as it stops.
        path = recorder_db_url.removeprefix("sqlite:///")
        with closing(sqlite3.connect(path)) as database:
            database.row_factory = sqlite3.Row
            times = {"compiled": stop // HOUR * HOUR}
            tables = {
                table: [dict(row) for row in database.execute(query, times)]
                for table, query in TABLES.items()
            }
        files = {
            key: file
            for key, file in hass_storage.items()
            if key.startswith(("mbus", "energy", "core.config_entries"))
        }
        # The harness keeps the registries from writing what they hand to their stores.
        for each in (registry, dr.async_get(hass)):
            store = each._store
            files[store.key] = {
                "version": store.version,
                "minor_version": store.minor_version,
                "key": store.key,
                "data": json.loads(json_dumps(each._data_to_save())),
            }
        for name, data in (("storage", files), ("database", tables)):
            Path(__file__).with_name(f"{name}.json").write_text(dumps(data) + "\n")
        await hass.config_entries.async_unload(entry.entry_id)
