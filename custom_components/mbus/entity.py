"""The base of a meter's entities, and how they come to be added."""

from collections.abc import Callable, Container, Iterable
from functools import partial

from homeassistant.core import callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity_platform import (
    AddConfigEntryEntitiesCallback,
    async_get_current_platform,
)
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .const import DOMAIN
from .coordinator import MbusConfigEntry, MbusCoordinator

type EntityFactory = Callable[[MbusCoordinator, Container[str]], Iterable[MbusEntity]]
"""Gives the entities that a meter should have, but for those with these keys."""


class MbusEntity(CoordinatorEntity[MbusCoordinator]):
    """An entity of one meter."""

    _attr_has_entity_name = True

    def __init__(self, coordinator: MbusCoordinator, key: str) -> None:
        """Identify the entity by its meter and a key."""
        super().__init__(coordinator)
        identity = coordinator.config.identity
        self.key = key
        self._attr_unique_id = f"{identity}-{key}"
        self._attr_device_info = DeviceInfo(identifiers={(DOMAIN, identity)})


@callback
def async_add_meter_entities(
    entry: MbusConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
    factory: EntityFactory,
) -> None:
    """Add each meter's entities as it starts, and more as its records appear."""
    domain = async_get_current_platform().domain

    @callback
    def add_new(coordinator: MbusCoordinator, added: set[str]) -> None:
        if entry.runtime_data.stopping:
            return
        if entities := list(factory(coordinator, added)):
            for entity in entities:
                added.add(entity.key)
                _async_follow_profile(er.async_get(coordinator.hass), domain, entity)
            async_add_entities(
                entities, config_subentry_id=coordinator.subentry.subentry_id
            )

    for coordinator in entry.runtime_data.coordinators.values():
        listener = partial(add_new, coordinator, set())
        entry.async_on_unload(coordinator.async_add_listener(listener))


@callback
def _async_follow_profile(
    registry: er.EntityRegistry, domain: str, entity: MbusEntity
) -> None:
    """Enable an entity that only an earlier profile had taken for a minor one."""
    if (
        entity.entity_registry_enabled_default
        and (
            entity_id := registry.async_get_entity_id(
                domain, DOMAIN, str(entity.unique_id)
            )
        )
        and registry.entities[entity_id].disabled_by
        is er.RegistryEntryDisabler.INTEGRATION
        and not entity.coordinator.config_entry.pref_disable_new_entities
    ):
        registry.async_update_entity(entity_id, disabled_by=None)
