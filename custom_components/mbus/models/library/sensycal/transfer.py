"""Transfers: a command makes the next requests bring something other than the list."""

import asyncio
from collections.abc import Awaitable, Callable, Collection
from contextlib import suppress
from typing import Any

from ....bus import MAX_TELEGRAMS, BadReplyError, BusError, Session
from ....protocol import Command, DecodeError, Record, Telegram
from ...errors import InvalidRequestError, OperationError
from . import commands

EEPROM_PAUSE = 0.5
"""Seconds that the meter needs to write its EEPROM or fetch old logger periods."""

MOST_REFUSALS = 3
"""How often after a start a poll asks for something that the meter does not send."""


type Request = Callable[[Session], Awaitable[Telegram]]
"""Asks for a transfer's next telegram."""


async def fetch(
    session: Session,
    command: Command,
    *,
    limit: int = MAX_TELEGRAMS,
    pause: float = 0,
    request: Request = Session.request,
) -> list[Telegram]:
    """Read a transfer to its end, after which the meter is back on its output list."""
    try:
        await session.send(command)
        await asyncio.sleep(pause)
        return await _read_to_end(session, request, limit)
    except BaseException:
        with suppress(BusError):
            await recover(session)
        raise


async def _read_to_end(
    session: Session, request: Request, limit: int
) -> list[Telegram]:
    # Not `read_out`: a log's telegrams look alike, which it would take for a repeat.
    telegrams = [await request(session)]
    while telegrams[-1].more:
        if len(telegrams) == limit:
            raise BadReplyError(f"the transfer does not end after {limit} telegrams")
        telegrams.append(await request(session))
    return telegrams


async def recover(session: Session) -> None:
    """End a broken transfer by a short one, as an application reset would cost the list.

    After a lost reply the meter takes the next command, and the next request, for
    repeats. So the first round may only bring both FCBs back in step.
    """
    for _ in range(2):
        await session.send(commands.DEVICE_TYPE)
        with suppress(DecodeError):
            await session.request()


def unexpected() -> OperationError:
    """Return the error for an answer that is not laid out as the manual says."""
    return OperationError("unexpected_answer")


def check_range(
    first: int | None, last: int | None, lowest: int, highest: int
) -> range:
    """Return the numbers from `first` to `last`, each of which may be left out."""
    start = lowest if first is None else first
    end = highest if last is None else last
    if not lowest <= start <= end <= highest:
        raise InvalidRequestError(
            "range_outside", lowest=str(lowest), highest=str(highest)
        )
    return range(start, end + 1)


def check_mode(mode: str | None, modes: Collection[str]) -> None:
    """Refuse a mode that a log does not have."""
    if mode is not None and mode not in modes:
        raise InvalidRequestError("mode_not_offered", modes=", ".join(modes))


def shown(record: Record) -> Any:
    """Return a record's value in a JSON type."""
    return record.as_dict()["value"]
