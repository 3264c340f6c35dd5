"""ABB SensyCal FCU200 and FCU400."""

from .outputs import OUTPUTS

OUTPUT_VALUES = tuple(OUTPUTS)
COUNTERS = (
    "energy",
    "volume",
    "mass_1",
    "mass_2",
    "counter_3",
    "condensate_energy",
    "condensate_mass",
)
DATA_FIELDS = ("values", "device_type", "fabrication_number", "configuration")
