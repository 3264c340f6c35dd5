"""The sensor that says a meter's faults in words."""

from collections.abc import Container, Iterator
from typing import override

from homeassistant.components.sensor import SensorEntity

from ..coordinator import MbusCoordinator
from ..entity import MbusEntity

_KEY = "active_faults"


def fault_sensors(
    coordinator: MbusCoordinator, added: Container[str]
) -> Iterator[MbusEntity]:
    """Give the sensor, which every meter has."""
    if _KEY not in added:
        yield MbusActiveFaultsSensor(coordinator, _KEY)


class MbusActiveFaultsSensor(MbusEntity, SensorEntity):
    """The faults that stand now, or that there is none."""

    _attr_translation_key = _KEY

    @property
    @override
    def native_value(self) -> str | None:
        """Return the words, once the meter has been read."""
        coordinator = self.coordinator
        texts, state = coordinator.texts, coordinator.state
        if not state.latest:
            return None
        return texts.faults(coordinator.profile, state.faults) or texts.common(
            "no_fault"
        )
