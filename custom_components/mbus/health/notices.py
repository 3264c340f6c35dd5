"""What is announced of a meter: to the triggers, to Activity and to its event entity."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from homeassistant.const import ATTR_DEVICE_ID, CONF_TYPE, Platform
from homeassistant.core import Context, CoreState, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.translation import async_get_cached_translations
from homeassistant.util.signal_type import SignalType

from ..const import DOMAIN

EVENT_NOTICE = f"{DOMAIN}_event"
SIGNAL_NOTICE: SignalType[Notice, dict[str, Any]] = SignalType(f"{DOMAIN}_notice")


class Change(StrEnum):
    """The keys of the triggers, and the types of the events."""

    FAULT_RAISED = "fault_raised"
    FAULT_CLEARED = "fault_cleared"
    METER_SILENT = "meter_silent"


# The platform and key of the entity that shows a change.
_ENTITIES = {
    Change.FAULT_RAISED: (Platform.EVENT, "fault"),
    Change.FAULT_CLEARED: (Platform.EVENT, "fault"),
    Change.METER_SILENT: (Platform.BINARY_SENSOR, "problem"),
}


@dataclass(frozen=True, slots=True)
class Notice:
    """One change in one meter."""

    change: Change
    description: str
    fault: str | None = None
    silent_for: float = 0
    """A silence is announced as it begins, and after each time that a trigger asks for."""
    context: Context = field(default_factory=Context)


def common_text(hass: HomeAssistant, key: str, value: str = "") -> str:
    """Return a text in Home Assistant's language, also while no bus is loaded."""
    texts = async_get_cached_translations(hass, hass.config.language, "common", DOMAIN)
    return texts.get(f"component.{DOMAIN}.common.{key}", key).format(value=value)


def is_heard(hass: HomeAssistant) -> bool:
    """Return whether automations are armed."""
    return hass.state is CoreState.running


@callback
def async_announce(hass: HomeAssistant, device_id: str, notice: Notice) -> None:
    """Run the triggers that watch a meter, and put a line in Activity."""
    if (device := dr.async_get(hass).async_get(device_id)) is None:
        return
    platform, key = _ENTITIES[notice.change]
    identity = dict(device.identifiers)[DOMAIN]
    data = {
        ATTR_DEVICE_ID: device_id,
        "meter": device.name_by_user or device.name,
        "description": notice.description,
        **({"fault": notice.fault} if notice.fault else {}),
    }
    if not notice.silent_for:
        event = {CONF_TYPE: notice.change.value, **data}
        hass.bus.async_fire(EVENT_NOTICE, event, context=notice.context)
    entity_id = er.async_get(hass).async_get_entity_id(
        platform, DOMAIN, f"{identity}-{key}"
    )
    async_dispatcher_send(hass, SIGNAL_NOTICE, notice, data | {"entity_id": entity_id})
