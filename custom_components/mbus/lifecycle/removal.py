"""Leaves nothing behind of a meter that is removed, in it or in Home Assistant."""

import asyncio
from contextlib import suppress

from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryChange,
)
from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ..bus import Master
from ..const import DOMAIN, LOGGER
from ..coordinator import MbusData
from ..messages.errors import READ_ERRORS
from ..messages.issues import async_delete_issues, async_end_silences
from ..meter.access import Access
from ..meter.config import MeterConfig
from ..models.commands import single_out
from ..models.errors import OperationError
from ..storage.meter import MeterStore
from ..storage.profiles import async_catalog
from ..storage.reads import async_get_ledgers

# The user waits for this, and what is removed has often stopped answering.
_SECONDS_FOR_A_METER = 30
_SECONDS_FOR_A_BUS = 120


async def async_release(access: Access) -> None:
    """Put back what the profile has changed in a meter, if that can be reached."""
    profile, target = access.profile, access.config.target
    if not profile.has_changed_meter:
        return
    try:
        async with asyncio.timeout(_SECONDS_FOR_A_METER), access.turn() as session:
            await single_out(session, target)
            await profile.release(session)
    except (*READ_ERRORS, OperationError, TimeoutError) as error:
        LOGGER.warning("%s is left as it was polled: %r", target.name, error)


async def async_forget(
    hass: HomeAssistant, subentry_id: str, store: MeterStore
) -> None:
    """Delete a meter's file and issues."""
    async_delete_issues(hass, subentry_id)
    await store.async_remove()


async def async_remove_meters(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Release and forget the meters of a bus that is removed, and so not loaded."""
    async_delete_issues(hass, entry.entry_id)
    configs = {
        key: MeterConfig.from_data(each.data) for key, each in entry.subentries.items()
    }
    stores = {key: MeterStore(hass, each.identity) for key, each in configs.items()}
    master, ledgers = Master(entry.data[CONF_DEVICE]), await async_get_ledgers(hass)
    # The port of a disabled bus may be in other use by now.
    if not entry.disabled_by:
        with suppress(TimeoutError):
            async with asyncio.timeout(_SECONDS_FOR_A_BUS):
                for key, config in configs.items():
                    store = stores[key]
                    await store.async_load()
                    profile = store.memory.make_profile(
                        config, async_catalog(hass), len(configs)
                    )
                    await async_release(Access(master, ledgers, store, config, profile))
    await master.shut_down()
    for key, store in stores.items():
        await async_forget(hass, key, store)


@callback
def async_watch_entries(hass: HomeAssistant) -> None:
    """Clean up after buses that are not loaded, which have no update listener."""
    known = {
        entry.entry_id: entry.subentries
        for entry in hass.config_entries.async_entries(DOMAIN)
    }

    @callback
    def changed(change: ConfigEntryChange, entry: ConfigEntry) -> None:
        if entry.domain != DOMAIN:
            return
        before = known.pop(entry.entry_id, entry.subentries)
        if change is ConfigEntryChange.REMOVED:
            return
        known[entry.entry_id] = entry.subentries
        if entry.disabled_by:
            async_end_silences(hass, entry)
        bus: MbusData | None = getattr(entry, "runtime_data", None)
        for key in before.keys() - entry.subentries.keys():
            if bus is None or key not in bus.coordinators:
                identity = MeterConfig.from_data(before[key].data).identity
                hass.async_create_task(
                    async_forget(hass, key, MeterStore(hass, identity))
                )

    async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, changed)
