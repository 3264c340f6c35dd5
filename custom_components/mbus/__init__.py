"""Wired M-Bus (EN 13757) meters: one config entry a bus, one subentry a meter."""

from functools import partial

from homeassistant.const import CONF_DEVICE, EVENT_HOMEASSISTANT_STOP, Platform
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryNotReady, HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.device_registry import AnyDeviceEntry
from homeassistant.helpers.typing import ConfigType

from .bus import Master, PortError
from .const import DOMAIN
from .coordinator import MbusConfigEntry, MbusData
from .health.bus import BusHealth
from .health.cautions import async_show_cautions
from .health.silence import async_get_silences
from .history import async_track_history
from .lifecycle import (
    async_follow_entry,
    async_keep_names,
    async_remove_meters,
    async_stop_bus,
    async_unload_meters,
    async_watch_entries,
)
from .messages.errors import translated
from .messages.texts import Texts
from .services import async_setup_services
from .storage.profiles import async_delete_file_issues, async_load_catalog
from .storage.reads import async_get_ledgers

PLATFORMS = [Platform.BINARY_SENSOR, Platform.BUTTON, Platform.EVENT, Platform.SENSOR]

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register the actions, and watch for meters that are removed or renamed."""
    async_setup_services(hass)
    async_watch_entries(hass)
    async_keep_names(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: MbusConfigEntry) -> bool:
    """Open the port, and leave the meters to start in the background."""
    ledgers, texts = await async_get_ledgers(hass), await Texts.async_load(hass)
    silences = await async_get_silences(hass)
    await async_load_catalog(hass)
    master = Master(entry.data[CONF_DEVICE])
    entry.async_on_unload(master.shut_down)
    try:
        await master.open()
    except PortError as error:
        silences.async_note_set_up(entry, has_failed=True)
        raise translated(ConfigEntryNotReady, error) from error
    silences.async_note_set_up(entry, has_failed=False)

    health = BusHealth(hass, entry, master, texts.common("bus_model"))
    entry.async_on_unload(health.watch.stop)
    bus = entry.runtime_data = MbusData(master, ledgers, texts, health, silences)
    entry.async_on_unload(
        hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, partial(async_stop_bus, bus))
    )
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    async_track_history(hass, entry)
    bus.followers.append(async_show_cautions)
    entry.async_on_unload(entry.add_update_listener(async_follow_entry))
    entry.async_create_task(hass, async_follow_entry(hass, entry))
    return True


async def async_unload_entry(hass: HomeAssistant, entry: MbusConfigEntry) -> bool:
    """Stop polling, and store what is known."""
    await async_stop_bus(entry.runtime_data)
    unloaded = await hass.config_entries.async_unload_platforms(entry, PLATFORMS)
    await async_unload_meters(hass, entry)
    return unloaded


async def async_remove_entry(hass: HomeAssistant, entry: MbusConfigEntry) -> None:
    """Put back what was changed in the bus's meters, and delete its files and issues."""
    await async_remove_meters(hass, entry)
    if all(each is entry for each in hass.config_entries.async_entries(DOMAIN)):
        async_delete_file_issues(hass)


async def async_remove_config_entry_device(
    hass: HomeAssistant, entry: MbusConfigEntry, device: AnyDeviceEntry
) -> bool:
    """Remove the meter with its device."""
    if not device.config_subentry_id:
        raise HomeAssistantError(
            translation_domain=DOMAIN,
            translation_key="bus_not_deletable",
            translation_placeholders={"name": entry.title},
        )
    hass.config_entries.async_remove_subentry(entry, device.config_subentry_id)
    return True
