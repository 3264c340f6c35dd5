"""The error log: a ring of dated events."""

from typing import Any

from ....bus import Session
from ....protocol.timepoint import decode_time_point
from ...faults import Fault, bit_faults
from .memory import read_memory

EVENTS = 127

_START = 0x1680
_SIZE = 4
_HOUR = 0x1F
_EVENT_BITS = {
    0: Fault("checksum_error"),
    1: Fault("supply_lost"),
    2: Fault("temperature_measurement"),
    5: Fault("leak_input_1"),
    6: Fault("leak_input_2"),
    7: Fault("protection_level"),
}
_COUNTER_CLEARED = 0x40


async def read_error_log(session: Session) -> list[dict[str, Any]]:
    """Return the entries, the newest first."""
    memory = await read_memory(session, _START, _SIZE * (1 + EVENTS))
    # The manual's mask for the ring's index cannot reach 127 entries, so go by time.
    entries = (
        _entry(memory[at : at + _SIZE]) for at in range(_SIZE, len(memory), _SIZE)
    )
    return sorted(filter(None, entries), key=lambda entry: entry["time"])[::-1]


def _entry(data: bytes) -> dict[str, Any] | None:
    low, high, flags, source = data
    moment = decode_time_point(bytes([0, source & _HOUR, low, high]))
    if moment is None:
        return None
    events = sorted(bit_faults(flags, _EVENT_BITS))
    if source & _COUNTER_CLEARED:
        events.append("time_counter_cleared")
    return {"time": moment.isoformat(), "events": events, "raw": data.hex().upper()}
