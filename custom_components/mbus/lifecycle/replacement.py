"""Puts a successor in a meter's place, under the same device and entities.

The subentry is changed, and the meter is then started anew, as after a restart. So the
one path that hands its totals over is also the one that runs after a crash.
"""

from dataclasses import replace

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_platform import async_get_platforms

from ..const import DOMAIN
from ..coordinator import MbusCoordinator, MbusData
from ..entity import MbusEntity, async_find_sensor
from ..messages.issues import async_delete_issues
from ..meter.access import Access
from ..meter.config import MeterConfig, address_key
from ..meter.replacement import Replacement
from ..meter.totals import DISPLAY
from ..storage.profiles import async_catalog
from .removal import async_release


@callback
def async_record_replacement(
    hass: HomeAssistant,
    entry: ConfigEntry,
    subentry: ConfigSubentry,
    replacement: Replacement,
) -> None:
    """Change the subentry, and remove the successor's own if it has been added as new."""
    old, key = MeterConfig.from_data(subentry.data), address_key(replacement.target)
    successor = MeterConfig.for_target(replacement.target)
    for other in list(entry.subentries.values()):
        if other is not subentry and other.unique_id == key:
            successor = MeterConfig.from_data(other.data)
            hass.config_entries.async_remove_subentry(entry, other.subentry_id)
    config = replace(
        successor, identity=old.identity, replacements=(*old.replacements, replacement)
    )
    title, numbers = subentry.title, (old.target.number, replacement.target.number)
    if numbers[0] and numbers[1]:
        title = title.replace(numbers[0], numbers[1])
    hass.config_entries.async_update_subentry(
        entry, subentry, data=config.as_data(), title=title, unique_id=key
    )


def is_replaced(coordinator: MbusCoordinator) -> bool:
    """Return whether a meter that runs is no longer the one that its subentry names."""
    recorded = coordinator.subentry.data.get("replacements", ())
    return len(recorded) != len(coordinator.config.replacements)


async def async_retire(
    hass: HomeAssistant, bus: MbusData, coordinator: MbusCoordinator
) -> None:
    """Stop a replaced meter, and leave its file and registry entries to its successor."""
    await coordinator.async_shutdown()
    await coordinator.poller.wait_closed()
    async_delete_issues(hass, coordinator.subentry.subentry_id)
    for platform in async_get_platforms(hass, DOMAIN):
        for entity in list(platform.entities.values()):
            if isinstance(entity, MbusEntity) and entity.coordinator is coordinator:
                await entity.async_remove()
    _async_free_display_units(hass, coordinator)
    config, store = coordinator.config, coordinator.store
    is_apart = address_key(config.target) != coordinator.subentry.unique_id
    if is_apart and not store.schedule.has_failed:
        profile = coordinator.profile
        await async_release(Access(bus.master, bus.ledgers, store, config, profile))
    await store.async_close()
    del bus.coordinators[coordinator.subentry.subentry_id]


@callback
def _async_free_display_units(hass: HomeAssistant, meter: MbusCoordinator) -> None:
    """Keep Home Assistant from converting the new display to the old one's unit."""
    registry, identity = er.async_get(hass), meter.config.identity
    for key in meter.state.counters.totals:
        if entity_id := async_find_sensor(hass, identity, key + DISPLAY):
            registry.async_update_entity(entity_id, unit_of_measurement=None)


@callback
def async_settle_replacements(coordinator: MbusCoordinator) -> bool:
    """Bring a meter's file and its subentry into step. Return whether it can start."""
    hass, memory = coordinator.hass, coordinator.memory
    recorded, done = coordinator.config.replacements, list(memory.replacements)
    if len(done) > len(recorded):
        # Home Assistant went down before it wrote the subentry.
        for each in done[len(recorded) :]:
            async_record_replacement(
                hass, coordinator.config_entry, coordinator.subentry, each
            )
        return False
    for each in recorded[len(done) :]:
        memory.replace_meter(each, async_catalog(hass))
        coordinator.store.async_save(at_once=True)
    return True
