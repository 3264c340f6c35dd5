"""Finds the meters that the target of an action or a trigger stands for."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import CONF_EXCLUDE, ENTITY_MATCH_ALL
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.helpers.target import (
    TargetSelection,
    async_extract_referenced_entity_ids,
)

from ..const import DOMAIN
from ..coordinator import MbusConfigEntry
from ..models.errors import InvalidRequestError


class Meter(NamedTuple):
    """A meter as Home Assistant knows it, whether or not its bus is running."""

    device: dr.DeviceEntry
    entry: MbusConfigEntry
    subentry: ConfigSubentry


@callback
def async_all_meters(hass: HomeAssistant) -> list[Meter]:
    """Return the meters of all buses, by name."""
    registry = dr.async_get(hass)
    meters = [
        Meter(device, entry, subentry)
        for entry in hass.config_entries.async_entries(DOMAIN)
        for device in dr.async_entries_for_config_entry(registry, entry.entry_id)
        if (subentry := entry.subentries.get(device.config_subentry_id or ""))
    ]
    return sorted(meters, key=lambda each: each.subentry.title.casefold())


@callback
def async_is_bus(hass: HomeAssistant, device_id: str) -> bool:
    """Return whether a device is one of our buses."""
    device = dr.async_get(hass).async_get(device_id)
    return device is not None and (DOMAIN, device.config_entry_id) in device.identifiers


@callback
def async_devices_in(
    hass: HomeAssistant,
    target: Mapping[str, Any],
    *,
    primary_entities_only: bool = False,
) -> set[str]:
    """Return the ids of the devices that a target names, or has an entity or the bus of.

    Its `exclude` block is left to the caller: core's knows nothing of buses.
    """
    selection = TargetSelection({**target, CONF_EXCLUDE: None})
    found = async_extract_referenced_entity_ids(
        hass, selection, primary_entities_only=primary_entities_only
    )
    devices, entities = dr.async_get(hass), er.async_get(hass)
    ids = set(found.referenced_devices)
    for entity_id in found.referenced | found.indirectly_referenced:
        if (entity := entities.async_get(entity_id)) and entity.device_id:
            ids.add(entity.device_id)
    # Not by its area: the master is often in the cellar, with one meter beside it.
    for named in map(devices.async_get, selection.device_ids):
        if named and async_is_bus(hass, named.id):
            on_bus = dr.async_entries_for_config_entry(devices, named.config_entry_id)
            ids.update(each.id for each in on_bus)
    return ids


@callback
def async_targeted_meters(call: ServiceCall) -> list[Meter]:
    """Return the meters of an action's target, which must have one.

    A disabled meter counts only if it is named itself.
    """
    hass, selection = call.hass, TargetSelection(call.data)
    if missing := async_extract_referenced_entity_ids(hass, selection).missing_devices:
        raise InvalidRequestError("unknown_device", id=min(missing))
    wanted = async_devices_in(hass, call.data, primary_entities_only=True)
    excluded = async_devices_in(hass, call.data.get(CONF_EXCLUDE, {}))
    is_all = ENTITY_MATCH_ALL in selection.entity_ids
    meters = [
        each
        for each in async_all_meters(hass)
        if (is_all or each.device.id in wanted)
        and each.device.id not in excluded
        and (each.device.id in selection.device_ids or not each.device.disabled)
    ]
    if not meters:
        raise InvalidRequestError("no_meter_targeted")
    return meters
