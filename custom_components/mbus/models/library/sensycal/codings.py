"""The SensyCal's own units and codings, turned into the standard's."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from ....protocol import Coding, Quantity, Record, Register, Unit
from ....protocol.commands import BAUD_RATES
from ...options import Option, OptionValue
from .outputs import CARDS

UNKNOWN_UNIT = "unknown_unit"
"""Qualifies a value whose scale nobody has told us."""

_NOT_AVAILABLE = "15"
_CARD_SUBUNIT = 2
_POUND = Decimal("0.45359237")
_CUBIC_FOOT = Decimal("0.028316846592")
_STANDARD = ("base_conditions",)

# One code stands for each of an option's units.
_FACTORS: dict[OptionValue, Decimal] = {
    "btu": Decimal(1),
    "kbtu": Decimal("1e3"),
    "mbtu": Decimal("1e6"),
    "btu_per_hour": Decimal(1),
    "kbtu_per_hour": Decimal("1e3"),
    "mbtu_per_hour": Decimal("1e6"),
    "lb_per_hour": _POUND,
    "lb_per_minute": _POUND * 60,
}
ENERGY_UNIT = Option("btu_energy_unit", "unknown", ("unknown", "btu", "kbtu", "mbtu"))
POWER_UNIT = Option(
    "btu_power_unit",
    "unknown",
    ("unknown", "btu_per_hour", "kbtu_per_hour", "mbtu_per_hour"),
)
MASS_FLOW_UNIT = Option(
    "pound_flow_unit", "unknown", ("unknown", "lb_per_hour", "lb_per_minute")
)


class _Own(NamedTuple):
    quantity: Quantity
    unit: str | None
    factor: Decimal | Option | None
    qualifiers: tuple[str, ...] = ()


def _standard_flow(factor: Decimal) -> _Own:
    return _Own(Quantity.VOLUME_FLOW, Unit.CUBIC_METER_PER_HOUR, factor, _STANDARD)


# By the VIFE that follows VIF FF.
_OWN_UNITS = {
    "01": _Own(Quantity.ENERGY, Unit.BTU, ENERGY_UNIT),
    "02": _Own(Quantity.MASS, Unit.POUND, Decimal(1000)),
    "03": _Own(Quantity.POWER, Unit.BTU_PER_HOUR, POWER_UNIT),
    # The manual's "g/s", beside a "g/min" and a "g/h" that have the gallon's codes.
    "04": _Own(Quantity.VOLUME_FLOW, Unit.GALLON_PER_MINUTE, Decimal(60)),
    "05": _Own(Quantity.MASS_FLOW, Unit.KILOGRAM_PER_HOUR, MASS_FLOW_UNIT),
    "06": _Own(Quantity.MASS, Unit.POUND, Decimal(1)),
    "21": _Own(Quantity.MASS_FLOW, None, None),
    "22": _standard_flow(_CUBIC_FOOT * 3600),
    "23": _standard_flow(_CUBIC_FOOT * 60),
    "24": _standard_flow(_CUBIC_FOOT),
    "25": _standard_flow(Decimal("3.6")),
    "26": _standard_flow(Decimal("0.06")),
    "27": _standard_flow(Decimal(1)),
}

# By the unit that the decoder composes: a qualifier, the usual unit, and its factor.
_PROPERTIES: dict[str | None, tuple[str, str, Decimal]] = {
    "GJ/kg": ("enthalpy", "kJ/kg", Decimal("1e6")),
    "kg/L": ("density", "kg/m³", Decimal("1e3")),
    "kg/m³": ("density", "kg/m³", Decimal(1)),
    "GJ/L/K": ("k_factor", "J/(L·K)", Decimal("1e9")),
}


def card_value(register: Register) -> tuple[int, int] | None:
    """Return which option card a register belongs to, and which of its values it is."""
    card, value = divmod(register.storage, 32)
    is_card = register.subunit == _CARD_SUBUNIT and card in CARDS and 1 <= value <= 4
    return (card, value) if is_card else None


def baud_rates(mask: int) -> tuple[int, ...]:
    """Return the rates whose bits are set."""
    return tuple(rate for bit, rate in enumerate(BAUD_RATES) if mask >> bit & 1)


def resolve(
    records: Iterable[Record], setting: Callable[[Option], OptionValue]
) -> Iterator[Record]:
    """Resolve the maker's codings, and leave out the values of absent option cards."""
    for record in records:
        resolved = _resolve(record, setting)
        if not (card_value(resolved.register) and resolved.header.info.error):
            yield resolved


def _resolve(record: Record, setting: Callable[[Option], OptionValue]) -> Record:
    register = record.register
    if register.quantity is Quantity.MANUFACTURER_SPECIFIC:
        return _own_unit(record, setting)
    if record.unit in _PROPERTIES:
        qualifier, unit, factor = _PROPERTIES[record.unit]
        return record.recast(replace(register, qualifiers=(qualifier,)), unit, factor)
    if len(record.data) == 1 and register == Register(Quantity.BAUD_RATE):
        rates = baud_rates(record.data[0])
        return _as_text(record, "supported", ", ".join(map(str, rates)))
    if len(record.data) == 1 and register == Register(Quantity.MODEL_VERSION):
        return _as_text(record, "letter", record.data.decode("latin-1"))
    return record


def _own_unit(record: Record, setting: Callable[[Option], OptionValue]) -> Record:
    # The standard's VIFEs mean nothing after VIF FF, so the decoder leaves them to us.
    code = "".join(q for q in record.register.qualifiers if q.startswith("code_"))
    tags = tuple(q for q in record.register.qualifiers if q != code)
    code = code.removeprefix("code_")
    if code.endswith(_NOT_AVAILABLE):
        code = code.removesuffix(_NOT_AVAILABLE)
        info = replace(record.header.info, error="no_data")
        register = replace(
            record.register, qualifiers=(*([f"code_{code}"] if code else []), *tags)
        )
        record = Record(
            replace(record.header, register=register, info=info), None, record.data
        )
    if (own := _OWN_UNITS.get(code)) is None:
        return record
    factor = (
        _FACTORS.get(setting(own.factor))
        if isinstance(own.factor, Option)
        else own.factor
    )
    qualifiers = (*(own.qualifiers if factor else (UNKNOWN_UNIT,)), *tags)
    register = replace(record.register, quantity=own.quantity, qualifiers=qualifiers)
    return (
        record.recast(register, own.unit, factor)
        if factor
        else record.recast(register, None)
    )


def _as_text(record: Record, qualifier: str, text: str) -> Record:
    header = record.recast(
        replace(record.register, qualifiers=(qualifier,)), None
    ).header
    return Record(
        replace(header, coding=Coding.TEXT),
        text if text.isprintable() else None,
        record.data,
    )
