"""Engelmann's SensoStar."""

from collections.abc import Mapping
from datetime import timedelta
from typing import override

from ..faults import Fault
from ..heat_meter import HeatMeter
from ..polling import Polling
from ..profile import Profile

# Other meters' traffic uses credit too. By the most meters on the bus: reads a day by
# secondary address, which costs more than by primary, and minutes between polls.
_LIMITS = {1: (275, 15), 20: (170, 15), 60: (90, 30), 120: (52, 60), 250: (27, 120)}

# No source says which of the two sensors is in the flow pipe.
_FAULTS: Mapping[int, Fault] = {
    0: Fault("temperature_sensor_1_open"),
    1: Fault("temperature_sensor_1_shorted"),
    2: Fault("temperature_sensor_2_open"),
    3: Fault("temperature_sensor_2_shorted"),
    4: Fault("flow_measurement"),
    5: Fault("hardware_error"),
    6: Fault("restarted"),
    7: Fault("battery_low"),
}


class SensoStar(HeatMeter):
    """The SensoStar."""

    key = "engelmann_sensostar"
    model = "SensoStar"
    headers = frozenset({("EFE", 0x00)})
    faults = _FAULTS

    @property
    @override
    def polling(self) -> Polling:
        size = next((most for most in _LIMITS if self.bus_size <= most), max(_LIMITS))
        allowance, minutes = _LIMITS[size]
        return Polling(
            reason="polling_sensostar",
            interval=timedelta(minutes=minutes),
            allowance=allowance,
        )


class SensoStar2C(SensoStar):
    """The SensoStar 2C calculator, whose error bits may differ and so go by number."""

    key = "engelmann_sensostar_2c"
    model = "SensoStar 2C"
    headers = frozenset({("EFE", 0x01)})
    faults = Profile.faults


PROFILES: tuple[type[Profile], ...] = (SensoStar, SensoStar2C)
