"""Works out what a sensor's statistics lack. No I/O.

The rows with a state that can be believed are anchors, and each span between two is
judged alone. As the recorder follows a total, its sum less its state stays the same.
Where that differs across a span, somebody has adjusted the sum, and the span is left
as it is. The exceptions are a span that ends in a counter's first value, and one
after which the recorder has started again from zero.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import inf
from typing import NamedTuple

from ..meter.totals import DAY, HOUR, SHORTEST_GAP
from .hours import PERIOD, hour_of
from .series import (
    LONGEST_STEP,
    Point,
    Row,
    between,
    is_at_most,
    is_same,
    pace,
    spread,
    without_empty_slots,
)

# A longer gap gets a row a day: each row costs the recorder two statements.
_LONGEST_GAP_BY_HOURS = 3 * DAY
# Were the host's clock wrong, a longer one might cover years of true rows.
_LONGEST_FALSE_TIME = 7 * DAY


class Blind(NamedTuple):
    """A time in which the sensor showed an old value, or with `stale` None false ones."""

    since: float
    until: float
    stale: float | None
    value: float

    def covers(self, start: float, end: float, state: float) -> bool:
        """Return whether a row of this time and state is no reading."""
        if start <= self.since or end > self.until:
            return False
        if self.stale is None:
            return start > self.until - _LONGEST_FALSE_TIME
        return is_same(state, self.stale) and not is_same(state, self.value)


@dataclass(frozen=True, kw_only=True, slots=True)
class Known:
    """What is known of a counter, in its sensor's unit."""

    now: float
    present: float
    points: Sequence[Point] = ()
    gaps: Sequence[Blind] = ()
    open_from: float = inf
    """An older span is filled only if a stored value lies in it."""
    first: tuple[float, float] | None = None
    """When the sensor first showed a value, and which."""
    is_new: bool = False
    """Whether the statistics have yet to be joined to that value."""
    live_since: float = inf
    two_way: bool = False
    is_periodic: bool = False
    modest_pace: float = 0
    likely_pace: float = inf

    def is_reading(self, row: Row, length: int) -> bool:
        """Return whether a row says where the counter stood."""
        return row.state is not None and not any(
            gap.covers(row.start, row.start + length, row.state) for gap in self.gaps
        )


@dataclass(slots=True)
class Plan:
    """What to ask of the recorder, in this order."""

    adjustments: list[tuple[int, float]] = field(default_factory=list)
    rows: dict[int, Row] = field(default_factory=dict)
    seed: Row | None = None
    """The five-minute row that the live sum goes on from."""
    booked_before: dict[Blind, float] = field(default_factory=dict)
    """The part of a gap's use that a database newer than our file has seen already."""
    fell_at: float | None = None
    """When the sensor fell because its offset was lost."""


class _Anchor(NamedTuple):
    start: int
    end: float
    state: float
    sum: float

    @property
    def hour(self) -> int:
        return hour_of(self.start)

    @property
    def point(self) -> Point:
        return Point(self.hour, self.state)

    @property
    def is_present(self) -> bool:
        """Whether this is the sensor's state, which the recorder has yet to compile."""
        return self.end == inf

    def goes_on_from(self, other: _Anchor) -> bool:
        return is_same(self.sum + other.state, other.sum + self.state)


def plan(hours: Sequence[Row], periods: Sequence[Row], known: Known) -> Plan:
    """Return what makes these hourly and five-minute rows whole."""
    return _Planner(hours, periods, known).run()


class _Planner:
    def __init__(
        self, hours: Sequence[Row], periods: Sequence[Row], known: Known
    ) -> None:
        self.known, self.periods, self.plan = known, periods, Plan()
        self.stored_hours = {point.hour for point in known.points}
        # We write the rows of stored values, and those that end an estimate.
        self.own_hours = self.stored_hours | {
            row.start for before, row in pairwise(hours) if before.state is None
        }
        self.timeline = [(row, HOUR) for row in hours]
        # The recorder would fail on a row for an hour that it has yet to sum up.
        self.compiled_until = this_hour = hour_of(known.now)
        if periods and (not hours or hour_of(periods[-1].start) > hours[-1].start):
            self.timeline.append((periods[-1], PERIOD))
            self.compiled_until = min(this_hour, hour_of(periods[-1].start))
        self.needs_seed = not periods or periods[-1].start < this_hour - HOUR
        self.shift = 0.0

    def run(self) -> Plan:
        known = self.known
        anchor: _Anchor | None = None
        blanks: list[Row] = []
        for row, length in self.timeline:
            if row.state is None or not known.is_reading(row, length):
                blanks.append(row)
                continue
            end = _Anchor(
                row.start, row.start + length, row.state, row.sum + self.shift
            )
            anchor, blanks = self._span(anchor, blanks, end), []
        # Where the recorder will take the sum if nothing is done.
        rows = [row for row, _ in self.timeline if row.state is not None]
        lead = rows[-1].sum - (rows[-1].state or 0) if rows else -known.present
        total = known.present + lead + self.shift
        present = _Anchor(int(known.now), inf, known.present, total)
        self._span(anchor, blanks, present)
        if not self.needs_seed or not (rows or self.plan.rows):
            self.plan.seed = None
        return self.plan

    def _span(self, start: _Anchor | None, blanks: list[Row], end: _Anchor) -> _Anchor:
        """Plan the rows between two anchors, and return the later as it will then be."""
        if start is None or self._was_left_out(start, blanks, end):
            shift = self._past(start, blanks, end)
        else:
            shift = self._gap(start, blanks, end)
        if is_same(end.sum + shift, end.sum):
            return end
        self.shift += shift
        since = hour_of(blanks[0].start) if blanks else end.hour
        if end.is_present and not blanks:
            if self.needs_seed:
                return end
            since = self.periods[-1].start
            if start and start.hour >= hour_of(since):
                self._write(Row(start.hour, start.state, start.sum))
        self.plan.adjustments.append((since, shift))
        return end._replace(sum=end.sum + shift)

    def _write(self, *rows: Row) -> None:
        self.plan.rows |= {
            row.start: row for row in rows if row.start < self.compiled_until
        }

    def _seed(self, state: float, total: float) -> None:
        self.plan.seed = Row(hour_of(self.known.now) - PERIOD, state, total)

    def _first_value(self, start: _Anchor | None, end: _Anchor) -> float | None:
        """Return the sensor's first value, if the span ends with it."""
        if self.known.first is None:
            return None
        at, value = self.known.first
        is_inside = (
            start is None or start.end <= at
        ) and end.hour - HOUR <= at < end.end
        return value if is_inside else None

    def _was_left_out(self, start: _Anchor, blanks: list[Row], end: _Anchor) -> bool:
        return (
            end.hour - start.hour > LONGEST_STEP
            and start.hour in self.stored_hours
            and end.hour <= self.known.live_since
            and all(row.start >= end.hour - 7 * DAY for row in blanks)
        )

    def _past(self, start: _Anchor | None, blanks: list[Row], end: _Anchor) -> float:
        """Book use that is in no sum yet, and return by how much later sums rise."""
        known, base = self.known, start.sum if start else 0.0
        first = self._first_value(start, end)
        if end.hour in self.stored_hours and first is None and not end.is_present:
            opening = end.point
        elif first is not None or end.is_present:
            opening = Point(end.hour - HOUR, end.state if first is None else first)
        else:
            opening = Point(end.hour - HOUR, end.state - max(0, end.sum - base))

        points = between(known.points, start and start.point, opening)
        points = [point for point in points if point.hour < end.hour]
        points = without_empty_slots(points, opening, known.modest_pace)
        # Otherwise, the meter's memory is of another count than the rows.
        if points and not (
            is_at_most(opening.value, known.present)
            and pace(points[-1], opening) <= known.likely_pace
        ):
            points = []

        total, rows = base, dict[int, Row]()
        hours = [row.start for row in blanks]
        for before, after in pairwise(
            [*([start.point] if start else ()), *points, opening]
        ):
            if after.hour - before.hour <= LONGEST_STEP:
                rows[before.hour] = Row(before.hour, before.value, total)
                rows |= {row.start: row for row in spread(before, after, total, hours)}
                total += after.value - before.value
                rows.setdefault(after.hour, Row(after.hour, after.value, total))
        for hour in set(hours) - rows.keys():
            earlier = (row.sum for row in rows.values() if row.start < hour)
            rows[hour] = Row(hour, None, max(earlier, default=base))
        self._write(*(row for row in rows.values() if row.start < end.hour))
        if end.is_present:
            self._seed(opening.value, total)

        exact = total + end.state - opening.value - end.sum
        is_ours = end.is_present or blanks or (known.is_new and first is not None)
        # An adjustment of the first live hour stands; one that we made before counts.
        return exact if is_ours or is_same(end.sum + exact, end.sum) else total - base

    def _gap(self, start: _Anchor, blanks: list[Row], end: _Anchor) -> float:
        """Spread use that the later sum holds, and return what that sum lacks."""
        known = self.known
        gaps = [gap for gap in known.gaps if start.end <= gap.until < end.end]
        first = self._first_value(start, end) if known.is_new else None
        value = first if first is not None else gaps[-1].value if gaps else end.state
        restored = self._restored(start, gaps)
        has_fallen = not known.two_way and not is_at_most(start.state, value)
        shift = start.sum - start.state - (end.sum - end.state)

        if has_fallen and (first is not None or restored):
            # The offset was lost with the file, and with it the use in between.
            shift += start.state - value
            start = start._replace(state=value)
            if first is not None and known.first:
                self.plan.fell_at = known.first[0]
        elif has_fallen and (known.is_periodic or not blanks):
            if end.is_present:
                self._seed(start.state, start.sum)
            if not self._has_restarted(start, end):
                return 0
            return start.sum + end.state - end.sum if known.is_periodic else shift
        elif first is None and not (
            end.goes_on_from(start) or self._has_restarted(start, end)
        ):
            return 0

        is_open = end.end > known.open_from and (
            end.hour - start.hour >= SHORTEST_GAP
            or any(row.state is not None for row in blanks)
        )
        last = Point(end.hour - HOUR, value) if is_open else end.point
        self._fill(start, blanks, last, is_open=is_open)
        if end.is_present:
            self._seed(value, start.sum + value - start.state)
        return shift

    def _fill(
        self, start: _Anchor, blanks: list[Row], last: Point, *, is_open: bool
    ) -> None:
        points = between(self.known.points, start.point, last)
        if not is_open:
            points = [point for point in points if point.hour < last.hour]
        if last.hour <= start.hour or not (points or is_open):
            return
        hours = [row.start for row in blanks]
        if is_open and last.hour - start.hour <= _LONGEST_GAP_BY_HOURS:
            hours += range(start.hour, last.hour, HOUR)
        lead = start.sum - start.state
        if is_open:
            self._write(Row(last.hour, last.value, last.value + lead))
        self._write(*(Row(hour, value, value + lead) for hour, value in points))
        for before, after in pairwise([start.point, *points, last]):
            self._write(*spread(before, after, before.value + lead, hours))

    def _restored(self, start: _Anchor, gaps: list[Blind]) -> bool:
        """Note the gaps in which the recorder has seen readings that we have forgotten."""
        # Where values were taken back, it has seen nothing that we do not know of.
        if any(gap.stale is None for gap in gaps):
            return False
        # Nor is a row of ours a reading. After a crash, its gap may be noted still.
        if start.hour in self.own_hours:
            return False
        booked = {
            gap: start.state - gap.stale
            for gap in gaps
            if gap.stale is not None
            and start.start > gap.since
            and not is_same(start.state, gap.stale)
        }
        self.plan.booked_before |= booked
        return bool(booked)

    def _has_restarted(self, start: _Anchor, end: _Anchor) -> bool:
        """Whether the recorder found no five-minute row here, and so began at zero."""
        if not self.periods or not start.end <= self.periods[0].start < end.end:
            return False
        _, state, total = self.periods[0]
        low, high = sorted((0, (state or 0) - start.state))
        return is_at_most(low, total) and is_at_most(total, high)
