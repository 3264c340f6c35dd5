"""Buttons that read a meter, import its history and set its clock."""

from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass
from typing import override

from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.const import ATTR_DEVICE_ID, EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import DOMAIN
from .coordinator import MbusConfigEntry, MbusCoordinator
from .entity import MbusDescribedEntity, MbusDescription, MbusEntity
from .lifecycle import async_add_meter_entities
from .models.faults import find_record
from .protocol import Quantity

# The bus takes commands in turn by itself.
PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class MbusButtonDescription(MbusDescription, ButtonEntityDescription):
    """A button that calls one of our actions on its meter."""

    action: str
    exists_fn: Callable[[MbusCoordinator], bool] = lambda _: True


def _has_clock(coordinator: MbusCoordinator) -> bool:
    return "set_clock" in coordinator.profile.operations or bool(
        find_record(coordinator.state.full, Quantity.DATE_TIME)
    )


# Each has a category, so that pressing all buttons of an area costs no meter a read.
DESCRIPTIONS = (
    MbusButtonDescription(
        key="read_now",
        translation_key="read_now",
        entity_category=EntityCategory.DIAGNOSTIC,
        action="read_meter",
        # It is how an owner finds out that the wiring is mended.
        needs_meter=False,
    ),
    MbusButtonDescription(
        key="import_history",
        translation_key="import_history",
        entity_category=EntityCategory.CONFIG,
        action="import_history",
        exists_fn=lambda coordinator: coordinator.profile.has_deep_memory,
    ),
    MbusButtonDescription(
        key="set_clock",
        translation_key="set_clock",
        entity_category=EntityCategory.CONFIG,
        entity_registry_enabled_default=False,
        action="set_clock",
        exists_fn=_has_clock,
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: MbusConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the buttons."""
    async_add_meter_entities(entry, async_add_entities, _buttons)


def _buttons(
    coordinator: MbusCoordinator, added: Container[str]
) -> Iterator[MbusEntity]:
    for description in DESCRIPTIONS:
        if description.key not in added and description.exists_fn(coordinator):
            yield MbusButton(coordinator, description)


class MbusButton(MbusDescribedEntity, ButtonEntity):
    """Calls an action, which keeps to the meter's gap and allowance."""

    entity_description: MbusButtonDescription

    @override
    async def async_press(self) -> None:
        """Call the action as whoever pressed: any user may press, but few may write."""
        description = self.entity_description
        response = await self.hass.services.async_call(
            DOMAIN,
            description.action,
            {ATTR_DEVICE_ID: self.coordinator.device_id},
            blocking=True,
            context=self._context,
            return_response=True,
        )
        # Nobody sees a button's response, which may say why no history was found.
        if reason := (response or {}).get("reason"):
            raise HomeAssistantError(
                translation_domain=DOMAIN,
                translation_key=f"history_{reason}",
                translation_placeholders={"name": self.coordinator.name},
            )
