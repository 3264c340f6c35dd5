"""Whether to believe the error bits of a status byte that no profile explains.

Idle heat meters send "temporary error", so that needs evidence beside it. With
evidence, the error bits hold even in a status byte that is a maker's code.
"""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from ..protocol import Function, Quantity, Record, Register, Telegram
from .faults import ERROR_STATUS, has_failed_measurement, status_faults
from .meaning import RUNNING_TIMES

_TEMPORARY_ERROR = 0x10
_AMOUNTS = (Quantity.ENERGY, Quantity.VOLUME)
_NOTE = "time_in_error"


def proven_status_faults(
    telegrams: Sequence[Telegram], stand_ins: Iterable[Register], notes: dict[str, Any]
) -> set[str]:
    """Return the faults of the status byte, given the registers that hold stand-ins."""
    status = telegrams[0].status or 0
    faults = status_faults(status) - {"temporary_error"}
    if _error_time_rises(telegrams, notes) or any(
        not each.storage and each.quantity not in _AMOUNTS for each in stand_ins
    ):
        return faults | status_faults(status & ERROR_STATUS)
    if has_failed_measurement(telegrams[0]):
        return faults | status_faults(status & _TEMPORARY_ERROR)
    return faults


def _error_time_rises(telegrams: Sequence[Telegram], notes: dict[str, Any]) -> bool:
    """Return whether the time in error has grown since the error status was set."""
    in_error = next(filter(_is_time_in_error, _current(telegrams)), None)
    if not (telegrams[0].status or 0) & ERROR_STATUS:
        notes.pop(_NOTE, None)
        return False
    if in_error is None or not isinstance(hours := in_error.value, Decimal):
        return False
    first = Decimal(notes.setdefault(_NOTE, str(hours)))
    if hours < first:
        notes[_NOTE] = str(hours)
    # A meter that has spent its whole life in error needs no second look.
    life = Register(Quantity.ON_TIME)
    return hours > first or any(
        (each.register, each.unit) == (life, in_error.unit) and 0 < hours == each.value
        for each in _current(telegrams)
    )


def _current(telegrams: Sequence[Telegram]) -> Iterator[Record]:
    for telegram in telegrams:
        yield from (each for each in telegram.records if not each.register.storage)


def _is_time_in_error(record: Record) -> bool:
    register = record.register
    return register.quantity in RUNNING_TIMES and (
        register.function is Function.ERROR or "in_error" in register.qualifiers
    )
