"""Sensors for the values that a meter sends."""

from collections.abc import Container, Hashable, Iterator
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, override

from homeassistant.components.sensor import SensorEntity
from homeassistant.const import MAX_LENGTH_STATE_STATE, EntityCategory
from homeassistant.helpers.typing import StateType
from homeassistant.util import dt as dt_util

from ..coordinator import MbusCoordinator
from ..entity import MbusEntity
from ..models import Level, Reading, Role
from ..protocol import json_value
from . import classes

_ARCHIVE = ("month", "yesterday")


def reading_sensors(
    coordinator: MbusCoordinator, added: Container[str]
) -> Iterator[MbusEntity]:
    """Yield a sensor for each reading that has none yet."""
    for key, reading in coordinator.data.items():
        if key not in added:
            yield MbusReadingSensor(coordinator, reading)


class MbusReadingSensor(MbusEntity, SensorEntity):
    """A value that the meter sends."""

    def __init__(self, coordinator: MbusCoordinator, reading: Reading) -> None:
        """Take the name, unit and classes from the first reading."""
        super().__init__(coordinator, reading.key, reading.former_keys)
        self._last = reading
        texts = coordinator.texts
        if texts.has(f"entity.sensor.{reading.name}.name"):
            self._attr_translation_key = str(reading.name)
            self._attr_translation_placeholders = {
                "details": texts.details(reading.details)
            }
        else:
            self._attr_name = texts.reading(reading)
        self._attr_state_class = classes.state_class(reading)
        self._attr_device_class = classes.device_class(reading)
        self._attr_native_unit_of_measurement = reading.unit and str(reading.unit)
        self._attr_suggested_display_precision = classes.precision(reading)
        self._attr_entity_registry_enabled_default = reading.is_enabled
        self.is_spare = reading.role is Role.INFORMATION or any(
            detail.key in _ARCHIVE for detail in reading.details
        )
        if reading.level is not Level.MAIN:
            self._attr_entity_category = EntityCategory.DIAGNOSTIC

    @property
    @override
    def traits(self) -> tuple[Hashable, ...]:
        """Add the unit, the state class and the type of value."""
        unit, shape = self.native_unit_of_measurement, self._last.shape
        return (*super().traits, unit, self.state_class, shape)

    @property
    def _reading(self) -> Reading | None:
        """The current reading, unless it is missing or of another type than before."""
        reading = self.coordinator.data.get(self.key)
        if reading is None or reading.shape is not self._last.shape:
            return None
        self._last = reading
        return reading

    @property
    @override
    def native_value(self) -> StateType | date:
        """Return the value."""
        reading = self._reading
        match value := reading.value if reading else None:
            case datetime():
                return value.replace(tzinfo=dt_util.get_default_time_zone())
            case str():
                return value[:MAX_LENGTH_STATE_STATE]
            case Decimal() | time():
                return json_value(value)
        return value

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any] | None:
        """Return the date of a stored value."""
        stored_at = self._reading and self._reading.stored_at
        return {"stored_at": stored_at.isoformat()} if stored_at else None
