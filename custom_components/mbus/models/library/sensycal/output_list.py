"""The output list, which decides what the meter answers, and belongs to its user."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
import logging
from typing import Any

from ....bus import BadReplyError, BusError, Session
from ....protocol import Command, DecodeError, Quantity, Telegram
from ...commands import Answer
from ...errors import InvalidRequestError, OperationError
from . import commands
from .outputs import OUTPUTS, SLUGS, output_of
from .transfer import (
    EEPROM_PAUSE,
    MOST_REFUSALS,
    check_range,
    fetch,
    recover,
    unexpected,
)

_LOGGER = logging.getLogger(__name__)

_OWED = "output_list_to_put_back"
_GIVES_LIST = "gives_output_list"
_CLEARED = "output_list_before_clearing"

type Numbers = tuple[int, ...]


def numbers_in(telegram: Telegram) -> Numbers | None:
    """Return the output list, if this is the telegram that holds it."""
    quantities = [record.register.quantity for record in telegram.records]
    data = telegram.manufacturer_data
    if quantities == [Quantity.DATE_TIME] and data and data[0] == len(data) - 1:
        return tuple(data[1:])
    return None


def checked(telegram: Telegram) -> Telegram:
    """Return the list's telegram. Without it, counter 3 could pass for counter 1."""
    if numbers_in(telegram) is None:
        raise BadReplyError("the meter did not send its output list")
    return telegram


class OutputList:
    """Reads and changes one meter's list, and remembers what has to be put back."""

    def __init__(self, variant: str, notes: dict[str, Any]) -> None:
        """Keep the list of a meter of this variant."""
        self.variant = variant
        self._notes = notes
        self._refusals = 0

    @property
    def is_owed(self) -> bool:
        """Whether the meter may have a list of ours in place of its user's."""
        return _OWED in self._notes

    async def for_poll(self, session: Session) -> Telegram | None:
        """Return the list's telegram, or None from a meter that has never sent it."""
        if _GIVES_LIST in self._notes or self.is_owed:
            return checked(await self.telegram(session))
        if self._refusals == MOST_REFUSALS:
            return None
        telegram = await self.telegram(session)
        if numbers_in(telegram) is None:
            self._refusals += 1
            return None
        self._notes[_GIVES_LIST] = True
        return telegram

    async def telegram(self, session: Session) -> Telegram:
        """Ask for the user's list, first putting it back if that failed before."""
        await self.give_back(session)
        return await list_telegram(session)

    async def numbers(self, session: Session) -> Numbers:
        """Return the user's list."""
        if (numbers := numbers_in(await self.telegram(session))) is None:
            raise unexpected()
        return numbers

    @asynccontextmanager
    async def replaced(
        self, session: Session, own: Numbers, command: Command
    ) -> AsyncIterator[None]:
        """Replace the list by a command for a while, and then write `own` back.

        The meter's restore command will not do: it undoes one clearing, and nothing
        says that it undoes a global read-out, let alone a repeated one.
        """
        self._notes[_OWED] = list(own)
        try:
            await session.send(command)
            yield
        finally:
            try:
                await self.give_back(session)
            except (BusError, DecodeError) as error:
                _LOGGER.warning(
                    "A SensyCal's output list could not be put back (%s). The next"
                    " read tries again; it held: %s",
                    error,
                    [SLUGS.get(number, number) for number in own],
                )

    async def give_back(self, session: Session) -> None:
        """Put the user's list back, if it is owed."""
        if not self.is_owed:
            return
        owed = tuple(self._notes[_OWED])
        if not await _write(session, owed):
            # After a lost reply, the meter may have taken the command for a repeat.
            await recover(session)
            if not await _write(session, owed):
                raise BadReplyError("the meter does not take its output list back")
        del self._notes[_OWED]

    async def log(
        self, session: Session, *, first: int | None = None, last: int | None = None
    ) -> Answer:
        """Return the list, or its places `first` to `last`, counted from 1."""
        places = check_range(first, last, 1, 255)
        entries = _answer(await self.numbers(session))["entries"]
        return {"entries": entries[places.start - 1 : places.stop - 1]}

    async def clear(self, session: Session) -> Answer:
        """Empty the list."""
        # Clearing twice would leave the meter nothing to restore.
        if numbers := await self.numbers(session):
            self._notes[_CLEARED] = list(numbers)
            await _set(session, ())
        return _answer(())

    async def restore(self, session: Session) -> Answer:
        """Undo the last clearing."""
        before = await self.numbers(session)
        await session.send(commands.RESTORE_LIST)
        restored = await self.numbers(session)
        # A global read-out since the clearing has overwritten the meter's own copy.
        cleared = tuple(self._notes.get(_CLEARED, ()))
        numbers = cleared or restored or before
        if numbers != restored:
            await _set(session, numbers)
        if not (cleared or restored):
            raise OperationError("nothing_to_restore")
        self._notes.pop(_CLEARED, None)
        return _answer(numbers)

    async def set(self, session: Session, *, values: Sequence[str]) -> Answer:
        """Replace the list by these `OUTPUT_VALUES`."""
        numbers = self._numbers_of(values)
        await self.give_back(session)
        await _set(session, numbers)
        self._notes.pop(_CLEARED, None)
        return _answer(numbers)

    async def extend(self, session: Session, *, values: Sequence[str]) -> Answer:
        """Add those of these `OUTPUT_VALUES` that the list lacks."""
        wanted = self._numbers_of(values)
        numbers = await self.numbers(session)
        for number in wanted:
            if number not in numbers:
                numbers = (*numbers, number)
                request = OUTPUTS[SLUGS[number]].request
                await session.send(
                    commands.from_hex(request)
                    if request
                    else commands.set_list(numbers)
                )
        result = await self.numbers(session)
        if not set(wanted) <= set(result):
            raise OperationError("output_list_not_taken")
        return _answer(result)

    async def save(self, session: Session) -> Answer:
        """Write the list to the EEPROM."""
        numbers = await self.numbers(session)
        await session.send(commands.SAVE_LIST)
        await asyncio.sleep(EEPROM_PAUSE)
        return _answer(numbers)

    def _numbers_of(self, values: Sequence[str]) -> Numbers:
        if not values:
            raise InvalidRequestError("no_output_values")
        return tuple(
            output_of(slug, self.variant).number for slug in dict.fromkeys(values)
        )


async def list_telegram(session: Session) -> Telegram:
    """Ask for the list as it is now."""
    return (await fetch(session, commands.OUTPUT_LIST))[-1]


async def _write(session: Session, numbers: Numbers) -> bool:
    """Set the list, and return whether it reads back the same."""
    await session.send(commands.set_list(numbers))
    return numbers_in(await list_telegram(session)) == numbers


async def _set(session: Session, numbers: Numbers) -> None:
    if not await _write(session, numbers):
        raise OperationError("output_list_not_taken")


def _answer(numbers: Numbers) -> Answer:
    return {
        "entries": [
            {"number": number, "value": SLUGS.get(number)} for number in numbers
        ]
    }
