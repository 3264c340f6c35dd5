"""Zenner's zelsius C5."""

from collections.abc import Sequence
from typing import override

from ...protocol import Quantity, Telegram
from ..faults import Fault, find_record, flags_of
from ..profile import Profile

_SYNONYMS = {9: 8, 100: 8}

_FAULTS = {
    1: Fault("temperature_below_range"),
    2: Fault("temperature_above_range"),
    3: Fault("return_temperature_sensor_shorted"),
    4: Fault("return_temperature_sensor_open"),
    5: Fault("flow_temperature_sensor_shorted"),
    6: Fault("flow_temperature_sensor_open"),
    7: Fault("battery_low"),
    8: Fault("hardware_error"),
    10: Fault("measurement_error"),
    20: Fault("pipe_empty"),
    30: Fault("reverse_flow"),
    40: Fault("air_in_pipe"),
    50: Fault("flow_overload"),
    800: Fault("radio_error"),
    1000: Fault("battery_life_ended"),
    2000: Fault("verification_expired"),
}


class Zelsius(Profile):
    """The zelsius C5, whose error record is a sum of decimal codes."""

    faults = _FAULTS

    @override
    def reported_faults(self, telegrams: Sequence[Telegram]) -> set[str] | None:
        number = flags_of(find_record(telegrams, Quantity.ERROR_FLAGS))
        if number is None:
            return None
        digits = enumerate(map(int, reversed(str(number))))
        codes = (digit * 10**place for place, digit in digits if digit)
        known = [_SYNONYMS.get(code, code) for code in codes]
        if not all(code in self.faults for code in known):
            # Then the number is no such sum, and its other digits mean nothing either.
            return {f"error_{number}"}
        return {self.faults[code].key for code in known}

    @override
    def reports_faults(self, telegrams: Sequence[Telegram]) -> bool:
        return self.reported_faults(telegrams) is not None
