"""Sensors: a meter's readings, and how its polling goes."""

from collections.abc import Callable, Container, Hashable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, override

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import MAX_LENGTH_STATE_STATE, EntityCategory, UnitOfTime
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.typing import StateType
from homeassistant.util import dt as dt_util

from ..coordinator import MbusConfigEntry, MbusCoordinator
from ..entity import MbusEntity, async_add_meter_entities
from ..models import Level, Reading
from ..models.faults import find_record
from ..protocol import Quantity, json_value
from . import classes

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class MbusSensorDescription(SensorEntityDescription):
    """A sensor about the meter, which exists from the time that it has a value."""

    value_fn: Callable[[MbusCoordinator], datetime | int | str | None]
    needs_meter: bool = False
    entity_category: EntityCategory = EntityCategory.DIAGNOSTIC


def _last_read(coordinator: MbusCoordinator) -> datetime | None:
    read_at = coordinator.memory.state.read_at
    return None if read_at is None else dt_util.utc_from_timestamp(read_at)


def _clock_drift(coordinator: MbusCoordinator) -> int | None:
    """Return the minutes that the meter's clock is ahead."""
    state = coordinator.memory.state
    for telegrams, at in ((state.short, state.read_at), (state.full, state.full_at)):
        record = find_record(telegrams, Quantity.DATE_TIME)
        if at and record and isinstance(record.value, datetime):
            local = dt_util.as_local(dt_util.utc_from_timestamp(at))
            minute = local.replace(tzinfo=None, second=0, microsecond=0)
            return (record.value - minute) // timedelta(minutes=1)
    return None


def _past_events(coordinator: MbusCoordinator) -> str | None:
    profile, texts = coordinator.profile, coordinator.texts
    if (events := profile.past_events(coordinator.state.full)) is None:
        return None
    words = ", ".join(texts.fault(profile, key) for key in sorted(events))
    return words[:MAX_LENGTH_STATE_STATE] or texts.common("no_events")


DESCRIPTIONS = (
    MbusSensorDescription(
        key="past_events",
        translation_key="past_events",
        needs_meter=True,
        value_fn=_past_events,
    ),
    MbusSensorDescription(
        key="last_read",
        translation_key="last_read",
        device_class=SensorDeviceClass.TIMESTAMP,
        value_fn=_last_read,
    ),
    MbusSensorDescription(
        key="reads_left",
        translation_key="reads_left",
        state_class=SensorStateClass.MEASUREMENT,
        value_fn=lambda coordinator: coordinator.access.reads_left,
    ),
    MbusSensorDescription(
        key="clock_drift",
        translation_key="clock_drift",
        device_class=SensorDeviceClass.DURATION,
        native_unit_of_measurement=UnitOfTime.MINUTES,
        suggested_display_precision=0,
        needs_meter=True,
        value_fn=_clock_drift,
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: MbusConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the sensors."""
    async_add_meter_entities(entry, async_add_entities, _sensors)


def _sensors(
    coordinator: MbusCoordinator, added: Container[str]
) -> Iterator[MbusEntity]:
    for key, reading in coordinator.data.items():
        if key not in added:
            yield MbusReadingSensor(coordinator, reading)
    for description in DESCRIPTIONS:
        if (
            description.key not in added
            and description.value_fn(coordinator) is not None
        ):
            yield MbusStatusSensor(coordinator, description)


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
        self._attr_device_class = classes.device_class(reading)
        self._attr_native_unit_of_measurement = reading.unit and str(reading.unit)
        self._attr_suggested_display_precision = classes.precision(reading)
        self._attr_entity_registry_enabled_default = reading.is_enabled
        if reading.level is not Level.MAIN:
            self._attr_entity_category = EntityCategory.DIAGNOSTIC

    @property
    @override
    def traits(self) -> tuple[Hashable, ...]:
        """Add the unit and the type of value."""
        return (*super().traits, self.native_unit_of_measurement, self._last.shape)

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
    def state_class(self) -> SensorStateClass | None:
        """Return the state class, which changes if a counter shows that it is a balance."""
        return classes.state_class(self._reading or self._last)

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


class MbusStatusSensor(MbusEntity, SensorEntity):
    """A value about the meter."""

    entity_description: MbusSensorDescription

    def __init__(
        self, coordinator: MbusCoordinator, description: MbusSensorDescription
    ) -> None:
        """Set up the sensor."""
        super().__init__(coordinator, description.key)
        self.entity_description = description

    @property
    @override
    def available(self) -> bool:
        """Return True even for a silent meter, unless the value comes from it."""
        return super().available or not self.entity_description.needs_meter

    @property
    @override
    def native_value(self) -> datetime | int | str | None:
        """Return the value."""
        return self.entity_description.value_fn(self.coordinator)
