"""Gathers a meter's past values for each sensor that has statistics."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from decimal import Decimal

from homeassistant.components.recorder.entity_options import is_entity_recorded
from homeassistant.const import Platform
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..coordinator import MbusCoordinator
from ..models import PastTotal
from ..models.faults import find_record
from ..protocol import Quantity, convert
from .database import Past
from .hours import closing_hour
from .series import Point

# A clock drifts by minutes a year, and may be set to another time zone.
_CLOCK_TOLERANCE = timedelta(days=2)


def stored_totals(coordinator: MbusCoordinator) -> Iterator[PastTotal]:
    """Yield the dated values of the meter's full read-out."""
    for each in coordinator.data.values():
        if each.past_of and each.stored_at and isinstance(each.value, Decimal):
            yield PastTotal(each.past_of, each.stored_at, each.value, each.unit)


def pasts_of(
    coordinator: MbusCoordinator, totals: Iterable[PastTotal]
) -> dict[str, Past]:
    """Return by key the past of each counter that is shown and recorded."""
    points = defaultdict[str, list[Point]](list)
    for key, at, value, unit in totals:
        counter = coordinator.data.get(key)
        if counter and (native := convert(value, unit, counter.unit)) is not None:
            points[key].append(Point(closing_hour(at), float(native)))
    return {
        key: Past(entity_id, counter.unit and str(counter.unit), each, float(present))
        for key, each in points.items()
        if (counter := coordinator.data[key]).role.is_counter
        and isinstance(present := counter.value, Decimal)
        and (entity_id := _recorded_sensor(coordinator, key))
    }


def is_clock_wrong(coordinator: MbusCoordinator, pasts: Iterable[Past]) -> bool:
    """Return whether the meter's dates would put its use into the wrong months."""
    state = coordinator.memory.state
    read_at = dt_util.utc_from_timestamp(state.read_at or 0)
    clock = find_record(state.latest, Quantity.DATE_TIME)
    if clock and isinstance(clock.value, datetime):
        local = dt_util.as_local(read_at).replace(tzinfo=None)
        return abs(clock.value - local) > _CLOCK_TOLERANCE
    return any(_runs_into(past, read_at + _CLOCK_TOLERANCE) for past in pasts)


def _runs_into(past: Past, future: datetime) -> bool:
    """Whether the newest value is dated ahead, and is no stand-in for a due date to come."""
    reached = [point for point in past.points if 0 < point.value <= past.present]
    newest = max(reached, key=lambda point: (point.value, -point.hour), default=None)
    return newest is not None and newest.hour > future.timestamp()


def _recorded_sensor(coordinator: MbusCoordinator, key: str) -> str | None:
    hass = coordinator.hass
    entity_id = er.async_get(hass).async_get_entity_id(
        Platform.SENSOR, DOMAIN, f"{coordinator.config.identity}-{key}"
    )
    if entity_id and hass.states.get(entity_id) and is_entity_recorded(hass, entity_id):
        return entity_id
    return None
