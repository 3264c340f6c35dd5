"""The energy or volume that a bare count stands for, as its user says."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from ..protocol import Quantity, Record, Register, Unit
from .reading import Utility

PULSES = (Quantity.ALLOCATOR_UNITS, Quantity.CUMULATION_COUNTER, Quantity.DIMENSIONLESS)
_AMOUNTS = {
    Utility.WATER: (Quantity.VOLUME, Unit.CUBIC_METER),
    Utility.GAS: (Quantity.VOLUME, Unit.CUBIC_METER),
    Utility.HEAT: (Quantity.ENERGY, Unit.KILOWATT_HOUR),
    Utility.ELECTRICITY: (Quantity.ENERGY, Unit.KILOWATT_HOUR),
}
PIPED = (Utility.WATER, Utility.GAS)


class PulseInput(NamedTuple):
    """What the owner says of a pulse input."""

    counts: Utility | None = None
    litres: Decimal | None = None
    is_other: bool = False
    """Whether it counts neither water nor gas, whatever the meter or its profile says."""


def is_bare_count(register: Register) -> bool:
    """Return whether a meter may count pulses in this register."""
    return (
        register.quantity in (Quantity.ALLOCATOR_UNITS, Quantity.DIMENSIONLESS)
        and not register.qualifiers
    )


def with_amounts(
    records: Iterable[Record], utility: Utility, pulse_value: Decimal
) -> Iterator[Record]:
    """Follow each bare count by its amount, at so many litres or watt-hours a pulse."""
    quantity, unit = _AMOUNTS[utility]
    factor = pulse_value / 1000
    for record in records:
        yield record
        register = record.register
        if is_bare_count(register):
            yield record.recast(replace(register, quantity=quantity), unit, factor)
