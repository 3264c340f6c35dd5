"""What Kamstrup's meters do beyond their tables."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from typing import override

from ...protocol import Telegram
from ...protocol.variable import parse_records
from ..polling import Polling
from ..profile import Profile
from ..reading import Reading

_BLOCK_LENGTH = 50
# By offset: the header that says the same, 8 digits of 0.01 m³ in subunit 1 or 2.
_INPUTS = {30: bytes.fromhex("8C 40 14"), 34: bytes.fromhex("8C 80 40 14")}

_FREQUENT = Polling(
    reason="polling_multical_403",
    interval=timedelta(minutes=5),
    minimum_gap=timedelta(seconds=10),
)
_HOURLY = replace(_FREQUENT, reason="polling_multical", interval=timedelta(hours=1))


class Multical403(Profile):
    """The MULTICAL 403 and 603, whose batteries bear frequent reads as a 302's does not."""

    @property
    @override
    def polling(self) -> Polling:
        # Kamstrup vouches for these models, but not that their headers mean them.
        return _FREQUENT if self.is_chosen else _HOURLY


class FlowIq(Profile):
    """The flowIQ, whose status byte repeats that its info code holds a fault."""

    @override
    def active_faults(
        self, telegrams: Sequence[Telegram], previous: frozenset[str]
    ) -> set[str]:
        faults = super().active_faults(telegrams, previous)
        if self.reported_faults(telegrams):
            faults.discard("info_code_active")
        return faults


class Multical401(Profile):
    """The MULTICAL 401, whose pulse inputs stand in the maker's data."""

    @override
    def readings(self, telegrams: Sequence[Telegram]) -> dict[str, Reading]:
        return super().readings([_with_inputs(each) for each in telegrams])


def _with_inputs(telegram: Telegram) -> Telegram:
    block = telegram.manufacturer_data
    if len(block) != _BLOCK_LENGTH:
        return telegram
    data = b"".join(header + block[at : at + 4] for at, header in _INPUTS.items())
    return replace(telegram, records=(*telegram.records, *parse_records(data).records))
