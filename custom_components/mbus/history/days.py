"""Where a counter stood at the end of a day. An estimate does not count."""

from collections.abc import Awaitable, Callable
from datetime import date, timedelta
from decimal import Decimal
import time
from typing import NamedTuple

from homeassistant.util import dt as dt_util

from ..meter.totals import DAY, HOUR, Total
from .hours import closing_hour
from .series import Point, Row, between, without_empty_slots

type Rows = Callable[[float, float], Awaitable[list[Row]]]
"""Gives a sensor's hourly rows from one time until another."""

# A restart or an update over midnight leaves hours without a row.
_SLACK = 2 * HOUR
# The oldest date that a meter can send.
_FIRST_DAY = date(1981, 1, 1)


class Standing(NamedTuple):
    """A counter at the end of a day."""

    total: Decimal
    register: Decimal
    """What the display showed, in the sensor's unit."""
    steps: int
    """How many of the total's steps lay before."""
    is_stored: bool
    sum: float | None
    """That of the statistics, if they were needed."""


async def async_standing(
    total: Total | None, day: date, rows: Rows, interval: float, modest_pace: float
) -> Standing | None:
    """Return the meter's stored value, or else the sensor's. Today's is the latest."""
    today = dt_util.now().date()
    if not _FIRST_DAY <= day <= today:
        return None
    end = min(dt_util.start_of_local_day(day + timedelta(1)).timestamp(), time.time())
    hour = closing_hour(end)
    stored = _stored(total, hour, modest_pace) if total and day < today else None
    if stored and total and not total.is_periodic:
        return stored
    # The day's last poll stands for its end, unless a later one was due.
    earliest = hour - min(interval + _SLACK, DAY - HOUR)
    found = await rows(earliest, hour + HOUR)
    row = next((each for each in reversed(found) if each.state is not None), None)
    if stored:
        return stored._replace(sum=row.sum if row else None)
    if day < today:
        return _shown(total, end, exact(row.state), row.sum) if row else None
    if total is None or total.accepted.at < earliest:
        return None
    # The hour that runs is not in the statistics yet.
    since = float(total.value) - (row.state or 0) if row else -1
    return _shown(
        total, end, total.value, row.sum + since if row and since >= 0 else None
    )


def use(total: Total | None, start: Standing, end: Standing) -> Decimal | None:
    """Return what a counter has counted between two standings."""
    rise = end.total - start.total
    if total and not total.is_periodic and (rise >= 0 or total.two_way):
        return rise
    # The sensor has started again in between, which only the sum goes on over.
    if start.sum is None or end.sum is None:
        return None
    return exact(end.sum - start.sum)


def exact(value: Decimal | float | None) -> Decimal:
    """Drop the digits that floats and conversions of units have added."""
    return Decimal(f"{round(float(value or 0), 6) + 0:.15g}")


def offset_after(total: Total | None, steps: int) -> Decimal:
    """Return by how much the sensor differed from the display after so many steps."""
    if total is None or total.is_periodic or not steps:
        return Decimal(0)
    return total.steps[steps - 1].offset


def _steps_before(total: Total | None, at: float) -> int:
    return sum(step.new.at <= at for step in total.steps) if total else 0


def _shown(
    total: Total | None, at: float, value: Decimal, sum_: float | None
) -> Standing:
    steps = _steps_before(total, at)
    return Standing(value, value - offset_after(total, steps), steps, False, sum_)


def _stored(total: Total, hour: int, modest_pace: float) -> Standing | None:
    past = {
        Point(closing_hour(each.at), float(each.value)): each for each in total.past()
    }
    if total.is_periodic or total.two_way:
        # Nothing tells their zero from an empty slot.
        points = [point for point in past if point.value]
    else:
        present = Point(closing_hour(total.accepted.at) + HOUR, float(total.value))
        points = without_empty_slots(between(past, None, present), present, modest_pace)
    if (point := next((each for each in points if each.hour == hour), None)) is None:
        return None
    at, value = past[point]
    register, steps = total.stored.values[at], _steps_before(total, at)
    # A step is dated by the read after it, which can be months late.
    if value - register != offset_after(total, steps) and steps < len(total.steps):
        steps += 1
    return Standing(value, register, steps, True, None)
