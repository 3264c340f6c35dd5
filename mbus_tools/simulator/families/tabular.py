"""Meters whose records are rows of a table, filled in from the simulated house."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime, time, timedelta
from typing import Any, ClassVar

from ..encoding import bcd, integer, real
from ..meter import Meter
from .house import values

type Row = tuple[str, str, float]
"""A record's header in hex, the name of its value, and what its last digit is worth."""

_REAL = 0x05
_BCD = 0x08


def records(rows: Iterable[Row], measured: Mapping[str, float]) -> bytes:
    """Return the rows as records, each in the coding that its DIF names."""
    result = b""
    for text, name, step in rows:
        header, steps = bytes.fromhex(text), measured[name] / step
        coding = header[0] & 0x0F
        if coding == _REAL:
            data = real(steps)
        else:
            data = (bcd if coding & _BCD else integer)(int(round(steps, 6)), coding & 7)
        result += header + data
    return result


def day_end(day: date) -> datetime:
    """Return the last minute of a day."""
    return datetime.combine(day, time(23, 59))


def month_end(today: date, back: int) -> datetime:
    """Return the last minute of a past month; 1 is the latest."""
    year, month = divmod(12 * today.year + today.month - back, 12)
    return day_end(date(year, month + 1, 1) - timedelta(days=1))


class TabularMeter(Meter):
    """A meter whose class gives its header."""

    HEADER: ClassVar[tuple[str, int, int]]
    """Its maker, version and medium."""
    STATUS: ClassVar[int] = 0

    def __init__(self, number: str, *, flags: int = 0, **options: Any) -> None:
        """Make a meter with the options of `Meter`."""
        header = zip(("manufacturer", "version", "medium"), self.HEADER, strict=True)
        super().__init__(number, **{**dict(header), "status": self.STATUS, **options})
        self.flags = flags
        """What its error record holds."""
        self.fixed: dict[str, float] = {}
        """Current values to send in place of the house's, by name."""

    def measured(self) -> dict[str, float]:
        """Return the current values."""
        return values(self.now()) | self.fixed
