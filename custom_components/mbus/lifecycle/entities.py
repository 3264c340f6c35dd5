"""Keeps a meter's entities in step with its records and its profile."""

from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, field

from homeassistant.const import Platform
from homeassistant.core import callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_platform import (
    AddConfigEntryEntitiesCallback,
    EntityPlatform,
    async_get_current_platform,
)

from ..coordinator import MbusConfigEntry, MbusCoordinator
from ..entity import MbusEntity, async_registered_entries, async_registered_keys
from ..meter.totals import DISPLAY
from ..models import Profile

# Home Assistant takes some 5 kB for each entity, even a disabled one.
LARGE_BUS = 100

type EntityFactory = Callable[[MbusCoordinator, Container[str]], Iterable[MbusEntity]]
"""Gives the entities that a meter should have, but for those with these keys."""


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
        self._async_remove_false_displays()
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
        if entities and len(coordinator.config_entry.subentries) > LARGE_BUS:
            known = async_registered_keys(coordinator, self.platform.domain)
            entities = [
                each
                for each in entities
                if each.entity_registry_enabled_default
                or not each.is_spare
                or each.registered_key in known
            ]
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
    def _async_remove_false_displays(self) -> None:
        """Remove each display's sensor that was brought by a step that has proved false."""
        coordinator = self.coordinator
        registry = er.async_get(coordinator.hass)
        for known in async_registered_entries(coordinator, self.platform.domain):
            key = known.unique_id.removeprefix(f"{coordinator.config.identity}-")
            total = coordinator.state.counters.totals.get(key.removesuffix(DISPLAY))
            if key.endswith(DISPLAY) and total and not total.has_own_way:
                registry.async_remove(known.entity_id)
                self.added.pop(key, None)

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
        for known in async_registered_entries(coordinator, self.platform.domain):
            if (entity := wanted.get(known.unique_id)) is None:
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
