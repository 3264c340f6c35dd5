"""Siemens' WFM and WFH."""

from collections.abc import Sequence
from typing import override

from ...protocol import Telegram
from ..faults import bit_faults
from ..profile import Profile

_HEADER = bytes.fromhex("37 FD 17")
_LENGTH = 8


class FlagsInMakersData(Profile):
    """These meters put their error record behind the 0F that ends the records."""

    @override
    def reported_faults(self, telegrams: Sequence[Telegram]) -> set[str] | None:
        for telegram in telegrams:
            data = telegram.manufacturer_data
            flags = data.removeprefix(_HEADER)[:_LENGTH]
            if data.startswith(_HEADER) and len(flags) == _LENGTH:
                return bit_faults(int.from_bytes(flags, "little"), self.faults)
        return super().reported_faults(telegrams)
