"""Kamstrup's MULTICAL 401."""

from collections.abc import Sequence
from dataclasses import replace
from typing import override

from ...protocol import Telegram
from ...protocol.variable import parse_records
from ..profile import Profile
from ..reading import Reading

_BLOCK_LENGTH = 50
# By offset: the header that says the same, 8 digits of 0.01 m³ in subunit 1 or 2.
_INPUTS = {30: bytes.fromhex("8C 40 14"), 34: bytes.fromhex("8C 80 40 14")}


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
