"""Kamstrup's MULTICAL, which sends plain numbers for a failed temperature sensor."""

from collections.abc import Sequence
from typing import Any, override

from ..encoding import integer, type_f, type_g
from ..meter import Meter
from .house import values
from .tabular import TabularMeter, month_end, records

INFO_CODE, SHORT_INFO_CODE, ERROR_FLAGS = "04 FF 22", "02 FF 22", "02 FD 17"

ROWS = (
    ("04 06", "energy", 1),
    ("04 14", "volume", 0.01),
    ("02 59", "flow_temperature", 0.01),
    ("02 5D", "return_temperature", 0.01),
    ("02 61", "difference", 0.01),
    ("04 2D", "power", 0.1),
    ("04 3B", "flow", 0.001),
)
STORED_ROWS = (("44 06", "energy", 1), ("44 14", "volume", 0.01))

# By bit of the info code: the sensor that has failed, and what is sent for it.
FAILED_SENSORS = {
    3: ("flow_temperature", 185),
    4: ("return_temperature", 185),
    5: ("flow_temperature", 0),
    6: ("return_temperature", 0),
}


class Multical(TabularMeter):
    """A 403 or 603; a 303 with `SHORT_INFO_CODE`, a 302 with `ERROR_FLAGS`."""

    HEADER = ("KAM", 0x34, 0x04)

    def __init__(self, number: str, record: str = INFO_CODE, **options: Any) -> None:
        """Make a meter that sends its `flags` in this record."""
        super().__init__(number, **options)
        self.record = record

    @override
    def telegrams(self) -> Sequence[bytes]:
        measured = self.measured()
        for bit, (name, value) in FAILED_SENSORS.items():
            if self.flags >> bit & 1 and self.record != ERROR_FLAGS:
                measured |= {name: value, "power": 0}
        header, stored_at = bytes.fromhex(self.record), month_end(self.now(), 1)
        parts = (
            records(ROWS, measured),
            header + integer(self.flags, header[0]),
            b"\x04\x6d" + type_f(self.now()),
            records(STORED_ROWS, values(stored_at)),
            b"\x42\x6c" + type_g(stored_at),
        )
        return [b"".join(parts)]


def demo() -> list[Meter]:
    """Return a MULTICAL 303."""
    return [Multical("30300001", SHORT_INFO_CODE, version=0x40, primary=54)]
