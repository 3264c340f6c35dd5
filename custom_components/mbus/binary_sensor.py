"""Binary sensors: whether a meter has any fault, and each documented one."""

from collections.abc import Container, Iterator
from typing import Any, override

from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import MbusConfigEntry, MbusCoordinator
from .entity import MbusEntity, async_add_meter_entities
from .messages.texts import code_suffix
from .models import Fault

PARALLEL_UPDATES = 0

_PROBLEM = "problem"


async def async_setup_entry(
    hass: HomeAssistant,
    entry: MbusConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the binary sensors."""
    async_add_meter_entities(entry, async_add_entities, _binary_sensors)


def _binary_sensors(
    coordinator: MbusCoordinator, added: Container[str]
) -> Iterator[MbusEntity]:
    if _PROBLEM in added:
        return
    # Several bits or codes can stand for one fault.
    faults = {
        fault.key: fault
        for fault in reversed(list(coordinator.profile.faults.values()))
    }
    yield MbusProblemSensor(coordinator)
    for fault in faults.values():
        yield MbusFaultSensor(coordinator, fault)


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
        state = self.coordinator.memory.state
        return bool(state.faults) if state.latest else None

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        """Return the faults by key and in words, and the header's status byte."""
        coordinator = self.coordinator
        state = coordinator.memory.state
        faults = sorted(state.faults)
        return {
            "faults": faults,
            "descriptions": [
                coordinator.texts.fault(coordinator.profile, key) for key in faults
            ],
            "status": state.latest[0].status if state.latest else None,
        }


class MbusFaultSensor(MbusEntity, BinarySensorEntity):
    """On while the meter has one documented fault."""

    _attr_device_class = BinarySensorDeviceClass.PROBLEM
    _attr_entity_category = EntityCategory.DIAGNOSTIC

    def __init__(self, coordinator: MbusCoordinator, fault: Fault) -> None:
        """Name the sensor after the fault and its code on the display."""
        super().__init__(coordinator, f"fault-{fault.key}")
        self._fault = fault.key
        self._attr_translation_key = fault.key
        self._attr_translation_placeholders = {"details": code_suffix(fault)}

    @property
    @override
    def is_on(self) -> bool | None:
        """Return whether the fault is active, if the meter would say so."""
        state = self.coordinator.memory.state
        if self._fault in state.faults:
            return True
        return False if self.coordinator.profile.reports_faults(state.latest) else None
