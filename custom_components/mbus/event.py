"""The event entity that shows a meter's faults as they begin and end."""

from collections.abc import Container, Iterator
from functools import partial
from typing import override

from homeassistant.components.event import EventEntity
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import MbusConfigEntry, MbusCoordinator
from .entity import MbusEntity
from .health.notices import Change, Notice
from .lifecycle import async_add_meter_entities

PARALLEL_UPDATES = 0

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
    _attr_event_types = [Change.FAULT_RAISED.value, Change.FAULT_CLEARED.value]  # noqa: RUF012

    @property
    @override
    def available(self) -> bool:
        """Return True, since automations ignore an event that ends an outage."""
        return True

    @override
    async def async_added_to_hass(self) -> None:
        """Fire nothing before the first state is written, which automations ignore."""
        await super().async_added_to_hass()
        show_with = self.coordinator.health.faults.async_show_with
        self.async_on_remove(self.hass.loop.call_soon(show_with, self._show).cancel)
        self.async_on_remove(partial(show_with, None))

    @callback
    def _show(self, notice: Notice) -> None:
        self._trigger_event(
            notice.change.value,
            {"fault": notice.fault, "description": notice.description},
        )
        self.async_write_ha_state()

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        """Do nothing: a read changes this entity only through a notice."""
