"""Landis+Gyr's T230. Of its later telegrams, only the fault field follows a source."""

from collections.abc import Sequence
from typing import override

from ..encoding import MORE, dif, type_f
from ..meter import Meter
from .house import values
from .tabular import TabularMeter, month_end, records

BATTERY_WARNING = 0x020000
"""Among the `flags`, where bit n is fault Fn."""

ROWS = (
    ("0C 06", "energy", 1),
    ("0C 14", "volume", 0.01),
    ("0B 2D", "power", 0.1),
    ("0B 3B", "flow", 0.001),
    ("0B 5A", "flow_temperature", 0.1),
    ("0B 5E", "return_temperature", 0.1),
    ("0B 62", "difference", 0.1),
)


class T230(TabularMeter):
    """A T230 with five telegrams: current values, three of month ends, and faults."""

    HEADER = ("LUG", 0x07, 0x04)

    @override
    def telegrams(self) -> Sequence[bytes]:
        clock = b"\x04\x6d" + type_f(self.now())
        months = [self._month(back) for back in range(1, 13)]
        return [
            records(ROWS, self.measured()) + clock + MORE,
            *(b"".join(months[first : first + 4]) + MORE for first in (0, 4, 8)),
            b"\x0f" + self.flags.to_bytes(3, "big"),
        ]

    def _month(self, back: int) -> bytes:
        moment, storage = month_end(self.now(), back), back + 1
        energy = (dif(0x0C, storage=storage).hex() + "06", "energy", 1)
        stored_at = dif(4, storage=storage) + b"\x6d" + type_f(moment)
        return stored_at + records([energy], values(moment))


def demo() -> list[Meter]:
    """Return a T230."""
    return [T230("23000001", primary=57)]
