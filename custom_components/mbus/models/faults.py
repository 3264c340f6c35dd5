"""Faults, as a meter's status byte and error flags report them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from ..protocol import Function, Quantity, Record, Telegram
from .meaning import standard_meaning
from .reading import Role
from .selectors import Selector

ERROR_STATUS = 0x18
"""The status bits for a permanent and a temporary error."""
_MANUFACTURER_BITS = 0xE0
_STATUS_BITS = {2: "power_low", 3: "permanent_error", 4: "temporary_error"}


class Fault(NamedTuple):
    """A documented fault."""

    key: str
    """Stable for automations, and a key of the binary sensors' texts."""
    code: str | None = None
    """What the meter's display shows for it."""


class FaultField(NamedTuple):
    """A record of fault bits, or the status byte, as a profile's file describes it."""

    selector: Selector | None
    present: Mapping[int, Fault]
    past: Mapping[int, Fault]
    harmless: frozenset[int]

    def faults(self, flags: int) -> set[str]:
        """Return the keys of the faults that stand now."""
        quiet = sum(1 << bit for bit in self.harmless | self.past.keys())
        if self.selector is None:
            return _named(flags, self.present)
        return bit_faults(flags & ~quiet, self.present)

    def events(self, flags: int) -> set[str]:
        """Return the keys of what the meter remembers, but is over."""
        return _named(flags, self.past)


def _named(flags: int, named: Mapping[int, Fault]) -> set[str]:
    return {fault.key for bit, fault in named.items() if flags >> bit & 1}


def find_record(
    telegrams: Iterable[Telegram], quantity: Quantity, *qualifiers: str
) -> Record | None:
    """Return the first current record of a quantity, whatever its function."""
    for telegram in telegrams:
        for record in telegram.records:
            register = record.register
            if (register.quantity, register.qualifiers) == (
                quantity,
                qualifiers,
            ) and not (register.storage or register.tariff or register.subunit):
                return record
    return None


def flags_of(record: Record | None) -> int | None:
    """Return a record's data as a bit field, if it has any."""
    if record is None or not record.data or record.header.info.error:
        return None
    return int.from_bytes(record.data, "little")


def bit_faults(flags: int, named: Mapping[int, Fault]) -> set[str]:
    """Return the key of each set bit. An undocumented bit goes by its number."""
    return {
        named[bit].key if bit in named else f"error_bit_{bit}"
        for bit in range(flags.bit_length())
        if flags >> bit & 1
    }


def status_faults(status: int | None) -> set[str]:
    """Return what the standard's status bits say.

    A maker that sets its own bits often uses the whole byte as a code: healthy
    meters send 27 and FA.
    """
    if not status or status & _MANUFACTURER_BITS:
        return set()
    return {key for bit, key in _STATUS_BITS.items() if status >> bit & 1}


def has_failed_measurement(telegram: Telegram) -> bool:
    """Return whether a current measurement is marked as being in error."""
    return any(
        standard_meaning(replace(register, function=Function.INSTANTANEOUS)).role
        is Role.MEASUREMENT
        for record in telegram.records
        if not (register := record.register).storage
        and (register.function is Function.ERROR or record.value is None)
    )
