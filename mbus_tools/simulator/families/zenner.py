"""Zenner's zelsius C5. Only its header and its error record follow a source."""

from collections.abc import Sequence
from typing import override

from ..encoding import integer
from ..meter import Meter
from .tabular import TabularMeter, records

ROWS = (
    ("04 06", "energy", 1),
    ("04 13", "volume", 0.001),
    ("04 3B", "flow", 0.001),
    ("04 2D", "power", 0.1),
    ("02 59", "flow_temperature", 0.01),
    ("02 5D", "return_temperature", 0.01),
)


class Zelsius(TabularMeter):
    """A zelsius C5, whose `flags` are a sum of decimal codes."""

    HEADER = ("ZRI", 0x88, 0x04)

    @override
    def telegrams(self) -> Sequence[bytes]:
        errors = b"\x02\xfd\x17" + integer(self.flags, 2)
        return [records(ROWS, self.measured()) + errors]


def demo() -> list[Meter]:
    """Return a zelsius C5."""
    return [Zelsius("56000001", primary=56)]
