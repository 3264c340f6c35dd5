"""Which hour of the statistics a time belongs to.

An hour is the timestamp of its start. It starts on the hour in UTC, and counts
towards the local day and month in which it starts.
"""

from collections.abc import Iterator
from datetime import timedelta

from homeassistant.util import dt as dt_util

from ..meter.totals import HOUR

PERIOD = 300
"""The recorder compiles its short-term statistics this often."""

# A meter may take a few minutes after the hour to store its values.
_LATE_SECONDS = 300


def hour_of(timestamp: float) -> int:
    """Return the hour that a timestamp lies in."""
    return int(timestamp // HOUR) * HOUR


def closing_hour(timestamp: float) -> int:
    """Return the last hour whose use a value that was stored at this time includes."""
    return hour_of(timestamp - _LATE_SECONDS)


def day_ends(start: int, end: int) -> Iterator[int]:
    """Yield the last hour of each local day between two hours."""
    day = dt_util.as_local(dt_util.utc_from_timestamp(start + HOUR)).date()
    while True:
        day += timedelta(days=1)
        if (hour := closing_hour(dt_util.start_of_local_day(day).timestamp())) >= end:
            return
        yield hour
