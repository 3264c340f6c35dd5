"""Puts faults and silences into Activity, in words."""

from collections.abc import Callable

from homeassistant.components.logbook.const import (
    LOGBOOK_ENTRY_ICON,
    LOGBOOK_ENTRY_MESSAGE,
    LOGBOOK_ENTRY_NAME,
)
from homeassistant.const import CONF_TYPE
from homeassistant.core import Event, HomeAssistant, callback

from .const import DOMAIN
from .health.notices import EVENT_NOTICE, Change, common_text

_ICONS = {
    Change.FAULT_RAISED: "mdi:alert-circle",
    Change.FAULT_CLEARED: "mdi:check-circle",
    Change.METER_SILENT: "mdi:sleep",
}


@callback
def async_describe_events(
    hass: HomeAssistant,
    async_describe_event: Callable[[str, str, Callable[[Event], dict[str, str]]], None],
) -> None:
    """Describe the integration's event."""

    @callback
    def describe(event: Event) -> dict[str, str]:
        change, words = event.data[CONF_TYPE], event.data["description"]
        return {
            LOGBOOK_ENTRY_NAME: event.data["meter"],
            LOGBOOK_ENTRY_MESSAGE: common_text(hass, f"activity_{change}", words),
            LOGBOOK_ENTRY_ICON: _ICONS[change],
        }

    async_describe_event(DOMAIN, EVENT_NOTICE, describe)
