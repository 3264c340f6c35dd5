"""Eastron's SDM630, which answers CI B1 with its live values."""

from collections.abc import Sequence
from typing import override

from ..meter import Meter
from .generic import load, load_hours
from .tabular import TabularMeter, records

CI_LIVE_VALUES = 0xB1

# The live headers are a real meter's, and the counters' fit the length of its reply.
# Only the first of each kind and the frequency are known to be what they are here.
COUNTER_ROWS = (
    ("0C 04", "energy", 0.01),
    *[("0C 04", "unexplained", 1)] * 5,
    *[("0C FD 3A", "unexplained", 1)] * 6,
)
LIVE_ROWS = (
    *[("0B FD 47", "voltage", 0.01)] * 6,
    *[("0B FD 59", "current", 0.001)] * 4,
    *[("0B 2A", "power", 0.1)] * 4,
    *[("0B FD 3A", "unexplained", 1)] * 4,
    *[("0A FD 3A", "unexplained", 1)] * 4,
    ("0A FD 3A", "frequency", 0.01),
)


class Sdm(TabularMeter):
    """Counts a mean of 460 W, at 230 V."""

    HEADER = ("PAD", 0x01, 0x02)

    @override
    def measured(self) -> dict[str, float]:
        return {
            "energy": 0.46 * load_hours(),
            "power": 460 * load(),
            "voltage": 230,
            "current": 2 * load(),
            "frequency": 49.98,
            "unexplained": 0,
        } | self.fixed

    @override
    def telegrams(self) -> Sequence[bytes]:
        return [records(COUNTER_ROWS, self.measured())]

    @override
    def command(self, ci: int, data: bytes) -> bytes | None:
        if ci == CI_LIVE_VALUES:
            return self.frame(records(LIVE_ROWS, self.measured()))
        return super().command(ci, data)


def demo() -> list[Meter]:
    """Return an SDM630."""
    return [Sdm("63000001", primary=58)]
