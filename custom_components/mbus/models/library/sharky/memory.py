"""Reading the meter's EEPROM, block by block."""

from ....bus import Session
from ....protocol.commands import application_reset, data_send
from ...errors import OperationError
from .telegrams import MEMORY, is_memory_block

_BLOCK = 0x80
_ATTEMPTS = 3


async def read_memory(session: Session, start: int, length: int) -> bytes:
    """Return a range of the memory. The meter is left on its memory telegram."""
    await session.send(application_reset(MEMORY))
    await _point_at(session, start)
    addresses = range(start, start + length, _BLOCK)
    return b"".join([await _read_block(session, address) for address in addresses])


async def _point_at(session: Session, address: int) -> None:
    pointer = address.to_bytes(2, "little")
    await session.send(data_send(b"\x03\xfd\x1f" + pointer + bytes([_BLOCK])))


async def _read_block(session: Session, address: int) -> bytes:
    """Return a block. Each reply moves the pointer on, even one that gets lost."""
    for attempt in range(_ATTEMPTS):
        if attempt:
            await _point_at(session, address)
        telegram = await session.request()
        # Counted from the end, as the manual gives no length for the version before it.
        head, block = (
            telegram.manufacturer_data[:-_BLOCK],
            telegram.manufacturer_data[-_BLOCK:],
        )
        if is_memory_block(telegram) and head.endswith(address.to_bytes(2, "little")):
            return block
    raise OperationError("wrong_memory_block", address=f"{address:04X}")
