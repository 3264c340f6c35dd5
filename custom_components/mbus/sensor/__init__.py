"""Sensors: a meter's readings and faults, and how it and its bus are polled."""

from collections.abc import Container, Iterator

from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from ..coordinator import MbusConfigEntry, MbusCoordinator
from ..entity import MbusEntity
from ..lifecycle import async_add_meter_entities
from .bus import bus_sensors
from .faults import fault_sensors
from .readings import reading_sensors
from .status import status_sensors

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: MbusConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the sensors."""
    async_add_entities(bus_sensors(entry))
    async_add_meter_entities(entry, async_add_entities, _sensors)


def _sensors(
    coordinator: MbusCoordinator, added: Container[str]
) -> Iterator[MbusEntity]:
    yield from reading_sensors(coordinator, added)
    yield from fault_sensors(coordinator, added)
    yield from status_sensors(coordinator, added)
