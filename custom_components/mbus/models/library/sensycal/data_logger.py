"""The data logger, whose periods travel as storage numbers."""

from collections import defaultdict
from datetime import datetime
from itertools import takewhile
from typing import NamedTuple

from ....bus import Session
from ....protocol import Function, Quantity, Record
from ....protocol.vif import CALENDAR_UNITS
from ...commands import Answer
from ...errors import InvalidRequestError
from . import commands
from .data_field import Describe, read_device_type
from .transfer import EEPROM_PAUSE, check_mode, check_range, fetch, shown, unexpected

# Each telegram starts with these. The manual gives their order, but not their codes.
_SETTINGS = ("log_period", "integration_period")
_SETTING_UNITS = (*CALENDAR_UNITS, None)
# The largest period takes three telegrams.
_MOST_TELEGRAMS = 3 * commands.LAST_STORAGE


class Period(NamedTuple):
    """One period's time, and its records in their order."""

    number: int
    time: datetime
    records: list[Record]


class Logger(NamedTuple):
    """The lengths that every telegram repeats, and the periods in use, oldest first."""

    settings: dict[str, Record]
    periods: list[Period]


async def read_logger(
    session: Session,
    first: int = commands.LAST_STORAGE,
    last: int = 0,
    mode: str | None = None,
) -> Logger:
    """Read a range of periods, or all."""
    telegrams = await fetch(
        session,
        commands.data_logger(first, last, mode),
        limit=_MOST_TELEGRAMS,
        pause=EEPROM_PAUSE,
    )
    settings: dict[str, Record] = {}
    by_number = defaultdict[int, list[Record]](list)
    for telegram in telegrams:
        settings |= zip(_SETTINGS, telegram.records, strict=False)
        if not all(map(_is_length, settings.values())):
            raise unexpected()
        for record in telegram.records[len(_SETTINGS) :]:
            by_number[record.register.storage].append(record)
    periods = []
    for number, (time, *records) in by_number.items():
        if time.register.quantity is not Quantity.DATE_TIME:
            raise unexpected()
        if isinstance(time.value, datetime):
            periods.append(Period(number, time.value, records))
    return Logger(settings, sorted(periods, key=lambda period: period.time))


def _is_length(record: Record) -> bool:
    return (
        record.unit in _SETTING_UNITS
        and record.register.quantity is not Quantity.DATE_TIME
    )


async def data_logger(
    describe: Describe,
    session: Session,
    *,
    first: int | None = None,
    last: int | None = None,
    mode: str | None = None,
) -> Answer:
    """Return the periods `first` to `last`. A last of 511 is the running period."""
    wanted = check_range(first, last, 0, commands.LAST_STORAGE)
    check_mode(mode, commands.LOGGER_MODES)
    if (await read_device_type(session)).is_mvv:
        raise InvalidRequestError("not_in_mvv_edition")
    if last is None and first != commands.LAST_STORAGE:
        settings, periods = await read_logger(session, mode=mode)
        periods = [period for period in periods if period.number in wanted]
    else:
        is_running = wanted[-1] == commands.LAST_STORAGE
        settings, periods = await read_logger(
            session, 0 if is_running else wanted[0], wanted[-1], mode
        )
    return {
        **{
            name: {"value": shown(record), "unit": describe(record)["unit"]}
            for name, record in settings.items()
        },
        "entries": [
            {
                "period": period.number,
                "time": period.time.isoformat(timespec="minutes"),
                "values": _values(period, describe),
            }
            for period in periods
        ],
    }


def _values(period: Period, describe: Describe) -> list[Answer]:
    """Describe a period's values. A maximum or minimum comes after its time."""
    values: list[Answer] = []
    time: Answer = {}
    for record in period.records:
        if record.register.quantity is Quantity.DATE_TIME:
            time = {"time": shown(record)}
        else:
            values.append(
                {**describe(record), "function": str(record.register.function), **time}
            )
            time = {}
    return values


def counters_of(period: Period, count: int) -> list[Record]:
    """Return a period's main counters, which come first, up to the first init value.

    Only its place names a counter, and the manual does not say whether an init value
    stands beside a counter or in its place.
    """
    return list(takewhile(_is_counter, period.records[:count]))


def _is_counter(record: Record) -> bool:
    is_extreme = record.register.function in (Function.MAXIMUM, Function.MINIMUM)
    return not is_extreme and not _is_init_value(record)


def _is_init_value(record: Record) -> bool:
    """Return whether there is a VIFE beyond those of the unit."""
    qualifiers = record.register.qualifiers
    if record.register.quantity is Quantity.MANUFACTURER_SPECIFIC:
        return any(len(qualifier) > len("code_01") for qualifier in qualifiers)
    return bool(qualifiers)
