"""What a user does and sees in Home Assistant."""

import asyncio
import logging

from homeassistant.config_entries import SOURCE_RECONFIGURE, SOURCE_USER
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers import device_registry as dr, entity_registry as er

DOMAIN = "mbus"
MINUTE = 60
HOUR = 3600
DAY = 86400


async def wait(hass, seconds=10):
    """Let virtual time pass."""
    await asyncio.sleep(seconds)
    await hass.async_block_till_done()


async def submit(manager, result, user_input=None):
    """Send a form, and sit out the progress bar if one follows."""
    result = await manager.async_configure(result["flow_id"], user_input)
    while result["type"] is FlowResultType.SHOW_PROGRESS:
        await asyncio.sleep(0.5)
        result = await manager.async_configure(result["flow_id"])
    return result


async def enter_port(hass, url, **fields):
    """Start the config flow, and return what follows its first form."""
    flows = hass.config_entries.flow
    form = await flows.async_init(DOMAIN, context={"source": SOURCE_USER})
    return await submit(flows, form, {"device": url, **fields})


async def add_bus(hass, port, *meters):
    """Wire up meters, accept every default, and wait for the first polls."""
    port.line.meters.extend(meters)
    form = await enter_port(hass, port.url)
    assert form["step_id"] == "meters", form
    entry = (await submit(hass.config_entries.flow, form, {}))["result"]
    await wait(hass)
    return entry


async def add_meter(hass, entry, way, user_input):
    """Choose "Add meter", and return what follows the form of `search` or `address`."""
    flows = hass.config_entries.subentries
    menu = await flows.async_init(
        (entry.entry_id, "meter"), context={"source": SOURCE_USER}
    )
    form = await submit(flows, menu, {"next_step_id": way})
    if form["type"] is FlowResultType.ABORT:
        return form
    return await submit(flows, form, user_input)


async def open_settings(hass, number, **naming):
    """Choose "Change meter", give a name or a profile, and return the second form."""
    meter = device(hass, number)
    flows = hass.config_entries.subentries
    form = await flows.async_init(
        (meter.config_entry_id, "meter"),
        context={"source": SOURCE_RECONFIGURE, "subentry_id": meter.config_subentry_id},
    )
    return await submit(flows, form, naming)


async def configure(hass, number, *, profile=None, name=None, **settings):
    """Change a meter, and return the flow's last result."""
    naming = {"profile": profile, "name": name}
    form = await open_settings(hass, number, **{k: v for k, v in naming.items() if v})
    result = await submit(hass.config_entries.subentries, form, settings)
    await wait(hass)
    return result


async def find_successor(hass, number, address=None):
    """Choose "Replace meter", and return what follows the search or the address."""
    flows = hass.config_entries.subentries
    menu = await open_settings(hass, number, replace=True)
    way = "search" if address is None else "address"
    form = await submit(flows, menu, {"next_step_id": way})
    return await submit(flows, form, {} if address is None else {"address": address})


async def replace_meter(hass, number, address=None, **readings):
    """Replace a meter by the one that is offered, and return the flow's last result."""
    flows = hass.config_entries.subentries
    form = await submit(flows, await find_successor(hass, number, address), {})
    result = await submit(flows, form, readings)
    await wait(hass)
    return result


async def restart(hass, entry, downtime=0):
    """Set the bus up again from nothing but what it has stored."""
    await hass.config_entries.async_unload(entry.entry_id)
    await wait(hass, downtime + 1)
    hass.data.pop("mbus_ledgers", None)
    await hass.config_entries.async_setup(entry.entry_id)
    await hass.async_block_till_done()


def logged_warnings(caplog):
    """Return warnings and worse, but for those that any custom integration brings."""
    return [
        record.getMessage()
        for record in caplog.records
        if record.levelno >= logging.WARNING
        and record.name not in ("homeassistant.loader", "aiohttp_fast_zlib")
    ]


def device(hass, number):
    """Return the device of the meter with this number, or None."""
    registry = dr.async_get(hass)
    return next(
        (
            each
            for entry in hass.config_entries.async_entries(DOMAIN)
            for each in dr.async_entries_for_config_entry(registry, entry.entry_id)
            if each.serial_number == number
        ),
        None,
    )


def entities(hass, number):
    """Return a meter's registry entries by the key that ends their unique id."""
    found = er.async_entries_for_device(
        er.async_get(hass), device(hass, number).id, include_disabled_entities=True
    )
    return {each.unique_id.partition("-")[2]: each for each in found}


def state(hass, number, key):
    """Return the state of a meter's entity."""
    return hass.states.get(entities(hass, number)[key].entity_id)


async def call(hass, action, number, /, *, response=False, context=None, **fields):
    """Call an action on a meter."""
    return await hass.services.async_call(
        DOMAIN,
        action,
        {"device_id": device(hass, number).id, **fields},
        blocking=True,
        context=context,
        return_response=response,
    )
