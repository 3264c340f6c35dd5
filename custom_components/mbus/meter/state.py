"""What is known of a meter between polls, and how a read-out changes that."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, Self

from ..models.faults import find_record
from ..models.profile import Profile
from ..models.reading import Reading, Role
from ..models.values import in_unit
from ..protocol import DecodeError, Quantity, Telegram, decode
from .totals import Break, Sample, Total, hourly_limit

_FULL_WITH_FAULT_SECONDS = 6 * 3600


@dataclass(slots=True)
class MeterState:
    """A meter's last telegrams, and what has been learnt from all before them."""

    full: Sequence[Telegram] = ()
    short: Sequence[Telegram] = ()
    """The short telegram, if one has been read since the full read-out."""
    read_at: float | None = None
    full_at: float = 0
    units: dict[str, str] = field(default_factory=dict)
    totals: dict[str, Total] = field(default_factory=dict)
    faults: frozenset[str] = frozenset()

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        """Restore what `as_dict` gave."""
        return cls(
            _telegrams(data["full"]),
            _telegrams(data["short"]),
            data["read_at"],
            data["full_at"],
            data["units"],
            {key: Total.from_dict(total) for key, total in data["totals"].items()},
            frozenset(data["faults"]),
        )

    def as_dict(self) -> dict[str, Any]:
        """Return the state in JSON types."""
        return {
            "full": [telegram.frame.to_bytes().hex() for telegram in self.full],
            "short": [telegram.frame.to_bytes().hex() for telegram in self.short],
            "read_at": self.read_at,
            "full_at": self.full_at,
            "units": dict(self.units),
            "totals": {key: total.as_dict() for key, total in self.totals.items()},
            "faults": sorted(self.faults),
        }

    @property
    def latest(self) -> Sequence[Telegram]:
        """The telegrams of the last read."""
        return self.short or self.full

    def hides_a_change(self, short: Sequence[Telegram], full_age: float) -> bool:
        """Whether the faults may have changed, and a short telegram does not say how."""
        if not self.full or find_record(short, Quantity.ERROR_FLAGS):
            return False
        # Several faults set the same status bit, so one can hide another.
        return short[0].status != self.full[0].status or (
            bool(self.faults) and full_age >= _FULL_WITH_FAULT_SECONDS
        )

    def take(self, telegrams: Sequence[Telegram], now: float, *, full: bool) -> None:
        """Keep a read-out."""
        self.read_at = now
        if not full:
            self.short = telegrams
            return
        self.full, self.short, self.full_at = telegrams, (), now

    def evaluate(
        self, profile: Profile, *, scheduled: bool = False
    ) -> tuple[dict[str, Reading], dict[str, Break]]:
        """Return the readings to show, and the breaks in counters that are now sure."""
        if self.read_at is None or not self.latest:
            return {}, {}
        self.faults = frozenset(profile.active_faults(self.latest, self.faults))
        fresh = self._readings(profile, self.latest)
        breaks = {
            key: found
            for key, reading in fresh.items()
            if reading.role is Role.COUNTER
            and (
                found := self._count(reading, fresh, self.read_at, scheduled=scheduled)
            )
        }
        daily = self._readings(profile, self.full) if self.short and self.full else {}
        # A counter's last value is still true of its time; a day-old flow is not.
        older = {
            key: replace(reading, value=None)
            if reading.role is Role.MEASUREMENT
            else reading
            for key, reading in daily.items()
        }
        return {key: self._shown(each) for key, each in (older | fresh).items()}, breaks

    def _readings(
        self, profile: Profile, telegrams: Sequence[Telegram]
    ) -> dict[str, Reading]:
        """Return the readings, each in the unit that it first had."""
        return {
            key: in_unit(reading, self.units.setdefault(key, str(reading.unit)))
            if reading.unit
            else reading
            for key, reading in profile.readings(telegrams).items()
        }

    def _count(
        self,
        counter: Reading,
        readings: dict[str, Reading],
        now: float,
        *,
        scheduled: bool,
    ) -> Break | None:
        total = self.totals.get(counter.key)
        if not isinstance(counter.value, Decimal):
            if total:
                total.held.clear()
            return None
        sample = Sample(now, counter.value)
        if total is None:
            total = self.totals[counter.key] = Total.starting_at(sample)
        # Beside a counter for each direction, the plain one is their balance.
        total.net |= f"{counter.key}-backward" in readings and (
            f"{counter.key}-forward" in readings
        )
        limit = hourly_limit(counter, readings)
        return total.update(sample, counter, limit, scheduled=scheduled)

    def _shown(self, reading: Reading) -> Reading:
        total = self.totals.get(reading.key)
        if total is None or reading.role is not Role.COUNTER:
            return reading
        return replace(
            reading,
            value=None if reading.value is None else total.accepted.value,
            role=Role.NET_COUNTER if total.net else Role.COUNTER,
        )


def _telegrams(frames: list[str]) -> tuple[Telegram, ...]:
    with suppress(DecodeError):
        return tuple(decode(bytes.fromhex(frame)) for frame in frames)
    return ()
