"""The house that the meters measure: much heat in winter, and solar panels."""

from datetime import datetime, timedelta
import math

INSTALLED = datetime.fromisoformat("2023-07-01")

_YEAR = 8766
_MIDWINTER = 4750
_SEASON = 0.8
_SWING = 0.15

# Clouds pass so quickly that import and export both rise from one poll to the next.
_CLOUDS = timedelta(minutes=4)
_PEAK_IMPORT, _PEAK_EXPORT = 2.4, 1.5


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


def electricity(moment: datetime) -> dict[str, float]:
    """Return what a meter at the grid shows at a time, in kWh, W, V and Hz."""
    clouds, part = divmod(max((moment - INSTALLED) / _CLOUDS, 0), 1)
    # The house imports in the first half of each cloud's time, and then exports.
    sine, cosine = math.sin(math.tau * part), math.cos(math.tau * part)
    importing, exporting = (1 - cosine, 0.0) if sine >= 0 else (2.0, 1 + cosine)
    hours = _CLOUDS / timedelta(hours=1) / math.tau
    return {
        "imported": _PEAK_IMPORT * hours * (2 * clouds + importing),
        "exported": _PEAK_EXPORT * hours * (2 * clouds + exporting),
        "power": 1000 * sine * (_PEAK_IMPORT if sine >= 0 else _PEAK_EXPORT),
        "voltage": 230,
        "frequency": 50,
    }


def _integral(hours: float) -> float:
    season = _SEASON * _YEAR * math.sin(math.tau * (hours - _MIDWINTER) / _YEAR)
    return hours + (season - _SWING * math.cos(math.tau * hours)) / math.tau
