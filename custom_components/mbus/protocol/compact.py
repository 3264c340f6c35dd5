"""Compact profiles (EN 13757-3, annex F): a series of values in one record.

The record holds a control byte, the spacing, and the elements. Other records with its
storage number hold the base time and the base value, from which the series goes on.
The first element is one spacing away from the base time, even without a base value.
"""

from calendar import monthrange
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple

from .coding import DATA_FIELDS, Coding, decoder_for
from .quantity import Quantity
from .record import Function, Record, Register
from .vif import CompactProfile, Form

# By bits 6 and 7 of the control byte: what an element adds to the older value.
_ABSOLUTE, _INCREMENTS, _DECREMENTS, _DIFFERENCES = range(4)
_SIGNS = {_INCREMENTS: 1, _DECREMENTS: -1, _DIFFERENCES: 1}

# By bits 4 and 5.
_SECONDS, _MINUTES, _HOURS, _DAYS = range(4)
_SECONDS_OF_UNIT = (1, 60, 3600, 86400)
_MAX_SPACING = 250
_HALF_MONTHS = {
    (0xFD, _DAYS): 1,
    (0xFE, _DAYS): 2,
    (0xFE, _HOURS): 6,
    (0xFE, _MINUTES): 12,
}
_MID_MONTH = 15
_DATES = (Quantity.DATE, Quantity.DATE_TIME)


class DatedValue(NamedTuple):
    """One element of a series, in its record's unit. What is not known is None."""

    at: date | datetime | None
    value: Decimal | None


def base_register(record: Record) -> Register:
    """Return the register that a compact profile holds more values of."""
    register, profile = record.register, record.header.info.profile
    qualifiers = tuple(each for each in register.qualifiers if each != profile)
    return replace(register, qualifiers=qualifiers)


def expand_profile(record: Record, records: Sequence[Record]) -> list[DatedValue]:
    """Return a compact profile's values, oldest first, without its base value."""
    info = record.header.info
    if not info.profile or info.error or record.header.coding is not Coding.BINARY:
        return []
    if len(record.data) < 2:
        return []
    control, spacing = record.data[:2]
    increment_mode, unit = control >> 6, control >> 4 & 3
    direction = -1 if info.profile is CompactProfile.INVERSE else 1
    base_time, value = _base_time(record, records), _base_value(record, records)
    series = []
    for count, element in enumerate(_elements(record), 1):
        if increment_mode == _ABSOLUTE:
            value = element
        elif value is not None and element is not None:
            value += direction * _SIGNS[increment_mode] * element
        else:
            value = None  # Every later sum lacks this step.
        at = base_time and _shifted(base_time, direction * count, spacing, unit)
        series.append(DatedValue(at, value))
    return series[::direction]


def _elements(record: Record) -> Iterator[Decimal | None]:
    control, data, info = record.data[0], record.data[2:], record.header.info
    coding, size = DATA_FIELDS.get(control & 0x0F, (Coding.NONE, 0))
    if not size or len(data) % size:
        return
    forms = {_ABSOLUTE: info.form, _DIFFERENCES: Form.NUMBER}
    decode = decoder_for(coding, forms.get(control >> 6, Form.NATURAL), void=False)
    for start in range(0, len(data), size):
        element = decode(data[start : start + size], info.scale)
        yield element if isinstance(element, Decimal) else None


def _base_value(profile: Record, records: Sequence[Record]) -> Decimal | None:
    wanted = base_register(profile), profile.unit
    values = (each.value for each in records if (each.register, each.unit) == wanted)
    return value if isinstance(value := next(values, None), Decimal) else None


def _base_time(profile: Record, records: Sequence[Record]) -> date | None:
    """Return the date of the profile's own tariff and subunit, or else the meter's."""
    own = profile.register
    dates = {
        (register.tariff, register.subunit): record.value
        for record in reversed(records)
        if (register := record.register).quantity in _DATES
        and register.storage == own.storage
        and register.function is Function.INSTANTANEOUS
        and not register.qualifiers
    }
    places = ((own.tariff, own.subunit), (0, own.subunit), (0, 0))
    found = next((dates[place] for place in places if place in dates), None)
    return found if isinstance(found, date) else None


def _shifted(base: date, count: int, spacing: int, unit: int) -> date | None:
    """Return the time that is `count` spacings from the base."""
    if halves := _HALF_MONTHS.get((spacing, unit)):
        return _by_half_months(base, count * halves)
    if not 0 < spacing <= _MAX_SPACING:
        return None
    if unit != _DAYS and not isinstance(base, datetime):
        base = datetime.combine(base, time())
    return base + timedelta(seconds=count * spacing * _SECONDS_OF_UNIT[unit])


def _by_half_months(base: date, halves: int) -> date:
    """Shift a date. One at the end of a month, or of its first half, stays at an end."""
    was_late = base.day > _MID_MONTH
    months, is_late = divmod(was_late + halves, 2)
    year, month = divmod(base.year * 12 + base.month - 1 + months, 12)
    last = monthrange(year, month + 1)[1] if is_late else _MID_MONTH
    at_end = base.day in (_MID_MONTH, monthrange(base.year, base.month)[1])
    day = last if at_end else min(base.day + (is_late - was_late) * _MID_MONTH, last)
    return base.replace(year=year, month=month + 1, day=day)
