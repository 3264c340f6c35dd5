"""Which of the generic options would change anything on a meter."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from ..protocol import Quantity, Register, Telegram
from ..protocol.medium import UNKNOWN_MEDIUM
from .options import (
    COUNTS,
    INPUT_COUNTS,
    INPUT_PULSE_VALUES,
    PULSE_VALUE,
    SUBUNITS_ACTIVE,
    Option,
)
from .pulses import PIPED, PULSES, is_bare_count
from .reading import Detail, Reading


def generic_options(
    medium: str, telegrams: Sequence[Telegram], readings: Collection[Reading]
) -> list[Option]:
    """Return the options for a read-out, which is empty until there is one."""
    options = []
    if medium == UNKNOWN_MEDIUM:
        registers = [record.register for each in telegrams for record in each.records]
        if not telegrams or any(map(is_bare_count, registers)):
            options += [COUNTS, PULSE_VALUE]
        elif any(map(_depends_on_utility, registers)):
            options.append(COUNTS)
    if any(each.unclear for each in readings):
        options.append(SUBUNITS_ACTIVE)
    for number in INPUT_COUNTS:
        options += _input_options(number, readings)
    return options


def _input_options(number: int, readings: Iterable[Reading]) -> list[Option]:
    """Return an input's settings, which start at what it counts without them."""
    counts = INPUT_COUNTS[number]
    at_input = [each for each in readings if each.input == number]
    for each in at_input:
        if each.utility in PIPED and Detail("pulse_input", number) in each.details:
            counts = replace(counts, default=str(each.utility))
    kinds = {each.quantity for each in at_input}
    if kinds.intersection(PULSES):
        return [counts, INPUT_PULSE_VALUES[number]]
    return [counts] if Quantity.VOLUME in kinds else []


def _depends_on_utility(register: Register) -> bool:
    """Return whether what the meter counts shows. Plain energy is the same for all."""
    if register.quantity is Quantity.ENERGY:
        return bool(register.qualifiers or register.tariff or register.subunit)
    return register.quantity in (Quantity.VOLUME, Quantity.POWER)
