"""Sensus' PolluTherm."""

from collections.abc import Iterable, Sequence
from typing import override

from ...protocol import Quantity, Record, Register, Unit
from ..profile import Profile

_FLOW = Register(Quantity.UNKNOWN, qualifiers=("vif_7b",))
_VOLUME = Register(Quantity.VOLUME)


class PolluTherm(Profile):
    """The PolluTherm, whose flow may come without a scale."""

    @override
    def translate(self, records: Sequence[Record]) -> Iterable[Record]:
        volume = next((each for each in records if each.register == _VOLUME), None)
        for record in records:
            if record.register != _FLOW:
                yield record
            elif volume and volume.unit == Unit.CUBIC_METER:
                # The decimals go with the meter's size, and are the same for both.
                scale = volume.header.info.scale
                yield record.recast(_FLOW, Unit.CUBIC_METER_PER_HOUR, scale)
            else:
                yield record._replace(value=None)
