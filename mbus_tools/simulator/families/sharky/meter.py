"""The meter: its telegrams, errors, memories and commands."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time as time_of_day, timedelta
import time
from typing import Any, override

from ...encoding import bcd, dif, integer, read_type_g, type_f, type_g
from ...meter import Meter
from .. import house
from ..tabular import month_end
from .telegrams import CODINGS, MEMORY, STANDARD, TELEGRAMS

# By falling priority.
STATUS_OF_ERROR = {
    "C-1": 0x08,
    "E-8": 0x04,
    "E-4": 0x28,
    "E-1": 0x50,
    "E-7": 0x70,
    "E-9": 0x84,
    "E-3": 0xB0,
    "E-6": 0xD0,
    "leak": 0xF0,
    "E-5": 0x10,
}
_EVENT_OF_ERROR = {"C-1": 0x01, "E-8": 0x02, "E-1": 0x04, "leak": 0x20}
_VOIDED_BY_ERROR = {
    "E-1": ("flow_temperature", "return_temperature", "difference", "power"),
    "E-4": ("flow", "power"),
    "E-7": ("flow", "power"),
}
_ERROR_DIGITS = bytes.fromhex("BD EB DD DD")
_COUNTER_RESET = 0x40

_ERROR_LOG = 0x1680
_EVENTS = 127
_MONTHS = 24
_SOFTWARE = 0x01


class Sharky(Meter):
    """A heat meter with two tariffs, and a water meter on each pulse input."""

    def __init__(
        self,
        number: str,
        manufacturer: str = "HYD",
        version: int = 0x2F,
        *,
        subcode: int = STANDARD,
        leak_seconds: float | None = None,
        **options: Any,
    ) -> None:
        """Make a meter. A leak comes and goes every `leak_seconds`, if given."""
        options.setdefault("baudrates", (300, 2400))
        super().__init__(number, manufacturer, version, **options)
        self.subcode = subcode
        self.leak_seconds = leak_seconds
        self.codings = dict(CODINGS)
        self.errors: set[str] = set()
        self.error_hours = 7
        self.days_since = house.INSTALLED
        self.locked = False
        """Whether the two time counters are protected from being cleared."""
        self.due_dates = {1: date(2023, 12, 31), 3: date(2024, 6, 30)}
        """By storage number: a day on which each fell or will fall."""
        self.events = [
            bytes([*type_g(date(2024, 2, 5)), 0x04, 14]),
            bytes([*type_g(date(2024, 11, 17)), 0x02, 3]),
        ]
        self.patches: dict[int, bytes] = {}
        """Bytes that stand at an address in place of the usual ones."""
        self.pointer = _ERROR_LOG
        self.block_length = 0x80
        self._first_due_dates = dict(self.due_dates)

    def set_error(self, code: str, *, active: bool = True) -> None:
        """Raise or clear an error, by a key of `STATUS_OF_ERROR`."""
        if active and code not in self.errors and code in _EVENT_OF_ERROR:
            self._log_event(_EVENT_OF_ERROR[code])
        self.errors = self.errors | {code} if active else self.errors - {code}
        self.status = next(
            (status for key, status in STATUS_OF_ERROR.items() if key in self.errors), 0
        )

    def values(self, moment: datetime) -> dict[str, float]:
        """Return what each register held at a time."""
        days = max((moment - self.days_since).days, 0)
        return house.values(moment) | {"days": days, "error_hours": self.error_hours}

    @override
    def telegrams(self) -> Sequence[bytes]:
        if self.leak_seconds:
            self.set_error("leak", active=time.time() // self.leak_seconds % 2 == 1)
        if self.subcode not in MEMORY:
            return [b"".join(self._record(*row) for row in TELEGRAMS[self.subcode])]
        start = self.pointer
        self.pointer += self.block_length
        block = self._memory()[start : self.pointer].ljust(self.block_length, b"\xff")
        return [bytes([0x0F, 0x04, _SOFTWARE]) + integer(start, 2) + block]

    @override
    def application_reset(self, subcode: int | None) -> None:
        subcode = subcode or 0
        if subcode in TELEGRAMS or subcode in MEMORY:
            self.subcode = subcode
        if subcode in (0x60, 0xB0):
            self.pointer, self.block_length = _ERROR_LOG, 0x80

    @override
    def write(self, data: bytes) -> None:
        match list(data):
            case [0x42, 0xEC, 0x7E, _, _] | [0xC2, 0x01, 0xEC, 0x7E, _, _]:
                with suppress(ValueError):
                    self.due_dates[1 if data[0] == 0x42 else 3] = read_type_g(data[-2:])
            case [0x0A, 0x27, 0, 0] if not self.locked:
                self.days_since = self.now()
                self._log_event(0, _COUNTER_RESET)
            case [0x0A, 0xA6, 0x18, 0, 0] if not self.locked:
                self.error_hours = 0
                self._log_event(0, _COUNTER_RESET)
            case [0x03, 0xFD, 0x1F, low, high, length]:
                self.pointer, self.block_length = high << 8 | low, min(length, 0x80)
            case _:
                super().write(data)

    def _log_event(self, event: int, source: int = 0) -> None:
        now = self.now()
        self.events.append(type_g(now) + bytes([event, source | now.hour]))

    def _record(self, name: str, storage: int) -> bytes:
        match name:
            case "clock":
                return b"\x04\x6d" + type_f(self.now())
            case "date":
                return dif(2, storage=storage) + b"\x6c" + type_g(self._day(storage))
            case "next_date":
                day = _next_yearly(self.due_dates[storage], self.now().date())
                return dif(2, storage=storage) + b"\xec\x7e" + type_g(day)
            case "tariff_2_active":
                return dif(1, tariff=2) + b"\xfd\x1a\x00"
            case "software":
                return bytes([0x01, 0xFD, 0x0F, _SOFTWARE])
        size, vif, _, tariff, subunit = self.codings[name]
        failed = any(name in _VOIDED_BY_ERROR.get(code, ()) for code in self.errors)
        moment = _end_of(self._day(storage)) if storage else self.now()
        header = dif(
            8 + size,
            storage=storage,
            tariff=tariff,
            subunit=subunit,
            function=3 if failed else 0,
        )
        data = _ERROR_DIGITS[:size] if failed else self._digits(name, moment)
        return header + bytes.fromhex(vif) + data

    def _digits(self, name: str, moment: datetime) -> bytes:
        coding = self.codings[name]
        return bcd(int(self.values(moment)[name] / coding.step), coding.size)

    def _day(self, storage: int) -> date:
        """Return the day at whose end a storage number was filled."""
        today = self.now().date()
        if storage >= 5:
            return month_end(today, storage - 4).date()
        year_before = storage % 2 == 0
        first = self._first_due_dates[storage - year_before]
        return _in_year(first, _next_yearly(first, today).year - 1 - year_before)

    def _memory(self) -> bytes:
        """Return the error log and the periodic memory, both rings, at their addresses."""
        events = [bytes(4)] * _EVENTS
        for index, event in enumerate(self.events):
            events[index % _EVENTS] = event
        months = [b"\xff" * 64] * _MONTHS
        for back in range(1, _MONTHS + 1):
            day = month_end(self.now(), back).date()
            if day >= house.INSTALLED.date():
                months[(12 * day.year + day.month) % _MONTHS] = self._month(day)
        head = integer(len(self.events) % _EVENTS * 4, 2) + type_g(house.INSTALLED)
        memory = bytearray(_ERROR_LOG) + head + b"".join(events + months)
        for address, patch in self.patches.items():
            memory[address : address + len(patch)] = patch
        return bytes(memory)

    def _month(self, day: date) -> bytes:
        end = _end_of(day)
        peak = datetime.combine(day.replace(day=12), time_of_day(6, 15))
        when = type_f(peak)
        counters = ("energy", "tariff_1", "tariff_2", "volume", "pulse_1", "pulse_2")
        at_peak = self.values(peak)
        return b"".join(
            (
                type_g(day),
                *(self._digits(name, end) for name in counters),
                bytes(6),  # The definitions of the tariffs and the pulse inputs.
                self._digits("error_hours", end),
                self._digits("flow", peak) + when,
                self._digits("power", peak) + when,
                self._digits("days", end),
                integer(int(10 * at_peak["flow_temperature"]), 2) + when,
                integer(int(10 * at_peak["return_temperature"]), 2) + b"\0" + when,
            )
        )


def _end_of(day: date) -> datetime:
    return datetime.combine(day + timedelta(days=1), time_of_day())


def _in_year(day: date, year: int) -> date:
    return date(year, day.month, 1) + timedelta(days=day.day - 1)


def _next_yearly(day: date, today: date) -> date:
    """Return a day, or once it has passed its next anniversary."""
    days = (_in_year(day, year) for year in range(day.year, today.year + 2))
    return next((later for later in days if later >= today), day)
