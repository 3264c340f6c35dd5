"""The error list, the power-down list and the EEPROM."""

from dataclasses import replace
from itertools import batched
import re

from ....bus import Session
from ....protocol import (
    Command,
    DecodeError,
    LongFrame,
    Quantity,
    Telegram,
    decode_telegram,
)
from ....protocol.header import LONG_HEADER
from ...commands import Answer
from ...faults import find_record, flags_of
from . import commands
from .transfer import Request, check_mode, check_range, fetch, shown, unexpected

_EVENT = (Quantity.DATE_TIME, Quantity.MANUFACTURER_SPECIFIC, Quantity.DATE_TIME)
_LAST_PLACE = 999
_FIRST_TEXTS = {1: 1, 2: 11, 3: 21}
_MOST_EEPROM_TELEGRAMS = 1024
_MOST_TEXTS = 11

# The manual gives a power-down's number DIF 02, but the room of one byte.
_NARROW_EVENT = re.compile(rb"(\x04\x6d.{4})\x02(\x7f.\x04\x6d.{4})", re.DOTALL)


async def _request_power_downs(session: Session) -> Telegram:
    """Return the next telegram, whether its numbers take one byte or two."""
    try:
        telegram = await session.request()
    except DecodeError as error:
        if error.frame and (narrow := _with_narrow_numbers(error.frame)):
            return narrow
        raise
    return _with_narrow_numbers(telegram.frame) or telegram


def _with_narrow_numbers(frame: LongFrame) -> Telegram | None:
    """Decode a frame that holds nothing but numbers of one byte under DIF 02."""
    header, events = frame.data[:LONG_HEADER], frame.data[LONG_HEADER:]
    if _NARROW_EVENT.sub(b"", events) not in (b"\x0f", b"\x1f"):
        return None
    mended = _NARROW_EVENT.sub(b"\\g<1>\x01\\g<2>", events)
    return decode_telegram(replace(frame, data=header + mended))


async def _events(
    session: Session,
    command: Command,
    first: int | None,
    last: int | None,
    request: Request = Session.request,
) -> list[Answer]:
    """Return a list's places `first` to `last`, counted from 1, without the empty ones."""
    wanted = check_range(first, last, 1, _LAST_PLACE)
    records = [
        record
        for telegram in await fetch(session, command, request=request)
        for record in telegram.records
    ]
    events = list(batched(records, len(_EVENT), strict=False))
    if any(
        tuple(record.register.quantity for record in event) != _EVENT
        for event in events
    ):
        raise unexpected()
    return [
        {
            "number": int.from_bytes(number.data, "little"),
            "start": shown(start),
            "end": shown(end),
        }
        for place, (start, number, end) in enumerate(events, 1)
        if place in wanted and (start.value or end.value or any(number.data))
    ]


async def power_down_list(
    session: Session, *, first: int | None = None, last: int | None = None
) -> Answer:
    """Return when the supply went off and came back."""
    events = await _events(
        session, commands.POWER_DOWN_LIST, first, last, _request_power_downs
    )
    return {"entries": events}


async def error_log(
    session: Session, *, first: int | None = None, last: int | None = None
) -> Answer:
    """Return when each error was set and reset, with the meter's text for it."""
    events = await _events(session, commands.ERROR_LIST, first, last)
    texts: dict[int, str] = {}
    unassigned = []
    for block, start in _FIRST_TEXTS.items():
        if events and start <= max(event["number"] for event in events):
            data = (await fetch(session, commands.error_texts(block)))[
                -1
            ].manufacturer_data
            parts = _split_texts(data)
            if parts is None:
                unassigned.append(data[1:].decode("latin-1"))
            else:
                # The manual lets the second block begin with text 10 as well as 11.
                overlap = block == 2 and len(parts) == _MOST_TEXTS
                texts |= enumerate(parts, start - overlap)
    return {
        "entries": [event | {"text": texts.get(event["number"])} for event in events],
        "unassigned_texts": unassigned,
    }


def _split_texts(data: bytes) -> list[str] | None:
    """Split a count and a string into that many texts, if that can be done.

    The manual names no separator, so both usual ways are tried: NUL, and equal widths.
    """
    if not data or not data[0]:
        return []
    count, string = data[0], data[1:].decode("latin-1")
    parts = string.removesuffix("\0").split("\0")
    if len(parts) != count:
        width, rest = divmod(len(string), count)
        # A count that no block can hold may be that of all texts, and gives no width.
        if rest or not width or count > _MOST_TEXTS:
            return None
        parts = [
            "".join(part).rstrip("\0") for part in batched(string, width, strict=True)
        ]
    return None if "\0" in "".join(parts) else [part.strip() for part in parts]


async def acknowledge_errors(session: Session) -> Answer:
    """Acknowledge the errors that have ended, and return what remains of Main Error."""
    await session.send(commands.ACKNOWLEDGE_ERRORS)
    # The first block of texts has Main Error, whatever the output list holds.
    telegrams = await fetch(session, commands.error_texts(1))
    return {"main_error": flags_of(find_record(telegrams, Quantity.ERROR_FLAGS))}


async def eeprom(
    session: Session,
    *,
    first: int | None = None,
    last: int | None = None,
    mode: str | None = None,
) -> Answer:
    """Return the pages `first` to `last` in hex, with offsets from the first one."""
    pages = check_range(first, last, 0, commands.LAST_STORAGE)
    check_mode(mode, ("extended",))
    command = commands.eeprom(pages.start, last, extended=mode is not None)
    telegrams = await fetch(session, command, limit=_MOST_EEPROM_TELEGRAMS)
    entries, offset = [], 0
    for telegram in telegrams:
        if telegram.records:
            raise unexpected()
        entries.append(
            {"offset": offset, "data": telegram.manufacturer_data.hex().upper()}
        )
        offset += len(telegram.manufacturer_data)
    return {"entries": entries}
