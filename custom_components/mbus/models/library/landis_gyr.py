"""Landis+Gyr's ULTRAHEAT T230."""

from collections.abc import Sequence
from datetime import timedelta
from typing import override

from ...protocol import Quantity, Telegram
from ..faults import Fault, bit_faults
from ..heat_meter import HeatMeter
from ..polling import Polling
from ..profile import Profile

_FAULT_TELEGRAM = 5
_FIELD_LENGTH = 3
_FIELD_QUANTITIES = (Quantity.ERROR_FLAGS, Quantity.MANUFACTURER_SPECIFIC)
_BATTERY_WARNING = 16 + 1

_FAULTS = {
    0: Fault("flow_measurement", "F0"),
    1: Fault("flow_temperature_sensor_open", "F1"),
    2: Fault("return_temperature_sensor_open", "F2"),
    3: Fault("temperature_measurement", "F3"),
    4: Fault("battery_empty", "F4"),
    5: Fault("flow_temperature_sensor_shorted", "F5"),
    6: Fault("return_temperature_sensor_shorted", "F6"),
    7: Fault("memory_error", "F7"),
    8: Fault("lasting_fault", "F8"),
    9: Fault("internal_communication", "F9"),
    _BATTERY_WARNING: Fault("battery_low"),
}


class T230(HeatMeter):
    """The T230."""

    key = "landis_gyr_t230"
    model = "ULTRAHEAT T230"
    headers = frozenset({("LUG", 0x07)})
    faults = _FAULTS

    @property
    @override
    def polling(self) -> Polling:
        return Polling(
            reason="polling_t230",
            interval=timedelta(minutes=15),
            minimum_gap=timedelta(seconds=61),
        )

    @override
    def reported_faults(self, telegrams: Sequence[Telegram]) -> set[str] | None:
        if len(telegrams) < _FAULT_TELEGRAM:
            return None
        # Only the field's telegram and length are known, so it must be the one such.
        telegram = telegrams[_FAULT_TELEGRAM - 1]
        candidates = [
            record.data
            for record in telegram.records
            if record.register.quantity in _FIELD_QUANTITIES
        ]
        fields = [
            data
            for data in (*candidates, telegram.manufacturer_data)
            if len(data) == _FIELD_LENGTH
        ]
        if len(fields) != 1:
            return None
        # The first byte's other bits are not known to be faults.
        flags = int.from_bytes(fields[0], "big") & (1 << _BATTERY_WARNING | 0xFFFF)
        return bit_faults(flags, self.faults)


PROFILES: tuple[type[Profile], ...] = (T230,)
