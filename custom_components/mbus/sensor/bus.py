"""The sensors of the bus itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, override

from homeassistant.components.sensor import (
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import PERCENTAGE, EntityCategory

from ..coordinator import MbusConfigEntry, MbusData
from ..entity import MbusBusEntity


@dataclass(frozen=True, kw_only=True)
class MbusBusSensorDescription(SensorEntityDescription):
    """A figure about all meters of a bus."""

    value_fn: Callable[[MbusData], float | None]
    attributes_fn: Callable[[MbusConfigEntry], dict[str, Any]] = lambda _: {}
    entity_category: EntityCategory = EntityCategory.DIAGNOSTIC
    state_class: SensorStateClass = SensorStateClass.MEASUREMENT


def _meters_answering(bus: MbusData) -> int:
    if not bus.health.watch.is_connected:
        return 0
    return sum(
        each.last_update_success
        and each.state.read_at is not None
        and not each.poller.is_paused
        for each in bus.coordinators.values()
    )


DESCRIPTIONS = (
    MbusBusSensorDescription(
        key="meters_answering",
        translation_key="meters_answering",
        value_fn=_meters_answering,
        attributes_fn=lambda entry: {"meters": len(entry.subentries)},
    ),
    MbusBusSensorDescription(
        key="failed_reads",
        translation_key="failed_reads",
        native_unit_of_measurement=PERCENTAGE,
        suggested_display_precision=0,
        value_fn=lambda bus: bus.health.failed_share,
    ),
)


def bus_sensors(entry: MbusConfigEntry) -> list[SensorEntity]:
    """Return the bus's sensors."""
    return [MbusBusSensor(entry, description) for description in DESCRIPTIONS]


class MbusBusSensor(MbusBusEntity, SensorEntity):
    """A figure about the bus."""

    entity_description: MbusBusSensorDescription

    @property
    @override
    def native_value(self) -> float | None:
        """Return the figure."""
        return self.entity_description.value_fn(self.entry.runtime_data)

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        """Return what the figure is out of."""
        return self.entity_description.attributes_fn(self.entry)
