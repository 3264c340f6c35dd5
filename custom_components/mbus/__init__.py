"""Wired M-Bus (EN 13757) meters: one config entry a bus, one subentry a meter."""

import asyncio
from functools import partial

from homeassistant.const import (
    CONF_DEVICE,
    EVENT_HOMEASSISTANT_STOP,
    EVENT_RECORDER_5MIN_STATISTICS_GENERATED,
    Platform,
)
from homeassistant.core import Event, HomeAssistant
from homeassistant.exceptions import ConfigEntryNotReady
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.device_registry import AnyDeviceEntry
from homeassistant.helpers.typing import ConfigType

from .bus import Master, PortError
from .const import DOMAIN, LOGGER
from .coordinator import MbusConfigEntry, MbusCoordinator, MbusData, meter_configs
from .flows.found import FIRST_TELEGRAMS
from .history import async_track_history
from .history.corrections import async_apply_corrections
from .history.recorder_queue import async_let_recorder_catch_up
from .messages.errors import translated
from .messages.issues import async_delete_issues
from .messages.texts import Texts
from .meter.config import MeterConfig
from .services import async_setup_services
from .storage.meter import MeterStore
from .storage.reads import async_get_ledgers

PLATFORMS = [Platform.BINARY_SENSOR, Platform.BUTTON, Platform.EVENT, Platform.SENSOR]

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register the actions."""
    async_setup_services(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: MbusConfigEntry) -> bool:
    """Open the port, and leave the meters to start in the background."""
    ledgers, texts = await async_get_ledgers(hass), await Texts.async_load(hass)
    master = Master(entry.data[CONF_DEVICE])
    try:
        await master.open()
    except PortError as error:
        raise translated(ConfigEntryNotReady, error) from error
    entry.async_on_unload(master.close)

    bus = entry.runtime_data = MbusData(master, ledgers, texts)
    for subentry_id, subentry in entry.subentries.items():
        bus.coordinators[subentry_id] = MbusCoordinator(hass, entry, subentry)
    entry.async_on_unload(entry.add_update_listener(_async_entry_updated))
    entry.async_on_unload(
        hass.bus.async_listen(
            EVENT_RECORDER_5MIN_STATISTICS_GENERATED,
            partial(_async_statistics_compiled, hass, bus),
        )
    )
    entry.async_on_unload(
        hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, partial(_async_stop, bus))
    )

    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    for coordinator in bus.coordinators.values():
        async_track_history(coordinator)
    entry.async_create_task(hass, _async_start_meters(hass, bus))
    return True


async def async_unload_entry(hass: HomeAssistant, entry: MbusConfigEntry) -> bool:
    """Stop polling, and store or, for a removed meter, delete what is known."""
    bus = entry.runtime_data
    await _async_stop(bus)
    unloaded = await hass.config_entries.async_unload_platforms(entry, PLATFORMS)
    for subentry_id, coordinator in bus.coordinators.items():
        if subentry_id in entry.subentries:
            await coordinator.store.async_close()
        else:
            await coordinator.store.async_remove()
            async_delete_issues(hass, subentry_id)
    return unloaded


async def async_remove_entry(hass: HomeAssistant, entry: MbusConfigEntry) -> None:
    """Delete the bus's files and issues."""
    for owner_id in (entry.entry_id, *entry.subentries):
        async_delete_issues(hass, owner_id)
    for config in meter_configs(entry):
        await MeterStore(hass, config.identity).async_remove()


async def async_remove_config_entry_device(
    hass: HomeAssistant, entry: MbusConfigEntry, device: AnyDeviceEntry
) -> bool:
    """Remove the meter with its device."""
    if device.config_subentry_id:
        hass.config_entries.async_remove_subentry(entry, device.config_subentry_id)
    return True


async def _async_start_meters(hass: HomeAssistant, bus: MbusData) -> None:
    """Start one meter after the other, so that a large bus never holds the loop."""
    found = hass.data.get(FIRST_TELEGRAMS, {})
    for coordinator in bus.coordinators.values():
        if bus.stopping:
            return
        try:
            await coordinator.async_start(found.pop(coordinator.config.identity, None))
        except Exception:  # noqa: BLE001 - one meter's file must not keep the others down.
            LOGGER.exception("%s could not be started", coordinator.name)
        await asyncio.sleep(0)
        await async_let_recorder_catch_up(hass)


async def _async_stop(bus: MbusData, _event: Event | None = None) -> None:
    bus.stopping = True
    for coordinator in bus.coordinators.values():
        await coordinator.async_shutdown()
        # A read that is cut off here may leave something to put back in its meter.
        if coordinator.memory.notes:
            coordinator.store.async_save()


async def _async_statistics_compiled(
    hass: HomeAssistant, bus: MbusData, _event: Event
) -> None:
    for coordinator in bus.coordinators.values():
        if coordinator.memory.corrections:
            await async_apply_corrections(
                hass, coordinator.config.identity, coordinator.store
            )


async def _async_entry_updated(hass: HomeAssistant, entry: MbusConfigEntry) -> None:
    """Reload, unless the running bus already is what the entry says."""
    bus = entry.runtime_data
    running = {key: (each.name, each.config) for key, each in bus.coordinators.items()}
    wanted = {
        key: (each.title, MeterConfig.from_data(each.data))
        for key, each in entry.subentries.items()
    }
    if not bus.stopping and (bus.master.url, running) != (
        entry.data[CONF_DEVICE],
        wanted,
    ):
        bus.stopping = True
        hass.config_entries.async_schedule_reload(entry.entry_id)
