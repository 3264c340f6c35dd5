"""The ERW 700: the manual's two read-outs, and one whose values move."""

from collections.abc import Sequence
from datetime import timedelta
from typing import override

from ..encoding import integer
from ..meter import Meter
from ..replay import ReplayMeter
from .house import INSTALLED
from .tabular import TabularMeter, records

STANDARD_EXAMPLE = bytes.fromhex(
    "68 6F 6F 68 08 02 72 78 56 34 12 B4 34 01 07 01 40 00 00 04 13 DD F7 02 "
    "00 05 3E 30 4D 05 43 44 13 0B DD 02 00 45 3E 9C 98 00 43 04 1B 13 DD 02 "
    "00 05 53 07 2D FB 47 04 03 87 40 2F 01 05 2E 8C CB 54 46 05 5B 00 00 B6 "
    "42 05 5F 00 00 80 40 05 6B 00 00 80 3F 45 68 00 00 16 44 37 FD 17 00 00 "
    "00 00 00 00 00 00 04 21 52 57 00 00 0C FD 0C 10 01 01 0A EE 16"
)
SECOND_SET_EXAMPLE = bytes.fromhex(
    "68 AE AE 68 08 02 72 78 56 34 12 B4 34 01 07 00 40 00 00 04 13 7B D3 02 "
    "00 05 3E 30 4D 05 43 44 13 F1 B9 02 00 45 3E 9C 98 00 43 04 1B F9 B9 02 "
    "00 05 53 07 2D FB 47 04 03 30 BB 20 01 05 2E 8C CB 54 46 05 5B 00 00 B6 "
    "42 05 5F 00 00 80 40 05 6B 00 00 80 3F 45 68 00 00 16 44 37 FD 17 00 00 "
    "00 00 00 00 00 00 04 21 4E 57 00 00 0C FD 0C 10 01 01 0A 84 40 13 6F 77 "
    "00 00 85 40 3E BF 0F B0 41 C4 40 13 6C 77 00 00 C5 40 3E C9 0B B0 41 84 "
    "40 1B 6E 77 00 00 85 40 53 8A ED AB 46 84 40 03 48 2E 02 00 85 40 2E 8F "
    "BE CD 42 85 40 6B 00 00 80 3F 3E 16"
)

# A litre of the warm water weighs 0.988 kg, and is as many standard litres.
ROWS = (
    ("04 13", "volume", 0.001),
    ("05 3E", "flow", 1),
    ("44 13", "volume", 0.001 / 0.988),
    ("45 3E", "flow", 1 / 0.988),
    ("04 1B", "volume", 0.001 / 0.988),
    ("05 53", "flow", 0.001 / 0.988),
    ("04 03", "energy", 0.001),
    ("05 2E", "power", 1),
    ("05 5B", "flow_temperature", 1),
    ("05 5F", "return_temperature", 1),
    ("05 6B", "pressure", 1),
    ("45 68", "differential_pressure", 0.001),
)


def standard_example() -> Meter:
    """Return the meter of the first example. Both examples are number 12345678."""
    return ReplayMeter(STANDARD_EXAMPLE)


def second_set_example() -> Meter:
    """Return the meter of the example with the second set of registers."""
    return ReplayMeter(SECOND_SET_EXAMPLE)


class Erw700(TabularMeter):
    """An ERW 700 with software 1.31 on a heating circuit."""

    HEADER = ("MET", 1, 0x07)
    STATUS = 0x40

    def set_errors(self, *numbers: int) -> None:
        """Make these error numbers the ones that are present."""
        self.flags = sum(1 << number - 1 for number in set(numbers))
        self.status = 0x48 if numbers else 0x40

    @override
    def telegrams(self) -> Sequence[bytes]:
        measured = {"pressure": 1.5, "differential_pressure": 0.25} | self.measured()
        minutes = (self.now() - INSTALLED) // timedelta(minutes=1)
        parts = (
            records(ROWS, measured),
            b"\x37\xfd\x17" + integer(self.flags, 8),
            b"\x04\x21" + integer(minutes, 4),
            bytes.fromhex("0C FD 0C 31 01 01 0A"),
        )
        return [b"".join(parts)]


def demo() -> list[Meter]:
    """Return an ERW 700 whose values move."""
    return [Erw700("70000001", primary=53)]
