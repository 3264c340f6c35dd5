"""The bases of our entities, and how to find a meter's in the registry."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import override

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.helpers.entity import Entity, EntityDescription
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .const import DOMAIN
from .coordinator import MbusConfigEntry, MbusCoordinator
from .models import Reading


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
    is_spare = False
    """Whether a large bus can do without it, if it would start disabled."""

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
            self.is_spare and self.entity_registry_enabled_default,
        )


@dataclass(frozen=True, kw_only=True)
class MbusDescription(EntityDescription):
    """An entity that any meter may have, whatever its records."""

    needs_meter: bool = True
    """False for one that is of use while the meter is silent."""


class MbusDescribedEntity(MbusEntity):
    """An entity of one meter, made from a row of a table."""

    entity_description: MbusDescription

    def __init__(
        self, coordinator: MbusCoordinator, description: MbusDescription
    ) -> None:
        """Identify the entity by its description's key."""
        super().__init__(coordinator, description.key)
        self.entity_description = description

    @property
    @override
    def available(self) -> bool:
        """Return True even for a silent meter, unless the entity needs it."""
        return super().available or not self.entity_description.needs_meter


@callback
def async_registered_keys(coordinator: MbusCoordinator, domain: str) -> set[str]:
    """Return the keys of the entities that a meter has, or has had."""
    prefix = f"{coordinator.config.identity}-"
    return {
        known.unique_id.removeprefix(prefix)
        for known in async_registered_entries(coordinator, domain)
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
def async_registered_entries(
    coordinator: MbusCoordinator, domain: str
) -> list[er.RegistryEntry]:
    """Return a meter's entities on one platform, disabled ones included."""
    entries = er.async_entries_for_device(
        er.async_get(coordinator.hass),
        str(coordinator.device_id),
        include_disabled_entities=True,
    )
    ours = (domain, coordinator.config_entry.entry_id)
    return [each for each in entries if (each.domain, each.config_entry_id) == ours]
