"""Writes a sensor's past into the recorder's tables.

The recorder's own import cannot do this. Its live sum goes on from the last
five-minute row, so every later row has to move by what is put before it, in the
same transaction and with no compile in between.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from homeassistant.components.recorder.const import DOMAIN as RECORDER_DOMAIN
from homeassistant.components.recorder.core import Recorder
from homeassistant.components.recorder.db_schema import (
    Statistics,
    StatisticsBase,
    StatisticsShortTerm,
)
from homeassistant.components.recorder.history import (
    get_full_significant_states_with_session,
)
from homeassistant.components.recorder.models import (
    StatisticMeanType,
    StatisticMetaData,
)
from homeassistant.components.recorder.statistics import (
    STATISTIC_UNIT_TO_UNIT_CONVERTER,
)
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.helpers.recorder import session_scope
from homeassistant.util import dt as dt_util
from sqlalchemy.orm import Query, Session

from .hours import HOUR, hour_of
from .series import Point, Row, Series, is_at_most, series_of

_PERIOD = 300


class Past(NamedTuple):
    """A sensor's past values and its present one, in the meter's unit."""

    entity_id: str
    unit: str | None
    points: Sequence[Point]
    present: float


class Outcome(NamedTuple):
    """The hours for which a sensor's statistics hold a stored value."""

    hours: list[int]
    added: int


def write_past(past: Past, now: float, recorder: Recorder) -> Outcome | None:
    """Import in the recorder's thread. Return None while no live value is recorded."""
    with session_scope(session=recorder.get_session()) as session:
        # The recorder may have yet to compile the period before this one.
        uncompiled = now - now % _PERIOD - _PERIOD
        sensor = _Sensor(recorder, session, past.entity_id, uncompiled)
        return sensor.write(past)


@dataclass
class _Sensor:
    """The statistics of one sensor.

    An imported row is marked as created at its own start. The recorder's rows
    never are, as it makes them after their end.
    """

    recorder: Recorder
    session: Session
    entity_id: str
    uncompiled: float
    metadata_id: int | None = None

    def write(self, past: Past) -> Outcome | None:
        """Merge past values with those imported before, and move the live sums."""
        manager = self.recorder.statistics_meta_manager
        first_state = self._first_uncompiled_state()
        if known := manager.get(self.session, self.entity_id):
            self.metadata_id, metadata = known
        elif first_state:
            metadata = _new_metadata(self.entity_id, first_state[1])
        else:
            return None
        unit = metadata["unit_of_measurement"]
        old = self._imported()
        if not (convert := _converter(past.unit, unit)) or not (
            opening := self._opening(old.sum, first_state, unit)
        ):
            return None

        points = {row.hour: row.state for row in old.rows if row.state is not None}
        offered = [Point(hour, convert(value)) for hour, value in past.points]
        new = series_of(
            [
                *map(Point._make, points.items()),
                *(point for point in offered if point.hour not in points),
            ],
            opening,
        )
        hours = [row.hour for row in new.rows if row.state is not None]
        added = len(hours - points.keys())
        # After a reset or a swap, the meter's memory is of another count than the rows.
        if not added or not is_at_most(opening.value, convert(past.present)):
            return Outcome(list(points), 0)
        if not known:
            _, self.metadata_id = manager.update_or_add(self.session, metadata, {})
        self._replace(old, new, opening)
        return Outcome(hours, added)

    def _rows[T: StatisticsBase](self, table: type[T]) -> Query[T]:
        return self.session.query(table).filter(table.metadata_id == self.metadata_id)

    def _marked[T: StatisticsBase](self, table: type[T]) -> Query[T]:
        return self._rows(table).filter(table.created_ts == table.start_ts)

    def _first_live_hour(self) -> Statistics | None:
        is_live = Statistics.created_ts.is_distinct_from(Statistics.start_ts)
        rows = self._rows(Statistics).filter(is_live)
        return rows.order_by(Statistics.start_ts).first()

    def _imported(self) -> Series:
        rows = [
            Row(int(row.start_ts or 0), row.state, row.sum or 0)
            for row in self._marked(Statistics).order_by(Statistics.start_ts)
        ]
        return Series(rows, rows[-1].sum if rows else 0)

    def _first_uncompiled_state(self) -> tuple[float, str | None] | None:
        states = get_full_significant_states_with_session(
            self.recorder.hass,
            self.session,
            dt_util.utc_from_timestamp(self.uncompiled),
            entity_ids=[self.entity_id],
            significant_changes_only=False,
        )
        for state in states.get(self.entity_id, ()):
            with suppress(ValueError):
                unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT)
                return float(state.state), unit
        return None

    def _opening(
        self,
        imported_sum: float,
        first_state: tuple[float, str | None] | None,
        unit: str | None,
    ) -> Point | None:
        """Return the hour before the live ones, and the value that they count from."""
        periods = self._rows(StatisticsShortTerm).order_by(StatisticsShortTerm.start_ts)
        if first := self._first_live_hour() or periods.first():
            if first.start_ts is None or first.state is None or first.sum is None:
                return None
            is_seed = first.created_ts == first.start_ts
            start = first.start_ts + _PERIOD if is_seed else first.start_ts
            value = first.state - (first.sum - imported_sum)
        elif first_state and (convert := _converter(first_state[1], unit)):
            start, value = self.uncompiled, convert(first_state[0])
        else:
            return None
        return Point(hour_of(start) - HOUR, value)

    def _replace(self, old: Series, new: Series, opening: Point) -> None:
        self._marked(Statistics).delete()
        for table in (Statistics, StatisticsShortTerm):
            self._rows(table).update(
                {table.sum: table.sum + (new.sum - old.sum)}, synchronize_session=False
            )
        if not (self._first_live_hour() or self._marked(StatisticsShortTerm).first()):
            # The seed that the live sum goes on from, in an hour that is compiled already.
            start = opening.hour + HOUR - _PERIOD
            self._add(StatisticsShortTerm, Row(start, opening.value, new.sum))
        for row in new.rows:
            self._add(Statistics, row)

    def _add(self, table: type[Statistics | StatisticsShortTerm], row: Row) -> None:
        self.session.add(
            table(
                metadata_id=self.metadata_id,
                created_ts=row.hour,
                start_ts=row.hour,
                state=row.state,
                sum=row.sum,
            )
        )


def _new_metadata(entity_id: str, unit: str | None) -> StatisticMetaData:
    """Return what the recorder would note on first seeing the sensor."""
    converter = STATISTIC_UNIT_TO_UNIT_CONVERTER.get(unit)
    return StatisticMetaData(
        statistic_id=entity_id,
        source=RECORDER_DOMAIN,
        name=None,
        has_sum=True,
        mean_type=StatisticMeanType.NONE,
        unit_class=converter.UNIT_CLASS if converter else None,
        unit_of_measurement=unit,
    )


def _converter(
    source: str | None, target: str | None
) -> Callable[[float], float] | None:
    if source == target:
        return float
    converter = STATISTIC_UNIT_TO_UNIT_CONVERTER.get(target)
    if converter is None or source not in converter.VALID_UNITS:
        return None
    return converter.converter_factory(source, target)
