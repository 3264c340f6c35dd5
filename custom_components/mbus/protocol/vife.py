"""Combinable VIFEs, which rescale a value, void it or change what it means."""

from dataclasses import replace
from decimal import Decimal
from itertools import product

from .quantity import Quantity
from .units import Unit
from .vif import (
    DURATION_UNITS,
    NON_METRIC,
    PRIMARY,
    TABLES,
    CompactProfile,
    Form,
    ValueInformation,
)

PLAIN_TEXT = 0x7C
_MANUFACTURER_SPECIFIC = 0x7F
_EXTENSION = 0x7C
_NO_ERROR = 0x00
_DATA_ERROR = 0x18
_NON_METRIC = 0x3D

_RECORD_ERRORS = {
    0x01: "too_many_difes",
    0x02: "storage_not_implemented",
    0x03: "subunit_not_implemented",
    0x04: "tariff_not_implemented",
    0x05: "function_not_implemented",
    0x06: "data_class_not_implemented",
    0x07: "data_size_not_implemented",
    0x0B: "too_many_vifes",
    0x0C: "illegal_vif_group",
    0x0D: "illegal_vif_exponent",
    0x0E: "vif_dif_mismatch",
    0x0F: "action_not_implemented",
    0x15: "no_data",
    0x16: "overflow",
    0x17: "underflow",
    0x18: "data_error",
    0x1C: "premature_end",
}

_FACTORS = {0x70 + n: Decimal(1).scaleb(n - 6) for n in range(8)} | {
    0x7D: Decimal("1e3")
}
_OFFSETS = {0x78 + n: Decimal(1).scaleb(n - 3) for n in range(4)}

# These keep the unit.
_QUALIFIERS = {
    0x12: "average",
    0x1D: "standard_content",
    0x27: "per_measurement",
    0x28: "per_input_pulse_0",
    0x29: "per_input_pulse_1",
    0x2A: "per_output_pulse_0",
    0x2B: "per_output_pulse_1",
    0x3A: "uncorrected",
    0x3B: "forward",
    0x3C: "backward",
    0x3E: "base_conditions",
    0x40: "lower_limit",
    0x48: "upper_limit",
    0x68: "below_limit",
    0x69: "leakage",
    0x6C: "above_limit",
    0x6D: "overflow",
    0x7E: "future",
}
_EXTENDED_QUALIFIERS = {
    0x01: "l1",
    0x02: "l2",
    0x03: "l3",
    0x04: "neutral",
    0x05: "l1_l2",
    0x06: "l2_l3",
    0x07: "l3_l1",
    0x08: "quadrant_1",
    0x09: "quadrant_2",
    0x0A: "quadrant_3",
    0x0B: "quadrant_4",
    0x0C: "net",
    0x10: "absolute",
}
# After FC. Being unsigned is a coding and so no qualifier; a field of bits is both.
_TYPE_C, _TYPE_D = 0x11, 0x12
_UNSIGNED_FORMS = {_TYPE_C: Form.NATURAL, _TYPE_D: Form.UNSIGNED}

_COMPACT_PROFILES = {
    0x13: CompactProfile.INVERSE,
    0x1E: CompactProfile.WITH_REGISTERS,
    0x1F: CompactProfile.FORWARD,
}

# These add to the unit.
_UNIT_SUFFIXES = {
    0x20: ("per_second", "/s"),
    0x21: ("per_minute", "/min"),
    0x22: ("per_hour", "/h"),
    0x23: ("per_day", "/d"),
    0x24: ("per_week", "/w"),
    0x25: ("per_month", "/mo"),
    0x26: ("per_year", "/y"),
    0x2C: ("per_liter", "/L"),
    0x2D: ("per_cubic_meter", "/m³"),
    0x2E: ("per_kilogram", "/kg"),
    0x2F: ("per_kelvin", "/K"),
    0x30: ("per_kilowatt_hour", "/kWh"),
    0x31: ("per_gigajoule", "/GJ"),
    0x32: ("per_kilowatt", "/kW"),
    0x33: ("per_kelvin_liter", "/(K·L)"),
    0x34: ("per_volt", "/V"),
    0x35: ("per_ampere", "/A"),
    0x36: ("times_second", "·s"),
    0x37: ("times_second_per_volt", "·s/V"),
    0x38: ("times_second_per_ampere", "·s/A"),
}

# An amount per second, minute or hour is a quantity of its own.
_AMOUNTS = (Quantity.ENERGY, Quantity.VOLUME, Quantity.MASS)
_PER_HOUR = {0x20: 3600, 0x21: 60, 0x22: 1}
_RATES: dict[str | None, tuple[Quantity, Unit, int]] = {
    Unit.KILOWATT_HOUR: (Quantity.POWER, Unit.WATT, 1000),
    Unit.GIGAJOULE: (Quantity.POWER, Unit.GIGAJOULE_PER_HOUR, 1),
    Unit.GIGACALORIE: (Quantity.POWER, Unit.GIGACALORIE_PER_HOUR, 1),
    Unit.BTU: (Quantity.POWER, Unit.BTU_PER_HOUR, 1),
    Unit.CUBIC_METER: (Quantity.VOLUME_FLOW, Unit.CUBIC_METER_PER_HOUR, 1),
    Unit.GALLON: (Quantity.VOLUME_FLOW, Unit.GALLON_PER_HOUR, 1),
    Unit.KILOGRAM: (Quantity.MASS_FLOW, Unit.KILOGRAM_PER_HOUR, 1),
}


def _replacements() -> dict[int, tuple[str, Form, Unit | None]]:
    """Return the VIFEs that put a count, a date or a duration in the value's place."""
    table: dict[int, tuple[str, Form, Unit | None]] = {
        0x14: ("relative_deviation", Form.NUMBER, None),
        0x39: ("start_date", Form.TIME_POINT, None),
        0x3D: ("non_metric", Form.NUMBER, None),
        0x3F: ("obis_code", Form.IDENTIFIER, None),
        0x41: ("below_limit_count", Form.UNSIGNED, None),
        0x49: ("above_limit_count", Form.UNSIGNED, None),
    }
    events = (
        (0x42, 0x50, "_below_limit"),
        (0x4A, 0x58, "_above_limit"),
        (0x6A, 0x60, ""),
    )
    for (dates, durations, event), (bit, which) in product(
        events, ((0, "first"), (4, "last"))
    ):
        for code, edge in enumerate(("begin", "end"), dates + bit):
            table[code] = (f"{which}{event}_{edge}", Form.TIME_POINT, None)
        for code, unit in enumerate(DURATION_UNITS, durations + bit):
            table[code] = (f"{which}{event}_duration", Form.NUMBER, unit)
    return table


_REPLACEMENTS = _replacements()


def describe_value(codes: bytes, text: str | None = None) -> ValueInformation:
    """Interpret a VIF with its VIFEs, and the text of a plain-text VIF."""
    if codes[0] & 0x7F == _MANUFACTURER_SPECIFIC:
        qualifiers = (f"code_{_plain(codes[1:]).hex()}",) if codes[1:] else ()
        return ValueInformation(Quantity.MANUFACTURER_SPECIFIC, qualifiers=qualifiers)
    if text is not None:
        # A radio receiver sends its own AES key under this text.
        quantity = Quantity.SECURITY_KEY if text == "key" else Quantity.PLAIN_TEXT
        info, vifes = ValueInformation(quantity, text or None), codes[1:]
    else:
        info, vifes = _look_up(codes)

    if not vifes:
        return info
    vifes = _plain(vifes)
    factor, number_form = Decimal(1), Form.NUMBER
    while vifes:
        code, vifes = vifes[0], vifes[1:]
        if code == _MANUFACTURER_SPECIFIC:
            info = _qualified(info, f"code_{vifes.hex() or '7f'}")
            break
        if code == _EXTENSION and vifes:
            code, vifes = vifes[0], vifes[1:]
            number_form = _UNSIGNED_FORMS.get(code, number_form)
            if code != _TYPE_C:
                qualifier = _EXTENDED_QUALIFIERS.get(code, f"vife_fc{code:02x}")
                info = _qualified(info, qualifier)
        elif code in _FACTORS:
            factor *= _FACTORS[code]
        elif code != _NO_ERROR:
            info = _combine(info, code)
    form = number_form if info.form is Form.NUMBER else info.form
    return replace(info, scale=(info.scale * factor).normalize(), form=form)


def _plain(codes: bytes) -> bytes:
    """Return the codes without their extension bits."""
    return bytes(code & 0x7F for code in codes)


def _qualified(info: ValueInformation, qualifier: str) -> ValueInformation:
    return replace(info, qualifiers=(*info.qualifiers, qualifier))


def _look_up(codes: bytes) -> tuple[ValueInformation, bytes]:
    """Return the table's row and the VIFEs that remain to be applied."""
    if codes[0] in PRIMARY:
        return PRIMARY[codes[0]], b""
    prefix = next(prefix for prefix in TABLES if codes.startswith(prefix))
    code, vifes = codes[len(prefix)] & 0x7F, codes[len(prefix) + 1 :]
    # The non-metric unit comes first, wherever its VIFE stands in the chain.
    standard = _plain(vifes).partition(bytes([_MANUFACTURER_SPECIFIC]))[0]
    if not prefix and code in NON_METRIC and (at := standard.find(_NON_METRIC)) >= 0:
        return NON_METRIC[code], vifes[:at] + vifes[at + 1 :]
    if (info := TABLES[prefix].get(code)) is None:
        qualifier = f"vif_{prefix.hex()}{code:02x}"
        info = ValueInformation(Quantity.UNKNOWN, qualifiers=(qualifier,))
    return info, vifes


def _combine(info: ValueInformation, code: int) -> ValueInformation:
    if code == _DATA_ERROR and info.quantity is Quantity.OPERATING_TIME:
        # Meters count their hours in error this way, and the value is valid.
        return _qualified(info, "in_error")
    if code in _RECORD_ERRORS:
        return replace(info, error=_RECORD_ERRORS[code])
    if code in _PER_HOUR and info.unit in _RATES and info.quantity in _AMOUNTS:
        quantity, rate_unit, size = _RATES[info.unit]
        scale = info.scale * size * _PER_HOUR[code]
        return replace(info, quantity=quantity, unit=rate_unit, scale=scale)
    if code in _UNIT_SUFFIXES:
        qualifier, suffix = _UNIT_SUFFIXES[code]
        info = replace(info, unit=info.unit and info.unit + suffix)
    elif code in _REPLACEMENTS:
        qualifier, form, unit = _REPLACEMENTS[code]
        info = replace(info, unit=unit, scale=Decimal(1), form=form)
    elif code in _COMPACT_PROFILES:
        info = replace(info, profile=_COMPACT_PROFILES[code])
        qualifier = _COMPACT_PROFILES[code].value
    elif code in _OFFSETS:
        qualifier = "offset"
        info = replace(info, scale=info.scale * _OFFSETS[code])
    else:
        qualifier = _QUALIFIERS.get(code, f"vife_{code:02x}")
    return _qualified(info, qualifier)
