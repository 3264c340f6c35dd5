"""The telegrams of a simulated SensyCal's logger, lists and data fields."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from ...encoding import MORE, dif, integer, real, type_f
from .plant import load, month_start
from .values import MEASURED, TEMPERATURES, Values

END = b"\x0f"
ROOM = 224
"""The bytes of records in one telegram."""
PERIODS = 16

_LOGGED = {"S": (2, 4, 6, 59, 60), "G": (2,), "T": (3, 5)}
_LOGGER_SUBUNIT = 3

# The data field, by the numbers that its values have in the output list. The others are 0.
FLOATS = {
    "W": (2, 4, 6, 20, 21, 23, 25, 26, 27, 28, 29, 30, 65, 0, 0, 73),
    "S": (2, 4, 6, 59, 60, 0, 20, 21, 23, 25, 26, 27, 28, 29, 0, 65, 66, 67, 68, 0, 70, 71, 0, 73, 75, 76, 0),
    "G": (2, 21, 23, 25, 30, 65, 73, 66, 77, 0, 76),
    "T": (3, 5, 6, 0, 0, 0, 24, 22),
    "P": (2, 4, 6, 0, 0, 0, 21, 21),
    "IR": (2, 4, 6, 0, 0, 0, *TEMPERATURES, 25),
}  # fmt: skip


class Event(NamedTuple):
    """An error or a power cut. One without an end still lasts."""

    number: int
    start: datetime
    end: datetime | None = None


def time_point(moment: datetime | None, dib: bytes = b"\x04") -> bytes:
    """Return a record of type F."""
    return dib + b"\x6d" + (type_f(moment) if moment else bytes(4))


def paged(records: Iterable[bytes], end: bytes = b"") -> list[bytes]:
    """Spread records over as many telegrams as they need."""
    pages = [b""]
    for record in records:
        if len(pages[-1] + record) > ROOM:
            pages[-1] += MORE
            pages.append(b"")
        pages[-1] += record
    return [*pages[:-1], pages[-1] + end]


def event_list(events: Iterable[Event], size: int) -> list[bytes]:
    """Return the error or power-down list, whose numbers take `size` bytes."""
    return paged(
        (
            time_point(start)
            + bytes([size, 0x7F])
            + integer(number, size)
            + time_point(end)
            for number, start, end in events
        ),
        END,
    )


def eeprom_pages(data: bytes) -> list[bytes]:
    """Return the telegrams for a part of the EEPROM."""
    return [
        (MORE if data[start + ROOM :] else END) + data[start : start + ROOM]
        for start in range(0, len(data) or 1, ROOM)
    ]


def logged_counters(values: Values) -> tuple[int, ...]:
    """Return the numbers of the counters that the logger keeps."""
    return _LOGGED.get(values.variant, (2, 4))


def logger(values: Values, now: datetime, periods: Sequence[int]) -> list[bytes]:
    """Return a telegram for each monthly period. The last of `PERIODS` is the newest."""
    pages = [
        _period(values, number, month_start(now, PERIODS - 1 - number))
        for number in periods
    ]
    return [page + MORE for page in pages[:-1]] + [b"".join(pages[-1:]) + END]


def _period(values: Values, number: int, moment: datetime) -> bytes:
    def dib(coding: int, function: int = 0) -> bytes:
        return dif(coding, storage=number, subunit=_LOGGER_SUBUNIT, function=function)

    peak, trough = (
        moment - timedelta(days=9, minutes=45),
        moment - timedelta(days=4, minutes=15),
    )
    return b"".join(
        (
            b"\x01\xfd\x28\x01",  # a period of one month
            b"\x01\x71\x0f",  # integration over 15 minutes
            time_point(moment, dib(4)),
            *(
                values.counter(counter, moment, number, _LOGGER_SUBUNIT)
                for counter in logged_counters(values)
            ),
            values.measured(25, moment, dib(5)),
            time_point(peak, dib(4, 1)),
            values.measured(20, peak, dib(5, 1)),
            time_point(trough, dib(4, 2)),
            values.measured(20, trough, dib(5, 2)),
        )
    )


def floats(values: Values, now: datetime, mode: int, wanted: slice) -> bytes:
    """Return a part of the data field, after its mode and length."""
    numbers = FLOATS[values.variant][wanted]
    records = [
        values.measured(number, now, b"\x05")
        if number in MEASURED
        else values.counter(number, now, 0, 0, number)
        if number
        else b"\x05\x7f" + real(0)
        for number in numbers
    ]
    if values.bare_floats:
        records = [b"\x05\x7f" + record[-4:] for record in records]
    return bytes([0x02, 0x7F, mode, len(numbers)]) + b"".join(records)


def configuration(values: Values) -> bytes:
    """Return the device-specific data."""
    return bytes(
        [
            len(FLOATS[values.variant]),
            len(logged_counters(values)),
            *(1, 1, 0),  # the logger's floats, extremes and averages
            *integer(PERIODS, 2),
            6,
            *(card in values.cards for card in range(1, 5)),
            *bytes(10),
            10,
            *bytes(2),
        ]
    )


def _kilowatts(value: float) -> bytes:
    return b"\x05\x2e" + real(value)


def _maxima(month: datetime) -> bytes:
    moments = (month + timedelta(hours=6, minutes=15 * rank) for rank in (1, 2, 3))
    return b"".join(
        time_point(moment) + _kilowatts(round(60 * load(moment), 1))
        for moment in moments
    )


def mvv(selector: int, now: datetime) -> bytes:
    """Return what the MVV edition's logger holds under a selector."""
    match selector:
        case 13:
            body = _maxima(month_start(now))
        case 16:
            months = b"".join(_maxima(month_start(now, back)) for back in range(3))
            body = _kilowatts(0) + _kilowatts(120) + months
        case 32:
            body = b"".join(
                _kilowatts(20 * limit) + b"\x02\x7f" + integer((7 - limit) * count, 2)
                for count in (10, 100)
                for limit in range(1, 7)
            )
        case 64:
            summer = now.replace(month=7, day=1, hour=0, minute=0)
            free = b"\x04\x6d\x1e\x16\x00\x00\x04\x6d\x00\x06\x00\x00"  # 22:30 to 06:00
            body = free + time_point(summer) + time_point(summer.replace(month=9))
        case month:
            body = _maxima(month_start(now, (now.month - month - 1) % 12 + 1))
    return time_point(now) + body
