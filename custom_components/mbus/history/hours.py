"""Which hour of the statistics a meter's date belongs to.

An hour is the timestamp of its start. It starts on the hour in UTC, and counts
towards the local day and month in which it starts.
"""

from datetime import date, datetime, time, timedelta

from homeassistant.util import dt as dt_util

HOUR = 3600

# A meter may take a few minutes after the hour to store its values.
_LATE_SECONDS = 300


def hour_of(timestamp: float) -> int:
    """Return the hour that a timestamp lies in."""
    return int(timestamp // HOUR) * HOUR


def closing_hour(at: date | datetime) -> int:
    """Return the last hour whose use a value with this local date includes."""
    if not isinstance(at, datetime):
        # Meters date the turn of a month by either of its two days.
        at = datetime.combine(at if at.day == 1 else at + timedelta(days=1), time())
    moment = at.replace(tzinfo=dt_util.get_default_time_zone())
    return hour_of(moment.timestamp() - _LATE_SECONDS)


def end_of_month(hour: int) -> int:
    """Return the last hour of this hour's month."""
    next_month = _day_of(hour).replace(day=1) + timedelta(days=31)
    return closing_hour(next_month.replace(day=1))


def end_of_day_before(hour: int) -> int:
    """Return the last hour before this hour's day."""
    return closing_hour(datetime.combine(_day_of(hour), time()))


def _day_of(hour: int) -> date:
    return dt_util.as_local(dt_util.utc_from_timestamp(hour)).date()
