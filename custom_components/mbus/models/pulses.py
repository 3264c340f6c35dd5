"""The energy or volume that a bare count stands for, as its user says."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal

from ..protocol import Quantity, Record, Unit
from .reading import Utility

_PULSES = (Quantity.ALLOCATOR_UNITS, Quantity.DIMENSIONLESS)
_AMOUNTS = {
    Utility.WATER: (Quantity.VOLUME, Unit.CUBIC_METER),
    Utility.GAS: (Quantity.VOLUME, Unit.CUBIC_METER),
    Utility.HEAT: (Quantity.ENERGY, Unit.KILOWATT_HOUR),
    Utility.ELECTRICITY: (Quantity.ENERGY, Unit.KILOWATT_HOUR),
}


def with_amounts(
    records: Iterable[Record], utility: Utility, pulse_value: float
) -> Iterator[Record]:
    """Follow each bare count by its amount, at so many litres or watt-hours a pulse."""
    quantity, unit = _AMOUNTS[utility]
    factor = Decimal(str(pulse_value)) / 1000
    for record in records:
        yield record
        register = record.register
        if register.quantity in _PULSES and not register.qualifiers:
            yield record.recast(replace(register, quantity=quantity), unit, factor)
