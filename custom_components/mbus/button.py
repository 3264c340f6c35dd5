"""The button that sets a meter's clock."""

from collections.abc import Container, Iterator
from typing import override

from homeassistant.components.button import ButtonEntity
from homeassistant.const import ATTR_DEVICE_ID, EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import DOMAIN
from .coordinator import MbusConfigEntry, MbusCoordinator
from .entity import MbusEntity, async_add_meter_entities
from .models.faults import find_record
from .protocol import Quantity

# The bus takes commands in turn by itself.
PARALLEL_UPDATES = 0

SET_CLOCK = "set_clock"


async def async_setup_entry(
    hass: HomeAssistant,
    entry: MbusConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up a button for each meter that has a clock."""
    async_add_meter_entities(entry, async_add_entities, _buttons)


def _buttons(
    coordinator: MbusCoordinator, added: Container[str]
) -> Iterator[MbusEntity]:
    if SET_CLOCK not in added and (
        SET_CLOCK in coordinator.profile.operations
        or find_record(coordinator.memory.state.full, Quantity.DATE_TIME)
    ):
        yield MbusClockButton(coordinator, SET_CLOCK)


class MbusClockButton(MbusEntity, ButtonEntity):
    """Sets the meter's clock to Home Assistant's local time."""

    _attr_entity_category = EntityCategory.CONFIG
    _attr_translation_key = SET_CLOCK

    @override
    async def async_press(self) -> None:
        """Call the action as whoever pressed: any user may press, but few may write."""
        await self.hass.services.async_call(
            DOMAIN,
            SET_CLOCK,
            {ATTR_DEVICE_ID: self.coordinator.device_id},
            blocking=True,
            context=self._context,
        )
