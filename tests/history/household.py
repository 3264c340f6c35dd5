"""What a household does with its statistics: a price, a purge, days without a value."""

from contextlib import asynccontextmanager
import time

from homeassistant.components.energy.data import async_get_manager
from homeassistant.setup import async_setup_component

from ..home import DAY, HOUR, MINUTE, entities, wait
from ..recorder import rows_of

PRICE = 0.10


def source(hass, number, key="energy"):
    return entities(hass, number)[key].entity_id


async def set_price(hass, *numbers, key="energy"):
    """Make these meters the Energy dashboard's sources."""
    assert await async_setup_component(hass, "energy", {})
    sources = [
        {
            "type": "gas" if key == "energy" else "water",
            "stat_energy_from": source(hass, number, key),
            "stat_cost": None,
            "entity_energy_price": None,
            "number_energy_price": PRICE,
        }
        for number in numbers
    ]
    await (await async_get_manager(hass)).async_update({"energy_sources": sources})
    await hass.async_block_till_done()


async def booked(hass, number, key="energy"):
    """Return the use and the cost that the dashboard shows for all time."""
    entity_id = source(hass, number, key)
    months = [await rows_of(hass, entity_id + end, "month") for end in ("", "_cost")]
    return tuple(
        round(sum(row["change"] for row in each.values()), 6) for each in months
    )


def with_cost(use):
    return use, round(use * PRICE, 6)


async def half_past(hass):
    """Wait until half past: the last hour is compiled, and this one's poll is over."""
    await wait(hass, (30 * MINUTE - time.time() - 1) % HOUR + 1)


async def skip_days(hass, freezer, days):
    """Pass days in which the sensors have no value, and purge as every night does."""
    await wait(hass, (30 * MINUTE - time.time() + 1) % HOUR)
    freezer.tick(days * DAY - HOUR)
    await wait(hass, 10 * MINUTE)
    await hass.services.async_call("recorder", "purge", {}, blocking=True)
    await half_past(hass)


@asynccontextmanager
async def switched_off(hass, entry):
    """Stop as the host does. The recorder later takes the last states to have lasted."""
    states = [
        each
        for each in hass.states.async_all("sensor")
        if not each.entity_id.endswith("_cost")
    ]
    await hass.config_entries.async_unload(entry.entry_id)
    for each in states:
        hass.states.async_set(each.entity_id, each.state, each.attributes)
    yield
    for each in states:
        hass.states.async_remove(each.entity_id)
    await hass.config_entries.async_setup(entry.entry_id)
    await hass.async_block_till_done()
