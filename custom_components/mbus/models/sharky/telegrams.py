"""The meter's choice of telegram, which outlasts a turn on the bus."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from ...bus import BusError, ReadOut, Session
from ...protocol import DecodeError, Register, Telegram
from ...protocol.commands import application_reset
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


def is_memory_block(telegram: Telegram) -> bool:
    """Whether a telegram is a piece of the memory."""
    return not telegram.records and telegram.manufacturer_data.startswith(b"\x04")


async def request(session: Session, subcode: int) -> Telegram:
    """Switch to a telegram and read it."""
    await session.send(application_reset(subcode))
    return await session.request()


class NormalTelegram:
    """The telegram that the user chose, or else the one that the meter was found on."""

    def __init__(self, subcode: int | None) -> None:
        """Start with the user's choice, if there is one."""
        self._subcode = subcode
        self._registers: set[Register] = set()
        self._astray = False
        """Whether the line failed before the meter was switched back."""

    async def read(self, session: Session) -> ReadOut:
        """Read the normal telegram."""
        if self._subcode is not None or self._astray:
            await self._restore(session)
        read_out = await session.read_out()
        if is_memory_block(read_out.telegrams[0]):
            # A restart cut the reading of a log short.
            await self._restore(session)
            read_out = await session.read_out()
        self._registers = set(by_register(read_out.telegrams[0])) or self._registers
        return read_out

    @asynccontextmanager
    async def restored(self, session: Session) -> AsyncIterator[None]:
        """Let the block switch telegrams, and switch back however it ends."""
        if self._subcode is None:
            await self.read(session)
        self._astray = True
        try:
            yield
        except BaseException:
            with suppress(BusError, DecodeError):
                await self._restore(session)
            raise
        await self._restore(session)

    async def _restore(self, session: Session) -> None:
        if self._subcode is not None:
            await session.send(application_reset(self._subcode))
        elif not (self._registers and await self._find(session)):
            await session.send(application_reset(STANDARD))
        self._astray = False

    async def _find(self, session: Session) -> bool:
        """Switch until the telegram looks as before: no meter tells its subcode."""
        storages = {register.storage for register in self._registers}
        for subcode in sorted(_STORAGES, key=lambda code: _STORAGES[code] != storages):
            if set(by_register(await request(session, subcode))) == self._registers:
                return True
        return False
