"""Compact profiles as readings: one for each, however many values it holds."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from ..protocol import DatedValue, Record, Register, expand_profile
from ..protocol.compact import base_register
from .identity import Identified
from .reading import Level, Reading, Role, Shape


def expand_profiles(
    pages: Sequence[Sequence[Record]],
) -> dict[tuple[Register, int], list[DatedValue]]:
    """Return the values of each compact profile, by its register and occurrence."""
    found, seen = {}, Counter[Register]()
    for page in pages:
        for record in page:
            if record.header.info.profile:
                seen[record.register] += 1
                occurrence = seen[record.register]
                # A profile that goes on in a later telegram needs a base of its own.
                others = pages if occurrence == 1 else ()
                bases = [each for records in (page, *others) for each in records]
                found[record.register, occurrence] = expand_profile(record, bases)
    return found


def one_in_base_register(item: Identified) -> Identified:
    """Return the value 1 in a profile's base register, to learn how that is shown."""
    record = item.record._replace(value=Decimal(1))
    return Identified(base_register(record), record, 1, False, sent_value=record.value)


def with_series(
    reading: Reading,
    one: Reading,
    values: Sequence[DatedValue],
    is_ahead: Callable[[date], bool],
) -> Reading:
    """Give a profile's reading its values, and the newest of them as its own."""
    if not isinstance(factor := one.value, Decimal):
        return reading
    is_live_counter = one.role.is_counter and one.level is Level.MAIN
    past_of = one.key if is_live_counter else one.past_of
    series = tuple(
        DatedValue(at, value * factor)
        for at, value in values
        # Erased memory reads as -1, and a slot that is still to come holds anything.
        if at and value is not None and not is_ahead(at) and not (past_of and value < 0)
    )
    stored_at, newest = series[-1] if series else (None, None)
    return replace(
        reading,
        role=Role.STORED,
        shape=Shape.NUMBER,
        value=newest,
        unit=one.unit,
        resolution=one.resolution,
        stored_at=stored_at,
        past_of=past_of,
        series=series,
    )
