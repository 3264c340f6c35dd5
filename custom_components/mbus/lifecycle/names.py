"""Keeps a meter to one name, whether its device or its subentry is renamed."""

from collections.abc import Iterator

from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryChange,
    ConfigSubentry,
)
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ..const import DOMAIN


@callback
def async_keep_names(hass: HomeAssistant) -> None:
    """Let the name that was given last stand in both places."""
    registry = dr.async_get(hass)

    def differing(
        entry: ConfigEntry,
    ) -> Iterator[tuple[dr.DeviceEntry, ConfigSubentry]]:
        for device in dr.async_entries_for_config_entry(registry, entry.entry_id):
            subentry = entry.subentries.get(device.config_subentry_id or "")
            if subentry and device.name_by_user not in (None, "", subentry.title):
                yield device, subentry

    is_adopting = False

    @callback
    def adopt_device_names(
        _event: Event[dr.EventDeviceRegistryUpdatedData] | None,
    ) -> None:
        nonlocal is_adopting
        is_adopting = True
        try:
            for entry in hass.config_entries.async_entries(DOMAIN):
                for device, subentry in differing(entry):
                    hass.config_entries.async_update_subentry(
                        entry, subentry, title=str(device.name_by_user)
                    )
        finally:
            is_adopting = False

    @callback
    def adopt_titles(change: ConfigEntryChange, entry: ConfigEntry) -> None:
        if entry.domain == DOMAIN and not is_adopting:
            for device, subentry in differing(entry):
                registry.async_update_device(
                    device.id, name=subentry.title, name_by_user=None
                )

    adopt_device_names(None)
    hass.bus.async_listen(
        dr.EVENT_DEVICE_REGISTRY_UPDATED, adopt_device_names, _is_renaming
    )
    async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, adopt_titles)


@callback
def _is_renaming(data: dr.EventDeviceRegistryUpdatedData) -> bool:
    return data["action"] == "update" and "name_by_user" in data["changes"]
