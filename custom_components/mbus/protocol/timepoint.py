"""Dates and times: data types F, G, I and J, and BCD. A meter's clock has no time zone."""

from datetime import date, datetime, time

_INVALID = 0x80
_LAST_YEAR_OF_2000S = 80

MIN_YEAR = 2000
MAX_YEAR = 2000 + _LAST_YEAR_OF_2000S


def decode_time_point(data: bytes) -> date | datetime | time | None:
    """Decode by length. Marked, impossible and recurring dates give None."""
    try:
        match list(data):
            case [low, high]:
                return _date(low, high)
            case [second, minute, hour]:
                return time(hour & 0x1F, minute & 0x3F, second & 0x3F)
            case [minute, hour, low, high] if not minute & _INVALID:
                day = _date(low, high, centuries=hour >> 5 & 3)
                return datetime.combine(day, time(hour & 0x1F, minute & 0x3F))
            case [second, minute, hour, low, high, _] if not minute & _INVALID:
                clock = time(hour & 0x1F, minute & 0x3F, second & 0x3F)
                return datetime.combine(_date(low, high), clock)
    except ValueError:
        pass
    return None


def decode_bcd_time_point(data: bytes) -> datetime | None:
    """Decode twelve digits, from the second up to the year. No other length is known."""
    try:
        second, minute, hour, day, month, year = map(int, data.hex(" ").split())
        clock = time(hour, minute, second)
        return datetime.combine(date(MIN_YEAR + year, month, day), clock)
    except ValueError:
        return None


def _date(low: int, high: int, centuries: int = 0) -> date:
    year = low >> 5 | high >> 4 << 3
    if year > 99:
        raise ValueError(year)
    if not centuries and year <= _LAST_YEAR_OF_2000S:
        centuries = 1
    return date(1900 + 100 * centuries + year, high & 0x0F, low & 0x1F)


def encode_date(day: date) -> bytes:
    """Encode as type G."""
    if not MIN_YEAR <= day.year <= MAX_YEAR:
        raise ValueError(f"a meter knows only the years {MIN_YEAR} to {MAX_YEAR}")
    year = day.year - MIN_YEAR
    return bytes([day.day | (year & 7) << 5, day.month | year >> 3 << 4])


def encode_date_time(moment: datetime) -> bytes:
    """Encode as type F, leaving the century bits clear as older meters expect."""
    return bytes([moment.minute, moment.hour]) + encode_date(moment)
