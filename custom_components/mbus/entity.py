"""The base of a meter's entities, and how they come to be added."""

from collections.abc import Callable, Container, Iterable
from functools import partial

from homeassistant.core import callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_platform import (
    AddConfigEntryEntitiesCallback,
    async_get_current_platform,
)
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .coordinator import MbusConfigEntry, MbusCoordinator

type EntityFactory = Callable[[MbusCoordinator, Container[str]], Iterable[MbusEntity]]
"""Gives the entities that a meter should have, but for those with these keys."""


class MbusEntity(CoordinatorEntity[MbusCoordinator]):
    """An entity of one meter."""

    _attr_has_entity_name = True

    def __init__(self, coordinator: MbusCoordinator, key: str) -> None:
        """Identify the entity by its meter and a key."""
        super().__init__(coordinator)
        self.key = key
        self._attr_unique_id = f"{coordinator.config.identity}-{key}"
        self._attr_device_info = coordinator.device_info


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
        if entry.runtime_data.stopping or coordinator.device_id is None:
            return
        entities = list(factory(coordinator, added))
        if coordinator.has_new_profile:
            _async_follow_profile(coordinator, domain, entities)
        if entities:
            added.update(entity.key for entity in entities)
            async_add_entities(
                entities, config_subentry_id=coordinator.subentry.subentry_id
            )

    for coordinator in entry.runtime_data.coordinators.values():
        listener = partial(add_new, coordinator, set())
        entry.async_on_unload(coordinator.async_add_listener(listener))


@callback
def _async_follow_profile(
    coordinator: MbusCoordinator, domain: str, entities: list[MbusEntity]
) -> None:
    """Remove what only the old profile had, and enable what it took for minor."""
    registry, entry = er.async_get(coordinator.hass), coordinator.config_entry
    wanted = {entity.unique_id: entity for entity in entities}
    for known in er.async_entries_for_device(
        registry, str(coordinator.device_id), include_disabled_entities=True
    ):
        if (known.domain, known.config_entry_id) != (domain, entry.entry_id):
            continue
        if (entity := wanted.get(known.unique_id)) is None:
            registry.async_remove(known.entity_id)
        elif (
            entity.entity_registry_enabled_default
            and known.disabled_by is er.RegistryEntryDisabler.INTEGRATION
            and not entry.pref_disable_new_entities
        ):
            registry.async_update_entity(known.entity_id, disabled_by=None)
