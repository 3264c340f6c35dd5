"""ABB's B23 electricity meter, in a house with solar panels."""

from collections.abc import Sequence
from typing import override

from ..encoding import text
from ..meter import Meter
from .house import electricity
from .tabular import TabularMeter, records

# Each record ends in its status, 00. Subunit 1 is export.
ROWS = (
    ("0E 84 00", "imported", 0.01),
    ("8E 40 84 00", "exported", 0.01),
    ("04 A9 00", "power", 0.01),
    ("04 FD C8 FF 81 00", "voltage", 0.1),
    ("04 FD C8 FF 82 00", "voltage", 0.1),
    ("04 FD C8 FF 83 00", "voltage", 0.1),
    ("0A FF D9 00", "frequency", 0.01),
)
TYPE = "B23 113-100"


class B23(TabularMeter):
    """Counts what the house takes from the grid, and what it feeds in."""

    HEADER = ("ABB", 0x20, 0x02)

    @override
    def measured(self) -> dict[str, float]:
        return electricity(self.now()) | self.fixed

    @override
    def telegrams(self) -> Sequence[bytes]:
        nameplate = b"\x0d\xff\xaa\x00" + text(TYPE)
        return [records(ROWS, self.measured()) + nameplate]


def demo() -> list[Meter]:
    """Return a B23."""
    return [B23("40000044", primary=4)]
