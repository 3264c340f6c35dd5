"""The SHARKY's profile: its options, logs and commands."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from functools import cached_property, partial
from typing import Any, override

from ....bus import ReadOut, Session
from ....protocol import Quantity, Record, Register, Telegram, Value, json_value
from ....protocol.commands import data_send, set_clock
from ....protocol.timepoint import MAX_YEAR, MIN_YEAR, encode_date
from ...commands import checked_clock
from ...errors import InvalidRequestError, OperationError
from ...options import Option
from ...profile import Operation, Versions
from ...reading import PastTotal
from .error_log import EVENTS, read_error_log
from .periodic_memory import read_periods
from .registers import (
    ERROR_HOURS,
    NEXT_DUE_DATES,
    OPERATING_DAYS,
    PERIODS,
    by_register,
    corrected,
)
from .status import StatusCodes
from .telegrams import INSTALLATION, INSTANT_VALUES, SUBCODES, NormalTelegram

_TELEGRAM = Option("sharky_telegram", "unchanged", ("unchanged", *SUBCODES))

_SET_DUE_DATE = {1: b"\x42\xec\x7e", 2: b"\xc2\x01\xec\x7e"}
_CLEAR_OPERATING_DAYS = b"\x0a\x27\x00\x00"
_CLEAR_ERROR_HOURS = b"\x0a\xa6\x18\x00\x00"


class Sharky(StatusCodes):
    """A SHARKY with the 774's telegrams, memories and commands."""

    own_options = (_TELEGRAM,)

    @cached_property
    def _normal(self) -> NormalTelegram:
        return NormalTelegram(SUBCODES.get(str(self.setting(_TELEGRAM))), self.notes)

    @property
    @override
    def operations(self) -> Mapping[str, Operation]:
        return {
            "set_clock": self._set_clock,
            "set_due_date": self._set_due_date,
            "clear_operating_days": partial(
                self._clear, _CLEAR_OPERATING_DAYS, OPERATING_DAYS
            ),
            "clear_error_hours": partial(self._clear, _CLEAR_ERROR_HOURS, ERROR_HOURS),
        }

    @property
    @override
    def logs(self) -> Mapping[str, Operation]:
        return {"error_log": self._error_log, "periodic_memory": self._periodic_memory}

    @override
    async def read(self, session: Session, *, full: bool) -> ReadOut:
        return await self._normal.read(session)

    @property
    @override
    def has_changed_meter(self) -> bool:
        return self._normal.is_changed

    @override
    async def release(self, session: Session) -> None:
        await self._normal.put_back(session)

    @override
    async def read_history(self, session: Session) -> list[PastTotal]:
        async with self._normal.restored(session):
            periods = await read_periods(session)
        return [total for period in reversed(periods) for total in period.totals()]

    @override
    def translate(self, records: Sequence[Record]) -> Iterable[Record]:
        return map(corrected, records)

    @override
    def versions(self, telegrams: Sequence[Telegram]) -> Versions:
        sent = super().versions(telegrams)
        return sent._replace(firmware=sent.firmware or self._normal.software_version)

    async def _error_log(
        self, session: Session, first: int = 1, last: int = EVENTS
    ) -> dict[str, Any]:
        wanted = _positions(first, last, EVENTS)
        async with self._normal.restored(session):
            return {"entries": (await read_error_log(session))[wanted]}

    async def _periodic_memory(
        self, session: Session, first: int = 1, last: int = PERIODS
    ) -> dict[str, Any]:
        wanted = _positions(first, last, PERIODS)
        async with self._normal.restored(session):
            periods = await read_periods(session)
        return {"entries": [period.as_dict() for period in periods[wanted]]}

    async def _set_clock(self, session: Session, now: datetime) -> dict[str, Any]:
        await session.send(set_clock(now))
        clock = Register(Quantity.DATE_TIME)
        return checked_clock(await self._read_back(session, clock, INSTALLATION), now)

    async def _set_due_date(
        self, session: Session, number: int, date: date
    ) -> dict[str, Any]:
        if number not in _SET_DUE_DATE or not MIN_YEAR <= date.year <= MAX_YEAR:
            raise InvalidRequestError(
                "invalid_due_date", first=str(MIN_YEAR), last=str(MAX_YEAR)
            )
        await session.send(data_send(_SET_DUE_DATE[number] + encode_date(date)))
        value = await self._read_back(session, NEXT_DUE_DATES[number], INSTALLATION)
        if value not in (date, None):
            raise OperationError("due_date_not_set", date=str(value))
        return {"verified": value is not None}

    async def _clear(
        self, records: bytes, register: Register, session: Session
    ) -> dict[str, Any]:
        await session.send(data_send(records))
        value = await self._read_back(session, register, INSTANT_VALUES)
        if value:
            raise OperationError("counter_locked", value=str(json_value(value)))
        return {"verified": value is not None}

    async def _read_back(
        self, session: Session, register: Register, subcode: int
    ) -> Value:
        """Return a register, from the subcode's telegram if the normal one lacks it."""
        records = by_register((await self._normal.read(session)).telegrams[0])
        if register not in records:
            async with self._normal.restored(session):
                records = by_register(await self._normal.request(session, subcode))
        return records[register].value if register in records else None


def _positions(first: int, last: int, size: int) -> slice:
    """Return the slice for a range of entries, of which 1 is the newest."""
    if not 1 <= first <= last <= size:
        raise InvalidRequestError("invalid_entry_range", size=str(size))
    return slice(first - 1, last)
