"""From a counter's past values to rows of statistics that lead up to the live ones."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import isclose
from typing import NamedTuple

from .hours import HOUR, end_of_day_before, end_of_month

# Nobody can tell in which month the use of a longer time fell.
_LONGEST_STEP = 32 * 24 * HOUR
# How much more than any later step a new meter's first one may be.
_FIRST_STEP_HEADROOM = 2


class Point(NamedTuple):
    """Where a counter stood at the end of an hour."""

    hour: int
    value: float


class Row(NamedTuple):
    """An hour of statistics. It has a state only if the meter stored one for it."""

    hour: int
    state: float | None
    sum: float


class Series(NamedTuple):
    """Rows, and the sum from which the live statistics go on."""

    rows: list[Row]
    sum: float


def series_of(points: Iterable[Point], opening: Point) -> Series:
    """Return the rows up to `opening`: the hour before the live ones, and their first value."""
    rows: dict[int, Row] = {}
    total = 0.0
    for before, after in pairwise([*_credible(points, opening), opening]):
        if after.hour - before.hour > _LONGEST_STEP:
            continue
        rows[before.hour] = Row(before.hour, before.value, total)
        use = max(0, after.value - before.value)
        for hour, share in _month_ends_between(before.hour, after.hour):
            rows[hour] = Row(hour, None, total + share * use)
        total += use
        if after is not opening:
            rows[after.hour] = Row(after.hour, after.value, total)
        elif (seam := _seam(max(rows), opening.hour)) not in rows:
            rows[seam] = Row(seam, None, total)
    return Series(list(rows.values()), total)


def is_at_most(value: float, limit: float) -> bool:
    """Compare two values that sums and units have left with rounding errors."""
    return value <= limit or isclose(value, limit, abs_tol=1e-9)


def _seam(last_row: int, last_free: int) -> int:
    """Return the hour for the use since the last row, which keeps weeks out of today."""
    eve = end_of_day_before(last_free + HOUR)
    return eve if eve > last_row else last_free


def _month_ends_between(start: int, end: int) -> Iterator[tuple[int, float]]:
    """Yield each month's last hour inside a step, and the share of time gone by then."""
    hour = start
    while (hour := end_of_month(hour + HOUR)) < end:
        yield hour, (hour - start) / (end - start)


def _credible(points: Iterable[Point], opening: Point) -> list[Point]:
    """Return the points by which the counter has risen to its first live value."""
    rising = _rising(
        {
            point
            for point in points
            if point.hour <= opening.hour
            and point.value >= 0
            and is_at_most(point.value, opening.value)
        }
    )
    # A zero with a date is either a new meter or a slot that was never filled.
    counted = [point for point in rising if point.value]
    values = [point.value for point in (*counted, opening)]
    largest = max((after - before for before, after in pairwise(values)), default=0)
    return rising if values[0] <= _FIRST_STEP_HEADROOM * largest else counted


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
