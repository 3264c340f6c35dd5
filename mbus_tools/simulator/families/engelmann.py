"""Engelmann's SensoStar."""

from collections.abc import Sequence
from typing import override

from ..encoding import integer, type_f, type_g
from ..meter import Meter
from .house import values
from .tabular import TabularMeter, month_end, records

ROWS = (
    ("04 15", "volume", 0.1),
    ("04 06", "energy", 1),
    ("04 3B", "flow", 0.001),
    ("04 2B", "power", 0.001),
    ("02 5B", "flow_temperature", 1),
    ("02 5F", "return_temperature", 1),
    ("04 61", "difference", 0.01),
)
STORED_ROWS = (("44 15", "volume", 0.1), ("44 06", "energy", 1))


class SensoStar(TabularMeter):
    """A SensoStar, which sends status 27 while all is well."""

    HEADER = ("EFE", 0x00, 0x04)
    STATUS = 0x27

    @override
    def telegrams(self) -> Sequence[bytes]:
        now = self.now()
        year_end = month_end(now, now.month)
        parts = (
            b"\x04\x6d" + type_f(now),
            records(ROWS, self.measured()),
            records(STORED_ROWS, values(year_end)),
            b"\x42\x6c" + type_g(year_end),
            b"\x01\xfd\x17" + integer(self.flags, 1),
        )
        return [b"".join(parts)]


def demo() -> list[Meter]:
    """Return a SensoStar."""
    return [SensoStar("55000001", primary=55)]
