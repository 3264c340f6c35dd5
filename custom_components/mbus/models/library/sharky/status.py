"""The status byte, which on a SHARKY and its relatives is one code and not bits."""

from collections.abc import Sequence
from typing import override

from ....protocol import Quantity, Telegram
from ...faults import Fault, bit_faults, find_record, flags_of
from ...profile import Profile

# By the whole status byte, which holds only the most urgent of them.
_FAULTS = {
    0x08: Fault("checksum_error", "C-1"),
    0x04: Fault("supply_lost", "E-8"),
    0x28: Fault("hardware_error", "E-4"),
    0x50: Fault("temperature_measurement", "E-1"),
    0x70: Fault("air_in_pipe", "E-7"),
    0x84: Fault("battery_low", "E-9"),
    0xB0: Fault("sensors_swapped", "E-3"),
    0xD0: Fault("reverse_flow", "E-6"),
    0xF0: Fault("leak"),
    0x10: Fault("read_too_often", "E-5"),
}
_ERROR_BITS = 0x1C
# Bit 1, "any application error", is no part of the code.
_CODE_BITS = 0xFC


class StatusCodes(Profile):
    """A meter that sends the SHARKY's codes."""

    faults = _FAULTS

    @override
    def active_faults(
        self, telegrams: Sequence[Telegram], previous: frozenset[str]
    ) -> set[str]:
        status = telegrams[0].status or 0
        if fault := _FAULTS.get(status & _CODE_BITS):
            return {fault.key}
        if status & _ERROR_BITS:
            return {f"status_code_{status}"}
        return bit_faults(
            flags_of(find_record(telegrams, Quantity.ERROR_FLAGS)) or 0, {}
        )
