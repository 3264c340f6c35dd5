"""Landis+Gyr's ULTRAHEAT T230."""

from collections.abc import Sequence
from typing import override

from ...protocol import Quantity, Telegram
from ..faults import bit_faults
from ..profile import Profile

_FAULT_TELEGRAM = 5
_FIELD_LENGTH = 3
_FIELD_QUANTITIES = (Quantity.ERROR_FLAGS, Quantity.MANUFACTURER_SPECIFIC)
_BATTERY_WARNING = 16 + 1


class T230(Profile):
    """The T230, whose fault bits come in its fifth telegram."""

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
