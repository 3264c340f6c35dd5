"""Simulated SensyCals whose lists hold their variant's current values and its letter."""

from functools import partial

from mbus_tools.simulator.families.sensycal import SensyCal
from mbus_tools.simulator.families.sensycal.values import OFFERED

from . import NUMBER

_DUE_DATE_VALUES = range(8, 20)
_DEVICE_TYPE = 74


def _meter(variant):
    meter = SensyCal(NUMBER, variant)
    current = (n for n in OFFERED[variant] if n < 33 or 59 <= n <= 72 or n >= 78)
    meter.output_list = [n for n in current if n not in _DUE_DATE_VALUES]
    meter.output_list.append(_DEVICE_TYPE)
    return meter


METERS = {variant.lower(): partial(_meter, variant) for variant in OFFERED}
