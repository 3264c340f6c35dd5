"""Starts, changes and stops the meters of a bus that is loaded."""

import asyncio

from homeassistant.const import CONF_DEVICE
from homeassistant.core import Event, HomeAssistant
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN, LOGGER
from ..coordinator import MbusConfigEntry, MbusCoordinator, MbusData
from ..history.recorder_queue import async_let_recorder_catch_up
from ..meter.access import Access
from ..protocol import Telegram
from .removal import async_forget, async_release
from .replacement import async_retire, async_settle_replacements, is_replaced

FIRST_TELEGRAMS: HassKey[dict[str, tuple[float, Telegram]]] = HassKey(f"{DOMAIN}_found")
"""What each new meter told the search and when, which spares it a read at set-up."""


async def async_follow_entry(hass: HomeAssistant, entry: MbusConfigEntry) -> None:
    """Make the running bus what its entry says. Only another port needs a reload."""
    bus = entry.runtime_data
    if not bus.stopping and bus.master.url != entry.data[CONF_DEVICE]:
        bus.stopping = True
        hass.config_entries.async_schedule_reload(entry.entry_id)
        return
    bus.health.async_update_device()
    gone = [
        each
        for key, each in bus.coordinators.items()
        if key not in entry.subentries or is_replaced(each)
    ]
    # Not in line with other changes: a large bus takes a while to start.
    for coordinator in gone:
        await coordinator.async_shutdown()
    async with bus.changing:
        for key, coordinator in list(bus.coordinators.items()):
            if bus.stopping:
                return
            if key not in entry.subentries:
                await _async_remove(hass, bus, coordinator)
            elif is_replaced(coordinator):
                await async_retire(hass, bus, coordinator)
            else:
                coordinator.async_follow_subentry()
        for key in list(entry.subentries):
            if bus.stopping:
                return
            if key not in bus.coordinators and key in entry.subentries:
                await _async_start(hass, entry, key)
        bus.health.async_show()


async def _async_start(hass: HomeAssistant, entry: MbusConfigEntry, key: str) -> None:
    bus, subentry = entry.runtime_data, entry.subentries[key]
    try:
        coordinator = bus.coordinators[key] = MbusCoordinator(hass, entry, subentry)
        for follower in bus.followers:
            follower(coordinator)
        await coordinator.store.async_load()
        if async_settle_replacements(coordinator):
            found = hass.data.get(FIRST_TELEGRAMS, {})
            coordinator.async_start(found.pop(coordinator.config.identity, None))
    except Exception:  # noqa: BLE001 - one meter must not keep the others down.
        LOGGER.exception("%s could not be started", subentry.title)
    # One meter after the other, so that a large bus never holds the loop.
    await asyncio.sleep(0)
    await async_let_recorder_catch_up(hass)


async def _async_remove(
    hass: HomeAssistant, bus: MbusData, coordinator: MbusCoordinator
) -> None:
    await coordinator.async_shutdown()
    await coordinator.poller.wait_closed()
    # The meter's own access is closed by now.
    store, config, profile = coordinator.store, coordinator.config, coordinator.profile
    await async_release(Access(bus.master, bus.ledgers, store, config, profile))
    await async_forget(hass, coordinator.subentry.subentry_id, coordinator.store)
    del bus.coordinators[coordinator.subentry.subentry_id]


async def async_stop_bus(bus: MbusData, _event: Event | None = None) -> None:
    """End all polls and actions, and close the port for good."""
    bus.stopping = True
    bus.health.watch.stop()
    for coordinator in list(bus.coordinators.values()):
        await coordinator.async_shutdown()
    await bus.master.shut_down()


async def async_unload_meters(hass: HomeAssistant, entry: MbusConfigEntry) -> None:
    """Store what is known of each meter, or delete it if the meter has been removed."""
    bus = entry.runtime_data
    async with bus.changing:
        for key, coordinator in list(bus.coordinators.items()):
            await coordinator.poller.wait_closed()
            await coordinator.store.async_close()
            del bus.coordinators[key]
            if key not in entry.subentries:
                await async_forget(hass, key, coordinator.store)
