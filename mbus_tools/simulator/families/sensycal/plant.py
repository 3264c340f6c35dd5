"""The plant that a simulated SensyCal measures, and the units it can be set to."""

from datetime import datetime, timedelta
import math

INSTALLED = datetime.fromisoformat("2023-01-15")
_YEAR = 8766
_SEASON = 0.7
_SWING = 0.1

_BTU, _POUND, _GALLON, _FOOT3 = (
    1055.05585262,
    0.45359237,
    3.785411784e-3,
    0.028316846592,
)
_JOULES = 1 / 3.6e6

# For each kind of value, each unit's VIB and size in the first unit, which is the default.
UNITS: dict[str, dict[str, tuple[str, float]]] = {
    "energy": {
        "kWh": ("06", 1), "Wh": ("03", 1e-3), "MWh": ("fb01", 1e3),
        "J": ("08", _JOULES), "kJ": ("0b", 1e3 * _JOULES), "MJ": ("0e", 1e6 * _JOULES),
        "GJ": ("fb09", 1e9 * _JOULES), "BTU": ("ff01", _BTU * _JOULES),
        "kBTU": ("ff01", 1e3 * _BTU * _JOULES), "MBTU": ("ff01", 1e6 * _BTU * _JOULES),
    },
    # A litre weighs a kilogram here.
    "amount": {
        "m³": ("16", 1), "l": ("13", 1e-3), "t": ("1e", 1), "kg": ("1b", 1e-3),
        "klb": ("ff02", _POUND), "lb": ("ff06", _POUND / 1e3),
    },
    "power": {
        "kW": ("2e", 1), "W": ("2b", 1e-3), "MW": ("fb29", 1e3), "J/h": ("30", _JOULES),
        "kJ/h": ("33", 1e3 * _JOULES), "MJ/h": ("36", 1e6 * _JOULES),
        "GJ/h": ("fb31", 1e9 * _JOULES), "BTU/h": ("ff03", _BTU * _JOULES),
        "kBTU/h": ("ff03", 1e3 * _BTU * _JOULES), "MBTU/h": ("ff03", 1e6 * _BTU * _JOULES),
    },
    "flow": {
        "m³/h": ("3e", 1), "l/h": ("3b", 1e-3), "l/s": ("4e", 3.6),
        "g/h": ("fb26", _GALLON), "g/min": ("fb25", 60 * _GALLON),
        "g/s": ("ff04", 3600 * _GALLON),
    },
    "mass_flow": {
        "t/h": ("56", 1), "kg/h": ("53", 1e-3), "kg/s": ("9b20", 3.6),
        "kg/min": ("9b21", 0.06), "lb/h": ("ff05", _POUND / 1e3),
        "lb/min": ("ff05", 0.06 * _POUND), "l/min": ("44", 0.06), "l/s": ("4e", 3.6),
        "m³/h": ("3e", 1), "special": ("ff21", 1), "SCFS": ("ff22", 3600 * _FOOT3),
        "SCFM": ("ff23", 60 * _FOOT3), "SCFH": ("ff24", _FOOT3), "Nl/s": ("ff25", 3.6),
        "Nl/min": ("ff26", 0.06), "Nm³/h": ("ff27", 1),
    },
}  # fmt: skip


def _hours(moment: datetime) -> float:
    return max((moment - INSTALLED) / timedelta(hours=1), 0)


def load(moment: datetime) -> float:
    """Return the load as a multiple of its mean: high in January, and swinging hourly."""
    hours = _hours(moment)
    return (
        1
        + _SEASON * math.cos(math.tau * hours / _YEAR)
        + _SWING * math.sin(math.tau * hours)
    )


def load_hours(moment: datetime) -> float:
    """Return the integral of the load since the meter was installed."""
    hours = _hours(moment)
    season = _SEASON * _YEAR * math.sin(math.tau * hours / _YEAR)
    return hours + (season + _SWING * (1 - math.cos(math.tau * hours))) / math.tau


def month_start(moment: datetime, back: int = 0) -> datetime:
    """Return the first minute of a month, so many before that of the moment."""
    year, month = divmod(moment.year * 12 + moment.month - 1 - back, 12)
    return INSTALLED.replace(year=year, month=month + 1, day=1)
