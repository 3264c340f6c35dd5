"""The house that the meter measures: much heat in winter and little in summer."""

from datetime import datetime, timedelta
import math

INSTALLED = datetime.fromisoformat("2023-07-01")

_YEAR = 8766
_MIDWINTER = 4750
_SEASON = 0.8
_SWING = 0.15


def values(moment: datetime) -> dict[str, float]:
    """Return the counters and measurements at a time, in kWh, m³, kW, m³/h and °C."""
    hours = max((moment - INSTALLED) / timedelta(hours=1), 0)
    load = (
        1
        + _SEASON * math.cos(math.tau * (hours - _MIDWINTER) / _YEAR)
        + _SWING * math.sin(math.tau * hours)
    )
    load_hours = _integral(hours) - _integral(0)
    return {
        "energy": 1.5 * load_hours,
        "tariff_1": 0.3 * load_hours,
        "tariff_2": 0.1 * load_hours,
        "volume": 0.0645 * load_hours,
        "pulse_1": 0.009 * hours,
        "pulse_2": 0.004 * hours,
        "power": 1.5 * load,
        "flow": 0.0645 * load,
        "flow_temperature": 50 + 6 * load,
        "return_temperature": 30 + 6 * load,
        "difference": 20,
    }


def _integral(hours: float) -> float:
    season = _SEASON * _YEAR * math.sin(math.tau * (hours - _MIDWINTER) / _YEAR)
    return hours + (season - _SWING * math.cos(math.tau * hours)) / math.tau
