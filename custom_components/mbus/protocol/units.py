"""Units, spelt as Home Assistant does, and exact conversions between them."""

from decimal import Decimal
from enum import StrEnum
from fractions import Fraction


class Unit(StrEnum):
    """The units that values are scaled to."""

    KILOWATT_HOUR = "kWh"
    GIGAJOULE = "GJ"
    GIGACALORIE = "Gcal"
    BTU = "Btu"
    KILOVAR_HOUR = "kvarh"
    KILOVOLT_AMPERE_HOUR = "kVAh"

    WATT = "W"
    KILOWATT = "kW"
    GIGAJOULE_PER_HOUR = "GJ/h"
    GIGACALORIE_PER_HOUR = "Gcal/h"
    BTU_PER_HOUR = "Btu/h"
    VAR = "var"
    VOLT_AMPERE = "VA"

    CUBIC_METER = "m³"
    CUBIC_FOOT = "ft³"
    GALLON = "gal"
    CUBIC_METER_PER_HOUR = "m³/h"
    GALLON_PER_MINUTE = "gal/min"
    GALLON_PER_HOUR = "gal/h"

    KILOGRAM = "kg"
    POUND = "lb"
    KILOGRAM_PER_HOUR = "kg/h"

    CELSIUS = "°C"
    FAHRENHEIT = "°F"
    KELVIN = "K"

    SECOND = "s"
    MINUTE = "min"
    HOUR = "h"
    DAY = "d"
    MONTH = "mo"
    YEAR = "y"

    AMPERE = "A"
    BAR = "bar"
    BAUD = "Bd"
    DECIBEL_MILLIWATT = "dBm"
    DEGREE = "°"
    HERTZ = "Hz"
    PERCENT = "%"
    VOLT = "V"


# The calorie is the one that Home Assistant converts with, so both agree.
_GIGACALORIE = Fraction("4.184e9")
_BTU = Fraction("1055.05585262")
_GALLON = Fraction("0.003785411784")

# Units of one dimension, each with its size.
_DIMENSIONS: tuple[dict[str, Fraction | int], ...] = (
    {
        Unit.KILOWATT_HOUR: 3_600_000,
        Unit.GIGAJOULE: 10**9,
        Unit.GIGACALORIE: _GIGACALORIE,
        Unit.BTU: _BTU,
    },
    {
        Unit.WATT: 3600,
        Unit.KILOWATT: 3_600_000,
        Unit.GIGAJOULE_PER_HOUR: 10**9,
        Unit.GIGACALORIE_PER_HOUR: _GIGACALORIE,
        Unit.BTU_PER_HOUR: _BTU,
    },
    {
        Unit.CUBIC_METER: 1,
        Unit.CUBIC_FOOT: Fraction("0.028316846592"),
        Unit.GALLON: _GALLON,
    },
    {
        Unit.CUBIC_METER_PER_HOUR: 1,
        Unit.GALLON_PER_MINUTE: _GALLON * 60,
        Unit.GALLON_PER_HOUR: _GALLON,
    },
    {Unit.KILOGRAM: 1, Unit.POUND: Fraction("0.45359237")},
    {Unit.SECOND: 1, Unit.MINUTE: 60, Unit.HOUR: 3600, Unit.DAY: 86400},
    {Unit.CELSIUS: 9, Unit.KELVIN: 9, Unit.FAHRENHEIT: 5},
)
_FREEZING_POINTS: dict[str | None, int] = {Unit.FAHRENHEIT: 32}


def convert(
    value: Decimal, source: str | None, target: str | None, *, difference: bool = False
) -> Decimal | None:
    """Return the value in another unit, or None if the two do not measure the same.

    Kelvin only ever measures differences here; for °F the caller has to say.
    """
    if source == target:
        return value
    for sizes in _DIMENSIONS:
        if source in sizes and target in sizes:
            ratio = Fraction(sizes[source]) / sizes[target]
            if difference or Unit.KELVIN in (source, target):
                return value * ratio.numerator / ratio.denominator
            value -= _FREEZING_POINTS.get(source, 0)
            value = value * ratio.numerator / ratio.denominator
            return value + _FREEZING_POINTS.get(target, 0)
    return None
