"""ABB SensyCal FCU200 and FCU400."""

from .data_field import DATA_FIELDS
from .outputs import OUTPUTS
from .preset import COUNTERS
from .profile import PROFILES

OUTPUT_VALUES = tuple(OUTPUTS)

__all__ = ["COUNTERS", "DATA_FIELDS", "OUTPUT_VALUES", "PROFILES"]
