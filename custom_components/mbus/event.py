"""The event entity that announces a meter's faults, each exactly once."""

from collections.abc import Container, Iterator
from typing import override

from homeassistant.components.event import EventEntity
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.start import async_at_started

from .coordinator import MbusConfigEntry, MbusCoordinator
from .entity import MbusEntity, async_add_meter_entities

PARALLEL_UPDATES = 0

EVENT_FAULT_RAISED = "fault_raised"
EVENT_FAULT_CLEARED = "fault_cleared"

_KEY = "fault"


async def async_setup_entry(
    hass: HomeAssistant,
    entry: MbusConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the event entities."""
    async_add_meter_entities(entry, async_add_entities, _events)


def _events(
    coordinator: MbusCoordinator, added: Container[str]
) -> Iterator[MbusEntity]:
    if _KEY not in added:
        yield MbusFaultEvent(coordinator, _KEY)


class MbusFaultEvent(MbusEntity, EventEntity):
    """Fires when a fault begins and when it ends."""

    _attr_translation_key = _KEY
    _attr_event_types = [EVENT_FAULT_RAISED, EVENT_FAULT_CLEARED]  # noqa: RUF012
    _audible = False

    @property
    @override
    def available(self) -> bool:
        """Return True, since automations ignore an event that ends an outage."""
        return True

    @override
    async def async_added_to_hass(self) -> None:
        """Announce nothing before automations are armed and the first state is written."""
        await super().async_added_to_hass()
        self.async_on_remove(async_at_started(self.hass, self._async_started))

    @callback
    def _async_started(self, hass: HomeAssistant) -> None:
        self.async_on_remove(hass.loop.call_soon(self._async_become_audible).cancel)

    @callback
    def _async_become_audible(self) -> None:
        self._audible = True
        self._handle_coordinator_update()

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        coordinator = self.coordinator
        announced, active = (
            coordinator.memory.announced,
            coordinator.memory.state.faults,
        )
        if not self._audible or self.hass.is_stopping or announced == active:
            return
        for event_type, keys in (
            (EVENT_FAULT_CLEARED, announced - active),
            (EVENT_FAULT_RAISED, active - announced),
        ):
            for key in sorted(keys):
                description = coordinator.texts.fault(coordinator.profile, key)
                self._trigger_event(
                    event_type, {"fault": key, "description": description}
                )
                self.async_write_ha_state()
        coordinator.memory.announced = set(active)
        coordinator.store.async_save(at_once=True)
