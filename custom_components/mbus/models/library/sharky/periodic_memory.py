"""The periodic memory: a ring of the registers at the end of each period."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from ....bus import Session
from ....protocol import Quantity, Record, Register, Unit, json_value
from ....protocol.coding import decode_bcd
from ....protocol.timepoint import decode_time_point
from ...reading import PastTotal, register_key
from .memory import read_memory
from .registers import PERIODS, by_register
from .telegrams import ALL, request

_START = 0x1880
_SIZE = 64
_AMOUNTS = (
    Quantity.ENERGY,
    Quantity.VOLUME,
    Quantity.DIMENSIONLESS,
    Quantity.TARIFF_DURATION,
)


class _Counter(NamedTuple):
    """Four BCD bytes, in the unit of whichever live register is one of these."""

    offset: int
    registers: tuple[Register, ...]
    definition: slice = slice(0)
    """Where the entry says what the register was set to count."""


def _any_amount(**numbers: Any) -> tuple[Register, ...]:
    return tuple(Register(quantity, **numbers) for quantity in _AMOUNTS)


_COUNTERS = {
    "energy": _Counter(2, (Register(Quantity.ENERGY),)),
    "tariff_1": _Counter(6, _any_amount(tariff=1), slice(26, 28)),
    "tariff_2": _Counter(10, _any_amount(tariff=2), slice(28, 30)),
    "volume": _Counter(14, (Register(Quantity.VOLUME),)),
    "pulse_input_1": _Counter(18, _any_amount(subunit=1), slice(30, 31)),
    "pulse_input_2": _Counter(22, _any_amount(subunit=2), slice(31, 32)),
}
# Offset and unit.
_DURATIONS = {"error_hours": (32, Unit.HOUR), "operating_days": (49, Unit.DAY)}
# Offsets of the value and of its time, which follows it at once.
_MAXIMA = {
    "maximum_flow": (34, 37, Register(Quantity.VOLUME_FLOW)),
    "maximum_power": (41, 45, Register(Quantity.POWER)),
}
# A maximum or a mean, as the meter is set up. Offsets of the value and of its time.
_TEMPERATURES = {"flow_temperature": (51, 53), "return_temperature": (57, 60)}


@dataclass(frozen=True, slots=True)
class Period:
    """One entry. It holds bare digits, so the live records lend it their units."""

    day: date
    data: bytes
    newest: bytes
    live: Mapping[Register, Record]

    def totals(self) -> Iterator[PastTotal]:
        """Yield where each counter stood, in the unit of its live record."""
        for _, record, value in self._counters():
            if value is not None:
                key = register_key(record.register)
                yield PastTotal(key, self.day, value, record.unit)

    def as_dict(self) -> dict[str, Any]:
        """Return the entry in JSON types."""
        data = self.data
        entry: dict[str, Any] = {"date": self.day.isoformat()}
        for name, record, value in self._counters():
            entry[name] = _amount(value, record.unit)
        for name, (at, unit) in _DURATIONS.items():
            entry[name] = _amount(decode_bcd(data[at : at + 2]), unit)
        for name, (at, when, register) in _MAXIMA.items():
            if live := self.live.get(register):
                value = decode_bcd(data[at:when], live.header.info.scale)
                entry[name] = _amount(value, live.unit) | self._time(when)
        for name, (at, when) in _TEMPERATURES.items():
            tenths = int.from_bytes(data[at : at + 2], "little", signed=True)
            entry[name] = _amount(Decimal(tenths) / 10, Unit.CELSIUS) | self._time(when)
        return entry

    def _counters(self) -> Iterator[tuple[str, Record, Decimal | None]]:
        for name, (at, registers, definition) in _COUNTERS.items():
            if record := next(filter(None, map(self.live.get, registers)), None):
                value = decode_bcd(self.data[at : at + 4], record.header.info.scale)
                # Under another definition it counted something else, in another unit.
                same = self.data[definition] == self.newest[definition]
                yield name, record, value if same else None

    def _time(self, at: int) -> dict[str, Any]:
        return {"time": json_value(decode_time_point(self.data[at : at + 4]))}


def _amount(value: Decimal | None, unit: str | None) -> dict[str, Any]:
    return {"value": json_value(value), "unit": unit and str(unit)}


async def read_periods(session: Session) -> list[Period]:
    """Return the entries that are in use, the newest first."""
    live = by_register(await request(session, ALL))
    memory = await read_memory(session, _START, _SIZE * PERIODS)
    entries = (memory[at : at + _SIZE] for at in range(0, len(memory), _SIZE))
    dated = sorted(
        (
            (day, data)
            for data in entries
            if isinstance(day := decode_time_point(data[:2]), date)
        ),
        reverse=True,
    )
    return [Period(day, data, dated[0][1], live) for day, data in dated]
