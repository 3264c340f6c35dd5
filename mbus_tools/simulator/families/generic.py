"""Plain meters of no particular make, whose values move with time."""

from collections.abc import Sequence
from datetime import UTC, datetime
import math
import time
from typing import Any, ClassVar, override

from ..encoding import bcd, integer, type_f
from ..meter import Meter

INSTALLED = datetime(2024, 1, 1, tzinfo=UTC).timestamp()
SWING = 0.5
"""How far the load strays from its mean, once in each hour."""


def load() -> float:
    """Return the present load, as a multiple of the mean load."""
    return 1 + SWING * math.sin(math.tau * (time.time() - INSTALLED) / 3600)


def load_hours() -> float:
    """Return the integral of the load since the meters were installed, in hours."""
    hours = max(time.time() - INSTALLED, 0) / 3600
    return hours + SWING * (1 - math.cos(math.tau * hours)) / math.tau


class _PlainMeter(Meter):
    """A meter whose class gives its medium."""

    MEDIUM: ClassVar[int]

    def __init__(self, number: str, **options: Any) -> None:
        """Make a meter with the options of `Meter`."""
        super().__init__(number, **{"medium": self.MEDIUM, **options})


class HeatMeter(_PlainMeter):
    """Counts a mean of 2 kW, at 86 L/h and 20 K."""

    MEDIUM = 0x04

    @override
    def telegrams(self) -> Sequence[bytes]:
        records = (
            b"\x0c\x06" + bcd(int(2 * load_hours()), 4),  # kWh
            b"\x0c\x13" + bcd(int(86 * load_hours()), 4),  # L
            b"\x0b\x2b" + bcd(round(2000 * load()), 3),  # W
            b"\x0b\x3b" + bcd(round(86 * load()), 3),  # L/h
            b"\x0a\x5a" + bcd(613, 2),  # flow, 0.1 °C
            b"\x0a\x5e" + bcd(413, 2),  # return, 0.1 °C
            b"\x0a\x62" + bcd(200, 2),  # 0.1 K
            b"\x04\x6d" + type_f(self.now()),
        )
        return [b"".join(records)]


class WaterMeter(_PlainMeter):
    """Counts a mean of 15 L/h."""

    MEDIUM = 0x07

    @override
    def telegrams(self) -> Sequence[bytes]:
        records = (
            b"\x04\x13" + integer(int(15 * load_hours()), 4),  # L
            b"\x02\x3b" + integer(round(15 * load()), 2),  # L/h
            b"\x04\x6d" + type_f(self.now()),
        )
        return [b"".join(records)]


class GasMeter(_PlainMeter):
    """Counts a mean of 0.2 m³/h."""

    MEDIUM = 0x03

    @override
    def telegrams(self) -> Sequence[bytes]:
        return [b"\x0c\x14" + bcd(int(20 * load_hours()), 4)]  # 0.01 m³


class ElectricityMeter(_PlainMeter):
    """Counts a mean of 460 W, at 230 V."""

    MEDIUM = 0x02

    @override
    def telegrams(self) -> Sequence[bytes]:
        records = (
            b"\x06\x03" + integer(int(460 * load_hours()), 6),  # Wh
            b"\x04\x2b" + integer(round(460 * load()), 4),  # W
            b"\x02\xfd\x48" + integer(2300, 2),  # 0.1 V
            b"\x03\xfd\x59" + integer(round(2000 * load()), 3),  # mA
        )
        return [b"".join(records)]
