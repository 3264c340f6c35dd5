"""From a record's value to one that can be shown: its shape, unit and digits."""

from dataclasses import replace
from decimal import Context, Decimal
import struct

from ..protocol import Coding, Quantity, Record, Unit, Value, convert
from ..protocol.vif import Form
from .reading import Reading, Role, Shape, Utility

_TIME_SHAPES = {2: Shape.DATE, 3: Shape.TEXT}

# Home Assistant knows none of the units on the left.
_SHOWN_UNITS: dict[str | None, Unit] = {
    Unit.BTU: Unit.KILOWATT_HOUR,
    Unit.BTU_PER_HOUR: Unit.KILOWATT,
    Unit.GIGACALORIE_PER_HOUR: Unit.KILOWATT,
    Unit.GIGAJOULE_PER_HOUR: Unit.KILOWATT,
}
_SHOWN_UNITS_BY_UTILITY: dict[tuple[Utility | None, str | None], Unit] = {
    (Utility.GAS, Unit.GALLON): Unit.CUBIC_METER,
    (Utility.HEAT, Unit.WATT): Unit.KILOWATT,
}

# More than any meter measures, and fewer than a float holds.
CONVERTED_DIGITS = Context(prec=14)


def shape_of(record: Record) -> Shape:
    """Return the type of a record's value."""
    header = record.header
    if header.info.form is Form.TIME_POINT:
        is_date = header.register.quantity is Quantity.DATE
        return (
            Shape.DATE
            if is_date
            else _TIME_SHAPES.get(len(record.data), Shape.DATE_TIME)
        )
    is_text = header.coding in (Coding.TEXT, Coding.BINARY) and not record.unit
    return (
        Shape.TEXT if is_text or header.info.form is Form.IDENTIFIER else Shape.NUMBER
    )


def value_of(record: Record, role: Role) -> Value:
    """Return the value, or None where the data only mark an empty register."""
    header, value = record.header, record.value
    if header.register.quantity is Quantity.DATA_CONTAINER and isinstance(value, str):
        # A radio frame is coded as a text, but is none.
        return record.data.hex().upper()
    if not isinstance(value, Decimal):
        return None if shape_of(record) is Shape.NUMBER else value
    if not value:
        return abs(value)
    if header.coding is Coding.REAL:
        return _shortest(value, record.data)
    if role in (Role.COUNTER, Role.PERIOD_COUNTER) and header.coding is Coding.INTEGER:
        # Erased memory reads as all ones, with or without the sign bit.
        *low, high = record.data
        if set(low) == {0xFF} and high in (0x7F, 0xFF):
            return None
    return value


def _shortest(value: Decimal, data: bytes) -> Decimal:
    """Round to the digits that the real holds, so that 61.3 is not 61.2999992."""
    (real,) = struct.unpack("<f", data)
    if not real or real.is_integer():
        return value
    for digits in range(1, 9):
        text = f"{real:.{digits}g}"
        if struct.pack("<f", float(text)) == data:
            break
    else:
        text = f"{real:.9g}"
    return CONVERTED_DIGITS.plus(value / Decimal(real) * Decimal(text))


def resolution_of(record: Record) -> Decimal | None:
    """Return what the last digit is worth."""
    return None if record.header.coding is Coding.REAL else _step(record)


def capacity_of(record: Record) -> Decimal | None:
    """Return the value at which the record's coding rolls over."""
    base = {Coding.BCD: 100, Coding.INTEGER: 256}.get(record.header.coding)
    if base is None:
        return None
    return Decimal(base) ** len(record.data) * _step(record)


def _step(record: Record) -> Decimal:
    # A profile's scale is negative where a meter counts its export downwards.
    return abs(record.header.info.scale)


def shown_unit(unit: str | None, utility: Utility | None) -> str | None:
    """Return the unit to show such a value in."""
    return _SHOWN_UNITS_BY_UTILITY.get((utility, unit)) or _SHOWN_UNITS.get(unit, unit)


def in_unit(reading: Reading, unit: str | None) -> Reading:
    """Return the reading in another unit, without a value if it has none in that."""
    if unit == reading.unit:
        return reading

    def converted(number: Value, *, difference: bool = True) -> Decimal | None:
        if not isinstance(number, Decimal):
            return None
        result = convert(number, reading.unit, unit, difference=difference)
        return None if result is None else CONVERTED_DIGITS.plus(result)

    is_difference = reading.quantity is Quantity.TEMPERATURE_DIFFERENCE
    return replace(
        reading,
        unit=unit,
        value=converted(reading.value, difference=is_difference),
        resolution=converted(reading.resolution),
        capacity=converted(reading.capacity),
        series=tuple(
            each._replace(value=converted(each.value, difference=is_difference))
            for each in reading.series
        ),
    )
