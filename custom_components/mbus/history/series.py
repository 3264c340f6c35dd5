"""From a counter's known values to the rows of statistics between them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import isclose
from typing import NamedTuple

from ..meter.totals import DAY, HOUR
from .hours import day_ends

LONGEST_STEP = 32 * DAY
"""Nobody can tell in which month the use of a longer time fell."""

# How much faster than in any later month a new meter may have run in its first.
_FIRST_MONTH_HEADROOM = 10


class Point(NamedTuple):
    """Where a counter stood at the end of an hour."""

    hour: int
    value: float


class Row(NamedTuple):
    """A period of the statistics. One that is an estimate has no state."""

    start: int
    state: float | None
    sum: float


def is_same(one: float, other: float) -> bool:
    """Compare two values that sums and units have left with rounding errors."""
    return isclose(one, other, rel_tol=1e-11, abs_tol=1e-6)


def is_at_most(value: float, limit: float) -> bool:
    """Compare likewise."""
    return value <= limit or is_same(value, limit)


def spread(
    before: Point, after: Point, total: float, hours: Iterable[int] = ()
) -> Iterator[Row]:
    """Yield the days between two points, and these hours. The sum starts at `total`."""
    inside = {hour for hour in hours if before.hour < hour < after.hour}
    for hour in inside.union(day_ends(before.hour, after.hour)):
        share = (hour - before.hour) / (after.hour - before.hour)
        yield Row(hour, None, total + share * (after.value - before.value))


def between(points: Iterable[Point], start: Point | None, end: Point) -> list[Point]:
    """Return the points by which a counter has risen from one value to another."""
    after, lowest = start or (-1, 0.0)
    return _rising(
        {
            point
            for point in points
            if after < point.hour <= end.hour
            and is_at_most(lowest, point.value)
            and is_at_most(point.value, end.value)
        }
    )


def without_empty_slots(points: list[Point], end: Point, modest: float) -> list[Point]:
    """Drop leading zeros, unless a new meter may have started with them.

    `modest` is the use in an hour that any home may have kept up for a month.
    """
    counted = [point for point in points if point.value]
    if len(counted) == len(points):
        return points
    zero = points[len(points) - len(counted) - 1]
    first, *later = (pace(*pair) for pair in pairwise([zero, *counted, end]))
    is_start = first <= max(modest, _FIRST_MONTH_HEADROOM * max(later, default=0))
    return points if is_start else counted


def pace(before: Point, after: Point) -> float:
    """Return the use in an hour. A few hours say little of a month's, so a day is least."""
    return (after.value - before.value) * HOUR / max(DAY, after.hour - before.hour)


def _rising(points: Iterable[Point]) -> list[Point]:
    """Return the longest run that never falls, less the places where runs differ."""
    ordered = sorted(points)
    places = _run_lengths(ordered)
    mirrored = [Point(-hour, -value) for hour, value in reversed(ordered)]
    remaining = reversed(_run_lengths(mirrored))
    longest = max(places, default=0)
    rivals = defaultdict[int, list[Point]](list)
    for point, place, rest in zip(ordered, places, remaining, strict=True):
        if place + rest - 1 == longest:
            rivals[place].append(point)
    # Storages of one date differ where one has fewer digits, and so is lower.
    return [each[-1] for each in rivals.values() if each[0].hour == each[-1].hour]


def _run_lengths(ordered: Sequence[Point]) -> list[int]:
    """Return for each point the length of the longest rising run that ends in it."""
    lengths: list[int] = []
    for point in ordered:
        before = (
            length
            for earlier, length in zip(ordered, lengths, strict=False)
            if earlier.hour < point.hour and is_at_most(earlier.value, point.value)
        )
        lengths.append(1 + max(before, default=0))
    return lengths
