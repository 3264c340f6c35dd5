"""The numbers that a meter with a fault sends for no value."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from ..protocol import Quantity, Register, Telegram, Unit
from .faults import ERROR_STATUS, find_record, flags_of
from .reading import Reading, register_key
from .selectors import Selector, Sent

_TEMPERATURES = (Quantity.FLOW_TEMPERATURE, Quantity.RETURN_TEMPERATURE)
_COMPUTED = (Quantity.TEMPERATURE_DIFFERENCE, Quantity.POWER)
_WATER_CIRCUITS = ("heat", "cooling", "heat_and_cooling")
# No heat meter for water is rated beyond this.
_TOO_HOT = 180
# By the start of a fault's key: the temperatures that it makes false.
_FALSIFIED = {
    "flow_temperature_sensor_": _TEMPERATURES[:1],
    "return_temperature_sensor_": _TEMPERATURES[1:],
    "temperature_sensor_": _TEMPERATURES,
}


class StandIn(NamedTuple):
    """Numbers that a model sends where it has no value."""

    selector: Selector
    lowest: Decimal
    highest: Decimal


def stand_ins(
    telegrams: Sequence[Telegram], medium: str, known: Sequence[StandIn]
) -> set[Register]:
    """Return the registers whose number is no measurement."""
    records = [each for telegram in telegrams for each in telegram.records]
    found = {
        record.register
        for selector, lowest, highest in known
        for record in records
        if isinstance(record.value, Decimal)
        and lowest <= record.value <= highest
        and selector.matches(Sent(record.register, 1, record.header.coding))
    }
    if medium in _WATER_CIRCUITS and telegrams:
        found.update(_dead_sensors(telegrams))
    return found


def _dead_sensors(telegrams: Sequence[Telegram]) -> Iterator[Register]:
    """Yield the temperatures that stand at an end of the scale during an error."""
    status = telegrams[0].status or 0
    if not (
        status & ERROR_STATUS or flags_of(find_record(telegrams, Quantity.ERROR_FLAGS))
    ):
        return
    records = [find_record(telegrams, quantity) for quantity in _TEMPERATURES]
    values = [
        (record.register, record.value)
        for record in records
        if record and record.unit == Unit.CELSIUS and isinstance(record.value, Decimal)
    ]
    for register, value in values:
        # A brine circuit can be at 0 °C, but then its other pipe is not far from that.
        is_cold = any(0 < abs(other) < 15 for _, other in values)
        if (not value and not is_cold) or (value >= _TOO_HOT and value == int(value)):
            yield register


def voided(
    readings: dict[str, Reading], registers: Iterable[Register], faults: Iterable[str]
) -> dict[str, Reading]:
    """Make stand-ins unknown, with all that the meter works out from them."""
    false = set(registers) | {
        Register(quantity)
        for fault in faults
        for start, quantities in _FALSIFIED.items()
        if fault.startswith(start)
        for quantity in quantities
    }
    if any(Register(quantity) in false for quantity in _TEMPERATURES):
        false.update(map(Register, _COMPUTED))
    keys = readings.keys() & set(map(register_key, false))
    return readings | {key: replace(readings[key], value=None) for key in keys}
