"""The dated values that a meter has stored of a counter. They outlast its memory."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta, tzinfo
from decimal import Decimal
from itertools import pairwise

from ...models.reading import PastTotal, Reading
from .limits import Limits, rate
from .records import DAY, ZERO, Cause, Sample, Step

# A clock drifts by minutes a year, and may be set to another time zone.
CLOCK_TOLERANCE = 2 * DAY
_MOST_VALUES = 200
_NEWEST_KEPT = 40


def closing_time(at: date | datetime, zone: tzinfo) -> float:
    """Return the moment that a value with this date of the meter's clock stands for."""
    if not isinstance(at, datetime):
        # Meters date the turn of a month by either of its two days.
        at = datetime.combine(at if at.day == 1 else at + timedelta(days=1), time())
    return at.replace(tzinfo=zone).timestamp()


def with_day_ends(values: Iterable[PastTotal]) -> Iterator[PastTotal]:
    """Yield stored values. Among daily ones, a 1st is no turn of a month."""
    values, day = list(values), timedelta(days=1)
    dates = {(each.key, each.at) for each in values}
    for each in values:
        beside = {(each.key, each.at - day), (each.key, each.at + day)}
        if not isinstance(each.at, datetime) and beside & dates:
            yield each._replace(at=datetime.combine(each.at + day, time()))
        else:
            yield each


def dated_values(readings: Iterable[Reading]) -> Iterator[PastTotal]:
    """Yield the past values of counters that a read-out holds."""
    for each in readings:
        for at, value in each.series or [(each.stored_at, each.value)]:
            if each.past_of and at and isinstance(value, Decimal):
                yield PastTotal(each.past_of, at, value, each.unit)


def runs_ahead(samples: Iterable[Sample], present: Sample) -> bool:
    """Whether the newest value is dated ahead, and is no stand-in for a due date to come."""
    reached = [each for each in samples if 0 < each.value <= present.value]
    newest = max(reached, key=lambda each: (each.value, -each.at), default=None)
    return newest is not None and newest.at > present.at + CLOCK_TOLERANCE


@dataclass(slots=True)
class Stored:
    """A register's stored values by their timestamps."""

    values: dict[float, Decimal] = field(default_factory=dict)

    def add(self, samples: Iterable[Sample], steps: Sequence[Step], now: float) -> None:
        """Keep values. What was seen before a step is not given up for what came after."""
        offered: dict[float, Decimal] = {}
        for at, value in samples:
            # Storages of one date differ where one has fewer digits, and so is lower.
            if at <= now and value >= offered.get(at, ZERO):
                offered[at] = value
        stepped_at = steps[-1].old.at if steps else None
        replaced = [each.old.at for each in steps if each.cause is Cause.REPLACEMENT]
        for at, value in offered.items():
            is_known = stepped_at and at <= stepped_at and at in self.values
            if not is_known and not (replaced and at <= replaced[-1]):
                self.values[at] = value
        if len(self.values) > _MOST_VALUES:
            self.values = _thinned(self.values)

    def newest(self, now: float) -> Sample | None:
        """Return the last value before a time, unless it may be an empty slot."""
        filled = (Sample(*each) for each in self.values.items() if each[1])
        return max((each for each in filled if each.at <= now), default=None)

    @property
    def peak_rate(self) -> Decimal:
        """The highest mean rate between two values."""
        filled = sorted(Sample(*each) for each in self.values.items() if each[1])
        return max((ZERO, *(rate(*pair) for pair in pairwise(filled))))

    def expects(self, sample: Sample, limits: Limits) -> bool:
        """Return whether a value is a usual one after the stored ones."""
        return self._is_within(sample, limits.usual(self.peak_rate))

    def can_lead_to(self, sample: Sample, limits: Limits) -> bool:
        """Return whether a value and the stored ones can be of one count."""
        return self._is_within(sample, limits.likely(self.peak_rate))

    def _is_within(self, sample: Sample, pace: Decimal) -> bool:
        newest = self.newest(sample.at)
        return newest is None or 0 <= rate(newest, sample) <= pace

    def totals(self, steps: Sequence[Step]) -> list[Sample]:
        """Return each value with the offset of its time, oldest first."""
        return [
            Sample(at, value + offset)
            for at, value in sorted(self.values.items())
            if (offset := _offset_of(Sample(at, value), steps)) is not None
        ]


def _offset_of(sample: Sample, steps: Sequence[Step]) -> Decimal | None:
    """Return a value's offset, or None if it fits neither side of a step."""
    offset = ZERO
    for step in steps:
        if sample.at <= step.old.at:
            break
        if sample.at < step.new.at:
            if step.cause is Cause.REPLACEMENT:
                # A new meter's memory goes back to before it was fitted.
                return step.offset if sample.value > step.new.value else None
            lowest, highest = step.old.value + offset, step.new.value + step.offset
            sides = (step.offset, offset)
            return next(
                (each for each in sides if lowest <= sample.value + each <= highest),
                None,
            )
        offset = step.offset
    return offset


def _thinned(values: Mapping[float, Decimal]) -> dict[float, Decimal]:
    """Return the newest values, and of the older ones that nearest each turn of a month."""
    times = sorted(values)
    turns: dict[float, float] = {}
    for at in times[:-_NEWEST_KEPT]:
        near = date(1970, 1, 1) + timedelta(seconds=at, days=15)
        turn = (near.replace(day=1) - date(1970, 1, 1)).total_seconds()
        turns[turn] = min(turns.get(turn, at), at, key=lambda each: abs(each - turn))
    kept = [*turns.values(), *times[-_NEWEST_KEPT:]][-_MOST_VALUES:]
    return {at: values[at] for at in kept}
