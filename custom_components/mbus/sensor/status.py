"""Sensors about a meter, and how its polling goes."""

from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import override

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import EntityCategory, UnitOfTime
from homeassistant.util import dt as dt_util

from ..coordinator import MbusCoordinator
from ..entity import MbusDescribedEntity, MbusDescription, MbusEntity
from ..models.faults import find_record
from ..protocol import Quantity


@dataclass(frozen=True, kw_only=True)
class MbusSensorDescription(MbusDescription, SensorEntityDescription):
    """A sensor about the meter, which exists from the time that it has a value."""

    value_fn: Callable[[MbusCoordinator], datetime | int | str | None]
    needs_meter: bool = False
    entity_category: EntityCategory = EntityCategory.DIAGNOSTIC


def _last_read(coordinator: MbusCoordinator) -> datetime | None:
    read_at = coordinator.state.read_at
    return None if read_at is None else dt_util.utc_from_timestamp(read_at)


def _clock_drift(coordinator: MbusCoordinator) -> int | None:
    """Return the minutes that the meter's clock is ahead."""
    state = coordinator.state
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
    return texts.faults(profile, events) or texts.common("no_events")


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
        # It would put a line in Activity at every poll.
        entity_registry_enabled_default=False,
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
        entity_registry_enabled_default=False,
        needs_meter=True,
        value_fn=_clock_drift,
    ),
)


def status_sensors(
    coordinator: MbusCoordinator, added: Container[str]
) -> Iterator[MbusEntity]:
    """Yield the sensors that have come to have a value."""
    for description in DESCRIPTIONS:
        if (
            description.key not in added
            and description.value_fn(coordinator) is not None
        ):
            yield MbusStatusSensor(coordinator, description)


class MbusStatusSensor(MbusDescribedEntity, SensorEntity):
    """A value about the meter."""

    entity_description: MbusSensorDescription

    @property
    @override
    def native_value(self) -> datetime | int | str | None:
        """Return the value."""
        return self.entity_description.value_fn(self.coordinator)
