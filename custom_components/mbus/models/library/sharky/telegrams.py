"""The meter's choice of telegram, which outlasts a turn on the bus."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any

from ....bus import BusError, ReadOut, Session
from ....protocol import DecodeError, Telegram
from ....protocol.commands import application_reset
from ...profile import Profile
from ...reading import register_key
from .registers import by_register

ALL = 0x00
INSTANT_VALUES = 0x50
INSTALLATION = 0x80
MEMORY = 0xC0
STANDARD = 0xF0

SUBCODES = {
    "standard": STANDARD,
    "all": ALL,
    "user_data": 0x10,
    "simple_billing": 0x20,
    "enhanced_billing": 0x30,
    "multi_tariff_billing": 0x40,
    "instant_values": INSTANT_VALUES,
}

# The storage numbers in each telegram, which tell most of them apart without asking.
_STORAGES = {
    STANDARD: {0, 1},
    ALL: {0, 1, 3},
    0x10: {0, 1, 2, 3, 4},
    0x20: {0, 1},
    0x30: {0},
    0x40: {0, 5},
    INSTANT_VALUES: {0},
    INSTALLATION: {0, 1, 3},
    0xD0: {0},
}

_WAY_BACK = "way_back"
_SOFTWARE = "software_version"

type _Layout = dict[str, int]
"""The key and storage number of each register in a telegram."""


def is_memory_block(telegram: Telegram) -> bool:
    """Whether a telegram is a piece of the memory."""
    return not telegram.records and telegram.manufacturer_data.startswith(b"\x04")


async def request(session: Session, subcode: int) -> Telegram:
    """Switch to a telegram and read it."""
    await session.send(application_reset(subcode))
    return await session.request()


def _layout(telegram: Telegram) -> _Layout:
    return {register_key(each): each.storage for each in by_register(telegram)}


class NormalTelegram:
    """The telegram that the user chose, or else the one that the meter was found on."""

    def __init__(self, subcode: int | None, notes: dict[str, Any]) -> None:
        """Take the user's choice, if any, and notes that outlast a restart."""
        self._subcode = subcode
        self._notes = notes
        self._layout: _Layout = {}
        self._has_asked_for_version = False

    @property
    def is_changed(self) -> bool:
        """Whether the meter may be on another telegram than it was found on."""
        return _WAY_BACK in self._notes

    @property
    def software_version(self) -> str | None:
        """What the installation telegram has said, if it has been read."""
        return self._notes.get(_SOFTWARE)

    async def read(self, session: Session) -> ReadOut:
        """Read the normal telegram, going back to it first if that failed before."""
        if self._subcode is not None:
            await self._note_way_back(session)
            await self._ask_for_version(session)
        if self.is_changed:
            await self._restore(session)
        read_out = await session.read_out()
        if is_memory_block(read_out.telegrams[0]):
            # Someone else has left the meter where it sends no values.
            await self._restore(session)
            read_out = await session.read_out()
        self._layout = _layout(read_out.telegrams[0])
        return read_out

    @asynccontextmanager
    async def restored(self, session: Session) -> AsyncIterator[None]:
        """Let the block switch telegrams, and switch back however it ends."""
        if self._subcode is None:
            await self.read(session)
            self._notes[_WAY_BACK] = self._layout
        else:
            await self._note_way_back(session)
        try:
            yield
            await self._ask_for_version(session)
            await self._restore(session)
        except BaseException:
            with suppress(BusError, DecodeError):
                # After a lost reply the meter takes the next command, or the next
                # request, for a repeat. This pair brings both FCBs back in step.
                with suppress(DecodeError):
                    await request(session, STANDARD)
                await self._restore(session)
            raise

    async def request(self, session: Session, subcode: int) -> Telegram:
        """Switch to a telegram and read it, keeping the version if it has that."""
        telegram = await request(session, subcode)
        if subcode == INSTALLATION:
            self._notes[_SOFTWARE] = Profile(None).versions([telegram]).firmware
        return telegram

    async def put_back(self, session: Session) -> None:
        """Leave the meter on the telegram that it was found on, or else the standard."""
        layout = self._notes.setdefault(_WAY_BACK, self._layout)
        if not (layout and await _find(session, layout)):
            await session.send(application_reset(STANDARD))
        self._notes.pop(_WAY_BACK, None)

    async def _restore(self, session: Session) -> None:
        if self._subcode is None:
            await self.put_back(session)
        else:
            await session.send(application_reset(self._subcode))

    async def _note_way_back(self, session: Session) -> None:
        """Note the telegram before the user's choice replaces it."""
        if not self.is_changed:
            layout: _Layout = {}
            with suppress(DecodeError):
                layout = _layout(await session.request())
            self._notes[_WAY_BACK] = layout

    async def _ask_for_version(self, session: Session) -> None:
        """Ask while the telegram is switched anyway: only one has the version."""
        if _SOFTWARE not in self._notes and not self._has_asked_for_version:
            self._has_asked_for_version = True
            with suppress(DecodeError):
                await self.request(session, INSTALLATION)


async def _find(session: Session, layout: _Layout) -> bool:
    """Switch until the telegram has a layout: no meter tells its subcode."""
    storages = set(layout.values())
    for subcode in sorted(_STORAGES, key=lambda code: _STORAGES[code] != storages):
        if _layout(await request(session, subcode)) == layout:
            return True
    return False
