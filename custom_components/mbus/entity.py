"""The bases of our entities, and how a meter's follow its records and its profile."""

from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import override

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.helpers.entity import Entity, EntityDescription
from homeassistant.helpers.entity_platform import (
    AddConfigEntryEntitiesCallback,
    EntityPlatform,
    async_get_current_platform,
)
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .const import DOMAIN
from .coordinator import MbusConfigEntry, MbusCoordinator
from .meter.totals import DISPLAY
from .models import Profile, Reading

type EntityFactory = Callable[[MbusCoordinator, Container[str]], Iterable[MbusEntity]]
"""Gives the entities that a meter should have, but for those with these keys."""


class MbusBusEntity(Entity):
    """An entity of the bus itself."""

    _attr_has_entity_name = True
    _attr_should_poll = False

    def __init__(self, entry: MbusConfigEntry, description: EntityDescription) -> None:
        """Identify the entity by its bus and its description's key."""
        self.entry = entry
        self.entity_description = description
        self._attr_unique_id = f"{entry.entry_id}-{description.key}"
        self._attr_device_info = dr.DeviceInfo(identifiers={(DOMAIN, entry.entry_id)})

    @override
    async def async_added_to_hass(self) -> None:
        """Follow the bus's health."""
        health = self.entry.runtime_data.health
        self.async_on_remove(health.async_add_listener(self.async_write_ha_state))


class MbusEntity(CoordinatorEntity[MbusCoordinator]):
    """An entity of one meter."""

    _attr_has_entity_name = True

    def __init__(
        self, coordinator: MbusCoordinator, key: str, former_keys: Sequence[str] = ()
    ) -> None:
        """Identify the entity by its meter and a key, or the one that it once had."""
        super().__init__(coordinator)
        self.key = key
        if former_keys:
            known = async_registered_keys(coordinator, Platform.SENSOR)
            key = next((each for each in (key, *former_keys) if each in known), key)
        self.registered_key = key
        self._attr_unique_id = f"{coordinator.config.identity}-{key}"
        self._attr_device_info = coordinator.device_info

    @property
    def traits(self) -> tuple[Hashable, ...]:
        """What is fixed when the entity is made, so that a change needs a new one."""
        return (
            self.translation_key or getattr(self, "_attr_name", None),
            *self.translation_placeholders.values(),
            self.device_class,
            self.entity_category,
        )


@callback
def async_registered_keys(coordinator: MbusCoordinator, domain: str) -> set[str]:
    """Return the keys of the entities that a meter has, or has had."""
    prefix = f"{coordinator.config.identity}-"
    return {
        known.unique_id.removeprefix(prefix)
        for known in _async_registered(coordinator, domain)
    }


@callback
def async_sensor_id(coordinator: MbusCoordinator, reading: Reading) -> str | None:
    """Return the entity id of a reading's sensor, under whichever key that was made."""
    hass, identity = coordinator.hass, coordinator.config.identity
    return async_find_sensor(hass, identity, reading.key, *reading.former_keys)


@callback
def async_find_sensor(hass: HomeAssistant, identity: str, *keys: str) -> str | None:
    """Return the entity id of a meter's sensor with the first of these keys that has one."""
    find = er.async_get(hass).async_get_entity_id
    found = (find(Platform.SENSOR, DOMAIN, f"{identity}-{key}") for key in keys)
    return next(filter(None, found), None)


@callback
def _async_registered(
    coordinator: MbusCoordinator, domain: str
) -> list[er.RegistryEntry]:
    entries = er.async_entries_for_device(
        er.async_get(coordinator.hass),
        str(coordinator.device_id),
        include_disabled_entities=True,
    )
    ours = (domain, coordinator.config_entry.entry_id)
    return [each for each in entries if (each.domain, each.config_entry_id) == ours]


@callback
def async_add_meter_entities(
    entry: MbusConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
    factory: EntityFactory,
) -> None:
    """Add each meter's entities as it starts, and more as its records appear."""
    platform = async_get_current_platform()

    @callback
    def follow(coordinator: MbusCoordinator) -> None:
        entities = _MeterEntities(coordinator, platform, async_add_entities, factory)
        coordinator.async_add_listener(entities.async_update)

    entry.runtime_data.followers.append(follow)


@dataclass(slots=True)
class _MeterEntities:
    """One meter's entities on one platform."""

    coordinator: MbusCoordinator
    platform: EntityPlatform
    add: AddConfigEntryEntitiesCallback
    factory: EntityFactory
    profile: Profile | None = None
    looks: int = 0
    added: dict[str, int] = field(default_factory=dict)
    """The hash of each one's traits: disabled entities are not kept in memory."""

    @callback
    def async_update(self) -> None:
        coordinator = self.coordinator
        if coordinator.access.is_closed or coordinator.device_id is None:
            return
        if self.profile is coordinator.profile and self.looks == coordinator.looks:
            self._async_add(list(self.factory(coordinator, self.added)))
            return
        self.profile, self.looks = coordinator.profile, coordinator.looks
        wanted = list(self.factory(coordinator, ()))
        self._async_follow_profile(wanted)
        self._async_add(
            [each for each in wanted if self.added.get(each.key) != hash(each.traits)]
        )

    @callback
    def _async_add(self, entities: list[MbusEntity]) -> None:
        coordinator = self.coordinator
        outdated = {each.unique_id for each in entities if each.key in self.added}
        # One that takes over a former key's unique id replaces that key's entity.
        for each in entities:
            if each.registered_key != each.key:
                self.added.pop(each.registered_key, None)
                outdated.add(each.unique_id)
        self.added |= {each.key: hash(each.traits) for each in entities}
        if outdated:
            coordinator.config_entry.async_create_task(
                coordinator.hass, self._async_replace(outdated, entities)
            )
        elif entities:
            self.add(entities, config_subentry_id=coordinator.subentry.subentry_id)

    async def _async_replace(
        self, outdated: Container[str | None], entities: list[MbusEntity]
    ) -> None:
        for old in list(self.platform.entities.values()):
            if old.unique_id in outdated:
                # Forced, or it would show as unavailable in between.
                await old.async_remove(force_remove=True)
        if not self.coordinator.access.is_closed:
            self.add(entities, config_subentry_id=self.coordinator.subentry.subentry_id)

    @callback
    def _async_follow_profile(self, entities: list[MbusEntity]) -> None:
        """Enable what used to be minor or unused. Nothing is ever disabled.

        What the profile lacks is removed only if the owner has just chosen it, and
        even then a sensor that is in use stays, for the sake of its history.
        """
        coordinator, entry = self.coordinator, self.coordinator.config_entry
        registry = er.async_get(coordinator.hass)
        wanted = {entity.unique_id: entity for entity in entities}
        if coordinator.has_chosen_profile:
            for key in self.added.keys() - {entity.key for entity in entities}:
                del self.added[key]
        for known in _async_registered(coordinator, self.platform.domain):
            key = known.unique_id.removeprefix(f"{coordinator.config.identity}-")
            total = coordinator.state.counters.totals.get(key.removesuffix(DISPLAY))
            if key.endswith(DISPLAY) and total and not total.has_own_way:
                # The step that brought this sensor has proved false.
                registry.async_remove(known.entity_id)
                self.added.pop(key, None)
            elif (entity := wanted.get(known.unique_id)) is None:
                is_in_use = known.domain == Platform.SENSOR and not known.disabled
                if coordinator.has_chosen_profile and not is_in_use:
                    registry.async_remove(known.entity_id)
            elif (
                entity.entity_registry_enabled_default
                and known.disabled_by is er.RegistryEntryDisabler.INTEGRATION
                and not entry.pref_disable_new_entities
            ):
                _async_enable(registry, known.entity_id)
                self.added.pop(entity.key, None)


@callback
def _async_enable(registry: er.EntityRegistry, entity_id: str) -> None:
    """Enable an entity that we are about to add.

    Home Assistant reloads the whole bus for that, unless the entry had disabled it.
    """
    for disabled_by in (er.RegistryEntryDisabler.CONFIG_ENTRY, None):
        registry.async_update_entity(entity_id, disabled_by=disabled_by)
