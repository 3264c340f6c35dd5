"""Binary sensors: whether a meter has any fault, each documented one, and the bus."""

from collections.abc import Container, Iterator
from typing import Any, override

from homeassistant.components.binary_sensor import (
    BinarySensorEntity,
    BinarySensorEntityDescription,
)
from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass
from homeassistant.const import EntityCategory, Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import DOMAIN
from .coordinator import MbusConfigEntry, MbusCoordinator
from .entity import MbusBusEntity, MbusEntity, async_registered_keys
from .health.kinds import Kind, kind_of
from .lifecycle import async_add_meter_entities
from .models import Fault
from .models.wording import code_suffix

PARALLEL_UPDATES = 0

_PROBLEM = "problem"
_FAULT = "fault-"

_CONNECTION = BinarySensorEntityDescription(
    key="connection",
    translation_key="connection",
    device_class=BinarySensorDeviceClass.CONNECTIVITY,
    entity_category=EntityCategory.DIAGNOSTIC,
)
_ANY_FAULT = BinarySensorEntityDescription(
    key=_FAULT,
    device_class=BinarySensorDeviceClass.PROBLEM,
    entity_category=EntityCategory.DIAGNOSTIC,
    # Each would be a tile on the Maintenance dashboard.
    entity_registry_enabled_default=False,
)
_FAULT_OF_KIND: dict[Kind | None, BinarySensorEntityDescription] = {
    # Given an area, Home Assistant's moisture triggers pass over diagnostic entities.
    Kind.LEAK: BinarySensorEntityDescription(
        key=_FAULT,
        device_class=BinarySensorDeviceClass.MOISTURE,
    ),
    Kind.BATTERY: BinarySensorEntityDescription(
        key=_FAULT,
        device_class=BinarySensorDeviceClass.BATTERY,
        entity_category=EntityCategory.DIAGNOSTIC,
    ),
}


async def async_setup_entry(
    hass: HomeAssistant,
    entry: MbusConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the binary sensors."""
    async_add_entities([MbusConnectionSensor(entry, _CONNECTION)])
    async_add_meter_entities(entry, async_add_entities, _binary_sensors)


def _binary_sensors(
    coordinator: MbusCoordinator, added: Container[str]
) -> Iterator[MbusEntity]:
    if _PROBLEM not in added:
        yield MbusProblemSensor(coordinator)
    profile, latest = coordinator.profile, coordinator.state.latest
    # Several bits or codes can stand for one fault.
    faults = {fault.key: fault for fault in reversed(list(profile.faults.values()))}
    if not added and not coordinator.has_chosen_profile:
        # An automation may watch one that an earlier profile had.
        known = async_registered_keys(coordinator, Platform.BINARY_SENSOR)
        keys = (key.removeprefix(_FAULT) for key in known if key.startswith(_FAULT))
        for key in keys:
            yield MbusFaultSensor(coordinator, faults.pop(key, Fault(key)))
    waiting = [each for each in faults.values() if _FAULT + each.key not in added]
    # Some meters never send the field, and these would be unknown for good.
    if waiting and (not latest or profile.reports_faults(latest)):
        for fault in waiting:
            yield MbusFaultSensor(coordinator, fault)


class MbusConnectionSensor(MbusBusEntity, BinarySensorEntity):
    """On while the bus's port can be opened."""

    @property
    @override
    def is_on(self) -> bool:
        """Return whether the bus is connected."""
        return self.entry.runtime_data.health.watch.is_connected


class MbusProblemSensor(MbusEntity, BinarySensorEntity):
    """On while the meter has any fault."""

    _attr_device_class = BinarySensorDeviceClass.PROBLEM
    _attr_translation_key = _PROBLEM

    def __init__(self, coordinator: MbusCoordinator) -> None:
        """Set up the sensor."""
        super().__init__(coordinator, _PROBLEM)

    @property
    @override
    def is_on(self) -> bool | None:
        """Return whether there is a fault, once the meter has been read."""
        state = self.coordinator.state
        return bool(state.faults) if state.latest else None

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        """Return the faults by key and in words, and the header's status byte."""
        coordinator = self.coordinator
        state = coordinator.state
        faults = sorted(state.faults)
        events = coordinator.profile.past_events(state.full)
        return {
            **({} if events is None else {"past_events": sorted(events)}),
            "faults": faults,
            "descriptions": [
                coordinator.texts.fault(coordinator.profile, key) for key in faults
            ],
            "status": state.latest[0].status if state.latest else None,
        }


class MbusFaultSensor(MbusEntity, BinarySensorEntity):
    """On while the meter has one documented fault."""

    is_spare = True

    def __init__(self, coordinator: MbusCoordinator, fault: Fault) -> None:
        """Name the sensor after the fault and its code on the display."""
        super().__init__(coordinator, _FAULT + fault.key)
        self._fault = fault.key
        self.entity_description = self._description()
        texts, profile = coordinator.texts, coordinator.profile
        if fault.key not in profile.plain_names and texts.has(
            f"entity.binary_sensor.{fault.key}.name"
        ):
            self._attr_translation_key = fault.key
            self._attr_translation_placeholders = {"details": code_suffix(fault)}
        else:
            self._attr_name = texts.fault(profile, fault.key)

    def _description(self) -> BinarySensorEntityDescription:
        """Go by the kind of fault, unless automations know the sensor as a problem."""
        registry = er.async_get(self.coordinator.hass)
        entity_id = registry.async_get_entity_id(
            Platform.BINARY_SENSOR, DOMAIN, str(self.unique_id)
        )
        known = registry.async_get(entity_id) if entity_id else None
        if known and known.original_device_class == _ANY_FAULT.device_class:
            return _ANY_FAULT
        return _FAULT_OF_KIND.get(kind_of(self._fault), _ANY_FAULT)

    @property
    @override
    def is_on(self) -> bool | None:
        """Return whether the fault is active, if the meter would say so."""
        state = self.coordinator.state
        if self._fault in state.faults:
            return True
        return False if self.coordinator.profile.reports_faults(state.latest) else None
