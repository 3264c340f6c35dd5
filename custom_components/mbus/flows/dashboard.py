"""Says which sensor of a new meter goes where in the Energy dashboard."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from homeassistant.components.sensor import SensorDeviceClass

from ..messages.texts import Texts, escaped
from ..models import Level, Reading, Utility
from ..sensor.classes import device_class

# The dashboard has no source for heat, but the one for gas takes energy.
_PLACES: dict[tuple[SensorDeviceClass | None, Utility | None], str] = {
    (SensorDeviceClass.ENERGY, Utility.ELECTRICITY): "grid",
    (SensorDeviceClass.ENERGY, Utility.HEAT): "gas",
    (SensorDeviceClass.ENERGY, Utility.GAS): "gas",
    (SensorDeviceClass.GAS, Utility.GAS): "gas",
    (SensorDeviceClass.WATER, Utility.WATER): "water",
}
_ORDER = ("grid", "export", "gas", "water")
_MOST_NAMES = 3

type Sources = Mapping[str, list[Reading]]
"""By place in the dashboard: the counters of one meter that belong there."""


def sources(readings: Iterable[Reading]) -> Sources:
    """Return a meter's counters for the dashboard."""
    found = defaultdict[str, list[Reading]](list)
    for each in readings:
        is_main = each.role.is_counter and each.level is Level.MAIN and each.is_enabled
        if is_main and (place := _PLACES.get((device_class(each), each.utility))):
            is_export = place == "grid" and each.is_a("backward")
            found["export" if is_export else place].append(each)
    # A tariff or a phase beside its sum would be counted twice.
    return {
        place: [
            each
            for each in counters
            if len(each.details) == min(len(other.details) for other in counters)
        ]
        for place, counters in found.items()
    }


def advice(meters: Iterable[tuple[str, Sources]], texts: Texts) -> str:
    """Return a Markdown list for meters, each with its name: a line a kind of sensor."""
    names = {place: defaultdict[str, list[str]](list) for place in _ORDER}
    for name, places in meters:
        for place, counters in places.items():
            for counter in counters:
                names[place][texts.reading(counter)].append(name)
    lines = [
        texts.get(
            "common.dashboard_line",
            place=texts.common(f"dashboard_{place}"),
            sensor=escaped(sensor),
            meters=_some(owners, texts),
        )
        for place, sensors in names.items()
        for sensor, owners in sensors.items()
    ]
    return "\n".join(f"- {line}" for line in lines) or texts.common("dashboard_none")


def _some(names: list[str], texts: Texts) -> str:
    shown = ", ".join(map(escaped, names[:_MOST_NAMES]))
    others = len(names) - _MOST_NAMES
    return f"{shown} {texts.common('and_more', others)}" if others > 0 else shown
