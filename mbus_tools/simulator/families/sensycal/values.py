"""The records of a simulated SensyCal's output list."""

from datetime import datetime
from typing import NamedTuple

from ...encoding import dif, integer, real, text, type_f, type_g
from .plant import INSTALLED, UNITS, load, load_hours, month_start


class Measured(NamedTuple):
    """A real. One with a kind of unit follows the load, and one with a VIB is steady."""

    storage: int
    unit: str
    mean: float
    subunit: int = 0


# By number in the output list: the counter, then its values on the two due dates.
COUNTERS = {
    (2, 8, 14): Measured(0, "energy", 50),
    (3, 9, 15): Measured(0, "amount", 2),
    (4, 10, 16): Measured(0, "amount", 2),
    (5, 11, 17): Measured(0, "amount", 1, subunit=1),
    (6, 12, 18): Measured(0, "energy", 40),
    (59, 61, 62): Measured(3, "energy", 10),
    (60, 63, 64): Measured(3, "amount", 1.5),
}
TEMPERATURES = range(101, 113)
"""Numbers of our own for the IR's T1 to T12, which no output list can hold."""
MEASURED = {
    20: Measured(0, "power", 50),
    21: Measured(0, "flow", 2),
    22: Measured(0, "mass_flow", 1),
    23: Measured(0, "mass_flow", 2),
    24: Measured(0, "mass_flow", 2),
    25: Measured(0, "5b", 81.3),
    26: Measured(0, "5f", 59.8),
    27: Measured(0, "63", 21.5),
    28: Measured(0, "8b2e", 340.5),
    29: Measured(1, "8b2e", 250.5),
    30: Measured(0, "9b2c", 0.983),
    31: Measured(0, "88ac2f", 4115),
    32: Measured(0, "fd1b", 1),
    33: Measured(1, "fd1b", 0),
    65: Measured(1, "6b", 0.25),
    66: Measured(2, "68", 6500),
    67: Measured(1, "flow", 1.6),
    68: Measured(4, "mass_flow", 1.5),
    69: Measured(2, "9b2d", 983.2),
    70: Measured(1, "power", 10),
    71: Measured(2, "power", 40),
    72: Measured(3, "9b2d", 998.2),
    73: Measured(3, "68", 40),
    75: Measured(0, "fd3a", 0.98),
    76: Measured(1, "fd3a", 0.61),
    77: Measured(2, "fd3a", 0.997),
    **{77 + number: Measured(0, "power", number) for number in range(1, 7)},
    84: Measured(0, "power", 21),
    **{number: Measured(0, "5b", 10.0 * (number - 100)) for number in TEMPERATURES},
}
_CONSTANT = {
    53: b"\x01\xfd\x1c\x3f",
    54: b"\x0d\xfd\x0f" + text("PS 3.0"),
    55: b"\x8d\x01\xfd\x0d" + text("HW 1.2"),
    56: b"\x4d\xfd\x0e" + text("V2.10.03"),
    57: b"\x81\x02\x7f\x01",
    58: b"\xc1\x02\x7f\x00",
    85: b"\x8d\x00\xfc\x00" + text("Boiler house"),
    86: b"\x0c\x78\x21\x43\x65\x87",
}
_DUE_MONTHS = (1, 7)

_EVERY_VARIANT = (1, 6, 7, 12, 13, 18, 19, 32, 33, *range(36, 59), 74, 85, 86)
_COUNTERS_1_2 = (2, 4, 8, 10, 14, 16)
_HEAT = (*_COUNTERS_1_2, 20, 21, 23, *range(25, 31), 65, 73)
OFFERED = {
    variant: sorted((*_EVERY_VARIANT, *own))
    for variant, own in {
        "W": (*_HEAT, 31),
        "S": (*_HEAT, *range(59, 65), *range(66, 73), 75, 76),
        "G": (2, 8, 14, 21, 23, 25, 30, 65, 66, 73, 76, 77),
        "T": (3, 5, 9, 11, 15, 17, 22, 24),
        "P": (*_COUNTERS_1_2, *range(78, 85)),
        "IR": (*_COUNTERS_1_2, 25),
    }.items()
}
_OWN_UNITS = {
    "S": {"amount": "t"},
    "T": {"amount": "t"},
    "G": {"mass_flow": "Nm³/h"},
}


class Values:
    """What one meter measures, and how it is set up to send it."""

    def __init__(self, variant: str) -> None:
        """Start with the variant's usual units, and no option card."""
        self.variant = variant
        self.units = {kind: next(iter(units)) for kind, units in UNITS.items()}
        self.units |= _OWN_UNITS.get(variant, {})
        self.fahrenheit = False
        self.bare_floats = False
        """Whether the data field has no units, as in the manual's example."""
        self.main_error = 0
        self.cards: dict[int, tuple[float, float, int, int]] = {}
        self.counter_3_flags = {"tariff": 0, "function": 0}
        self.pinned: dict[int, float] = {}
        """Reals that stand still, by number and as they are sent."""
        self.offsets: dict[int, float] = {}
        """What presets have added to the counters."""

    def record(self, number: int, now: datetime) -> bytes:
        """Return the record of a number in the output list."""
        for numbers, counter in COUNTERS.items():
            if number in numbers:
                due = numbers.index(number)
                moment = _due_date(due, now) if due else now
                storage = counter.storage + due
                return self.counter(
                    numbers[0], moment, storage, counter.subunit, number
                )
        if number in MEASURED:
            return self.measured(number, now, dif(5, storage=MEASURED[number].storage))
        if 36 <= number <= 51:
            return self._card(*divmod(number - 32, 4))
        first_due, second_due = (
            type_g(_due_date(due, now).replace(year=_due_date(due, now).year + 1))
            for due in (1, 2)
        )
        return {
            **_CONSTANT,
            1: b"\x04\x6d" + type_f(now),
            7: b"\x02\xec\x7e" + first_due,
            13: b"\x42\xec\x7e" + second_due,
            19: b"\x02\xfd\x17" + integer(self.main_error, 2),
            52: b"\x04\x26" + integer(int((now - INSTALLED).total_seconds() / 3600), 4),
            74: b"\x01\xfd\x0c" + self.variant[:1].encode(),
        }[number]

    def total(self, number: int, moment: datetime) -> tuple[bytes, float]:
        """Return a counter's VIB, and where it stood in that unit."""
        counter = next(row for numbers, row in COUNTERS.items() if number in numbers)
        kind = "amount" if self.variant == "G" else counter.unit
        vib, size = UNITS[kind][self.units[kind]]
        return bytes.fromhex(vib), counter.mean * load_hours(
            moment
        ) / size + self.offsets.get(number, 0)

    def counter(
        self, number: int, moment: datetime, storage: int, subunit: int, pin: int = 0
    ) -> bytes:
        """Return a counter's record for a moment."""
        vib, total = self.total(number, moment)
        flags = self.counter_3_flags if number == 6 else {}
        header = dif(5, storage=storage, subunit=subunit, **flags)
        return header + vib + real(self.pinned.get(pin, total))

    def measured(self, number: int, moment: datetime, dib: bytes) -> bytes:
        """Return the record of a measured value under a DIB."""
        _, vib, value, _ = MEASURED[number]
        if vib in UNITS:
            vib, size = UNITS[vib][self.units[vib]]
            value *= load(moment) / size
        elif self.fahrenheit and number in (25, 26, 27, *TEMPERATURES):
            vib, value = f"fb{vib}", value * 1.8 + (0 if number == 27 else 32)
        return dib + bytes.fromhex(vib) + real(self.pinned.get(number, value))

    def _card(self, card: int, index: int) -> bytes:
        value = self.cards.get(card, (0, 0, 0, 0))[index]
        coding, data = (5, real(value)) if index < 2 else (1, integer(int(value), 1))
        vib = b"\x7f" if card in self.cards else b"\xff\x15"
        return dif(coding, storage=32 * card + index + 1, subunit=2) + vib + data


def _due_date(due: int, now: datetime) -> datetime:
    """Return when a due date last was."""
    return month_start(now, (now.month - _DUE_MONTHS[due - 1]) % 12)
