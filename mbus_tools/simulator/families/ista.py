"""ista's sensonic 3 and P4.0, which ration their reads."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
import time
from typing import Any, override

from ..encoding import MORE, bcd, dif, integer, type_f, type_g
from ..frames import REQ_UD2, Request
from ..meter import Meter
from .house import INSTALLED, values
from .tabular import TabularMeter, day_end, month_end, records

SENSONIC, CALCULATOR, FLOW_SENSOR = 0xA9, 0xAA, 0xAC
SHORT_SUBCODE = 0x50
DAY = 86400

# By interrupted supply: short, standard, and fast short read-outs a day.
READS_A_DAY = {False: (122, 21, 1440), True: (70, 20, 412)}
# The status byte for each bit of the sensonic's error flags.
STATUS_OF_BIT = (0x10, 0x10, 0x10, 0x10, 0x0C, 0x08, 0x08, 0x08)
# The VIFs of the P4.0's counter and of its rate, and the house's values behind them.
COUNTS = {
    "energy": ("03", "2B", "energy", "power"),
    "volume": ("13", "3B", "volume", "flow"),
    "pulses": ("6E", "EE 22", "volume", "flow"),
}


class _Module(TabularMeter):
    """The M-Bus module. The manual does not say how it refuses; this one is silent."""

    def __init__(
        self,
        number: str,
        *,
        interrupted_supply: bool = False,
        fast_mode: bool = False,
        **options: Any,
    ) -> None:
        """Make a meter that is set to the standard read-out."""
        super().__init__(number, **{"baudrates": (300, 2400, 9600), **options})
        short, standard, fast = READS_A_DAY[interrupted_supply]
        self.allowance = fast if fast_mode else short
        """Short read-outs a day."""
        self.short = False
        self.days_in_error = 0
        self.refused = 0
        """How many requests came after the day's credit was spent."""
        self._standard_cost = short / standard / 4
        self._asked: list[tuple[float, float]] = []
        self._day, self._spent = date.min, 0.0

    @property
    def most_asked(self) -> float:
        """The most that it was asked in any 24 hours, counted in short read-outs."""
        most = total = 0.0
        oldest = 0
        for at, cost in self._asked:
            total += cost
            while self._asked[oldest][0] <= at - DAY:
                total -= self._asked[oldest][1]
                oldest += 1
            most = max(most, total)
        return round(most, 6)

    @override
    def application_reset(self, subcode: int | None) -> None:
        self.short = subcode == SHORT_SUBCODE

    @override
    def hear(self, request: Request) -> bytes | None:
        reply = super().hear(request)
        if request.function != REQ_UD2 or reply is None:
            return reply
        cost = 1 if self.short else self._standard_cost
        self._asked.append((time.time(), cost))
        if (today := self.now().date()) != self._day:
            self._day, self._spent = today, 0.0
        if round(self._spent + cost, 6) > self.allowance:
            self.refused += 1
            return None
        self._spent += cost
        return reply

    def _storages(self, months: int) -> dict[int, datetime]:
        """Return when each storage was written: yesterday, the due date, the months."""
        today = self.now().date()
        return {
            1: day_end(today - timedelta(days=1)),
            2: day_end(date(today.year - 1, 12, 31)),
            **{back + 2: month_end(today, back) for back in range(1, months + 1)},
        }

    def _serial(self) -> bytes:
        return b"\x0c\x78" + bytes.fromhex(self.number)[::-1]

    def _clock(self) -> bytes:
        return b"\x04\x6d" + type_f(self.now())

    def _next_due_date(self) -> bytes:
        return b"\x82\x01\xec\x7e" + type_g(date(self.now().year, 12, 31))

    def _times(self) -> bytes:
        on_time = b"\x02\x23" + integer((self.now() - INSTALLED).days, 2)
        return on_time + b"\x82\x20\x23" + integer(self.days_in_error, 2)


class Sensonic(_Module):
    """A sensonic 3; with another `version`, its calculator or flow sensor."""

    HEADER = ("IST", SENSONIC, 0x0D)

    def __init__(
        self, number: str, *, long_short: bool = False, **options: Any
    ) -> None:
        """Make a meter. With `long_short`, its short telegram is the first standard one."""
        super().__init__(number, **options)
        self.long_short = long_short

    def set_faults(self, *bits: int) -> None:
        """Set these bits of the error flags, and the status byte that goes with them."""
        self.flags = self.status = 0
        for bit in bits:
            self.flags |= 1 << bit
            self.status |= STATUS_OF_BIT[bit]

    @override
    def telegrams(self) -> Sequence[bytes]:
        now = self.measured() | {"max_flow": 0.126, "max_heat": 2.9, "max_cold": 0.6}
        live = (
            self._serial()
            + self._clock()
            + self._counters(0, now)
            + records(
                (
                    ("04 3B", "flow", 0.001),
                    ("14 3B", "max_flow", 0.001),
                    ("06 2B", "power", 0.001),
                    ("16 2B", "max_heat", 0.001),
                ),
                now,
            )
        )
        temperatures = records(
            (
                ("02 5A", "flow_temperature", 0.1),
                ("02 5E", "return_temperature", 0.1),
                ("04 60", "difference", 0.001),
            ),
            now,
        )
        # The manual does not say which 12 records the short telegram has.
        if self.short and not self.long_short:
            return [live + temperatures]

        moments = self._storages(13)
        stored = {
            storage: (
                b"\x44\x6d" + type_f(moment)
                if storage == 1
                else dif(2, storage=storage) + b"\x6c" + type_g(moment)
            )
            + self._counters(storage, values(moment))
            for storage, moment in moments.items()
        }
        first = (
            live
            + records([("96 10 2B", "max_cold", 0.001)], now)
            + temperatures
            + stored[1]
            + stored[2]
            + self._next_due_date()
            + stored[3]
            + self._times()
            + b"\x01\xfd\x17"
            + integer(self.flags, 1)
            + MORE
        )
        if self.short:
            return [first]
        cooling_volumes = b"".join(
            dif(6, storage=storage, tariff=1)
            + b"\x13"
            + integer(int(200 * values(moment)["volume"]), 6)
            for storage, moment in {0: self.now(), **moments}.items()
        )
        return [
            first,
            b"".join(stored[storage] for storage in range(4, 10)) + MORE,
            b"".join(stored[storage] for storage in range(10, 16)) + MORE,
            b"\x86\x20\x13" + integer(42, 6) + cooling_volumes,
        ]

    @staticmethod
    def _counters(storage: int, measured: dict[str, float]) -> bytes:
        heat, cooling = (dif(6, storage=storage, tariff=n).hex() for n in (0, 1))
        rows = (
            (heat + "05", "energy", 0.1),
            (heat + "13", "volume", 0.001),
            (cooling + "05", "tariff_1", 0.1),
        )
        return records(rows, measured)


class PulseAdapter(_Module):
    """A P4.0 that `counts` energy, volume or pulses."""

    HEADER = ("IST", 0xAD, 0x00)

    def __init__(self, number: str, *, counts: str = "volume", **options: Any) -> None:
        """Make an adapter whose counter started at 1000 steps."""
        super().__init__(number, **options)
        self.counts = counts
        self.start_value = 1000
        self.pulse_weight = bytes.fromhex("01 00 01 00 00 00")

    @override
    def telegrams(self) -> Sequence[bytes]:
        vif, rate_vif, total, rate = COUNTS[self.counts]
        now = self.measured()

        def counter(storage: int, measured: dict[str, float]) -> bytes:
            steps = self.start_value + int(1000 * measured[total])
            return dif(6, storage=storage) + bytes.fromhex(vif) + integer(steps, 6)

        live = counter(0, now) + records([("0C" + rate_vif, rate, 0.001)], now)
        flags = b"\x02\xfd\x17" + integer(self.flags, 2)
        if self.short:
            return [self._serial() + live + flags]

        stored = {
            storage: dif(4, storage=storage)
            + b"\x6d"
            + type_f(moment)
            + counter(storage, values(moment))
            for storage, moment in self._storages(14).items()
        }
        first = (
            self._serial(),
            self._clock(),
            b"\x84\x0a\x6d" + type_f(INSTALLED),
            bytes.fromhex("8C 0A" + vif) + bcd(self.start_value, 4),
            live,
            bytes.fromhex("1C" + rate_vif) + bcd(3000, 4),
            stored[1],
            stored[2],
            self._next_due_date(),
            self._times(),
            flags,
            MORE + self.pulse_weight,
        )
        return [
            b"".join(first),
            b"".join(stored[storage] for storage in range(3, 9)) + MORE,
            b"".join(stored[storage] for storage in range(9, 15)) + MORE,
            stored[15] + stored[16],
        ]


def demo() -> list[Meter]:
    """Return a sensonic 3, and a P4.0 on a water meter."""
    return [
        Sensonic("51000001", primary=51),
        PulseAdapter("51000002", medium=0x07, primary=52),
    ]
