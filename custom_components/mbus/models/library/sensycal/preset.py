"""Presetting a counter, which the meter takes only in the unit that it is set to."""

import struct
from typing import NamedTuple

from ....bus import Session
from ....protocol import Coding, Record
from ...commands import Answer
from ...errors import InvalidRequestError, OperationError
from . import commands
from .data_field import Describe
from .output_list import OutputList
from .outputs import output_of
from .transfer import unexpected

_REAL = struct.Struct("<f")
_LARGEST = 1e38

# Each unit's VIB as the meter sends it, and with the VIFE that says "write".
_ENERGY = {
    "fb09": "fb8900", "0e": "8e00", "0b": "8b00", "08": "8800",
    "fb01": "fb8100", "06": "8600", "03": "8300", "ff01": "ff01",
}  # fmt: skip
_MASS = {"1b": "9b00", "1e": "9e00", "ff02": "ff02", "ff06": "ff06"}
_VOLUME = {"16": "9600", "13": "9300", "1b": "9b00", "1e": "9e00", "ff02": "ff02"}


class _Counter(NamedTuple):
    dib: str
    vibs: dict[str, str] | str
    """By the unit, or one for all units."""


_COUNTERS = {
    "energy": _Counter("05", _ENERGY),
    "volume": _Counter("05", _VOLUME),
    "mass_1": _Counter("05", _MASS),
    "mass_2": _Counter("8540", _MASS),
    "counter_3": _Counter("05", "ff00"),
    "condensate_energy": _Counter("c501", {vib: vib for vib in _ENERGY}),
    "condensate_mass": _Counter("c501", {vib: vib for vib in _VOLUME}),
}
COUNTERS = tuple(_COUNTERS)


async def preset_counter(
    output_list: OutputList,
    describe: Describe,
    session: Session,
    *,
    counter: str,
    value: float,
) -> Answer:
    """Set one of `COUNTERS` to a value in the unit that the meter's display shows."""
    if counter not in _COUNTERS:
        raise InvalidRequestError("value_not_offered", value=counter)
    number = output_of(counter, output_list.variant).number
    if not 0 <= value <= _LARGEST:
        raise InvalidRequestError("counter_value_invalid")
    data = _REAL.pack(value)

    # Alone in the list, the counter cannot be mistaken for another with its header.
    own = await output_list.numbers(session)
    async with output_list.replaced(session, own, commands.set_list([number])):
        before = await _read_alone(session)
        await session.send(commands.from_hex(_header(counter, before) + data.hex()))
        after = await _read_alone(session)

    # It has counted on since, so it need only be nearer to the new value than the old.
    old, asked, new = (
        _REAL.unpack(real)[0] for real in (before.data, data, after.data)
    )
    if not abs(new - asked) <= abs(new - old):
        raise OperationError("counter_not_taken")
    return {"before": describe(before), "after": describe(after)}


async def _read_alone(session: Session) -> Record:
    records = (await session.request()).records
    if (
        len(records) != 1
        or records[0].header.coding is not Coding.REAL
        or records[0].value is None
    ):
        raise unexpected()
    return records[0]


def _header(counter: str, record: Record) -> str:
    dib, vibs = _COUNTERS[counter]
    if isinstance(vibs, str):
        return dib + vibs
    raw = record.header.raw
    vif = next(index for index, byte in enumerate(raw, 1) if not byte & 0x80)
    # The unit is all that tells counters 1 and 2 apart, so no other will do.
    if (vib := vibs.get(raw[vif:].hex())) is None:
        raise OperationError("counter_unit_not_writable")
    return dib + vib
