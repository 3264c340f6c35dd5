"""The MVV edition, whose logger holds power maxima and a load analysis instead."""

from itertools import batched

from ....bus import Session
from ....protocol import Quantity, Record
from ...commands import Answer
from ...errors import InvalidRequestError
from . import commands
from .data_field import Describe, read_device_type
from .transfer import check_range, fetch, shown, unexpected

_CURRENT_MONTH = 13
_RECENT_MONTHS, _LOAD_ANALYSIS, _IDLE_TIMES = 16, 32, 64
_LIMITS = 6


async def _require_mvv(session: Session) -> None:
    if not (await read_device_type(session)).is_mvv:
        raise InvalidRequestError("only_in_mvv_edition")


async def _read(session: Session, selector: int, count: int) -> list[Record]:
    """Return the records that follow the time of reading."""
    telegrams = await fetch(session, commands.mvv_logger(selector))
    records = [record for telegram in telegrams for record in telegram.records]
    if (
        len(records) != 1 + count
        or records[0].register.quantity is not Quantity.DATE_TIME
    ):
        raise unexpected()
    return records[1:]


async def power_averages(
    describe: Describe,
    session: Session,
    *,
    first: int | None = None,
    last: int | None = None,
) -> Answer:
    """Return the three highest averages of the months 1 to 12, and 13 for the current."""
    months = check_range(first, last, 1, _CURRENT_MONTH)
    await _require_mvv(session)
    entries = [
        {"month": month, "rank": rank, "time": shown(time), **describe(maximum)}
        for month in months
        for rank, (time, maximum) in enumerate(
            batched(await _read(session, month, 6), 2, strict=True), 1
        )
        if time.value
    ]
    start, end, *_ = await _read(session, _RECENT_MONTHS, 20)
    return {
        "entries": entries,
        "range": {"start": describe(start), "end": describe(end)},
    }


async def load_analysis(
    describe: Describe,
    session: Session,
    *,
    first: int | None = None,
    last: int | None = None,
) -> Answer:
    """Return the counts of the limits 1 to 6, for this month and the one before."""
    limits = check_range(first, last, 1, _LIMITS)
    await _require_mvv(session)
    pairs = batched(await _read(session, _LOAD_ANALYSIS, 4 * _LIMITS), 2, strict=True)
    entries = [
        {
            "month": month,
            "limit": number,
            **describe(limit),
            "count": int.from_bytes(count.data, "little"),
        }
        for month, rows in zip(
            ("current", "previous"), batched(pairs, _LIMITS, strict=True), strict=True
        )
        for number, (limit, count) in enumerate(rows, 1)
        if number in limits
    ]
    free_start, free_end, off_start, off_end = await _read(session, _IDLE_TIMES, 4)
    return {
        "entries": entries,
        "power_free_time": {
            "start": _time_of_day(free_start),
            "end": _time_of_day(free_end),
        },
        "deactivation": {"start": shown(off_start), "end": shown(off_end)},
    }


def _time_of_day(record: Record) -> str:
    """Return the time of a type F whose date is zero."""
    if len(record.data) != 4:
        raise unexpected()
    return f"{record.data[1] & 0x1F:02d}:{record.data[0] & 0x3F:02d}"
