"""What is known of a meter between polls, and how a read-out changes that."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from decimal import Decimal
from typing import Any, Self

from ..models.faults import find_record
from ..models.profile import Profile
from ..models.reading import PastTotal, Reading, Role
from ..models.values import in_unit
from ..protocol import DecodeError, Quantity, Telegram, convert, decode
from .succession import Succession
from .totals import CLOCK_TOLERANCE, Counters, Handover, closing_time, display_of
from .totals.format import counters_as_dict, counters_from_dict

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
    counters: Counters = field(default_factory=Counters)
    faults: frozenset[str] = frozenset()
    succession: Succession = field(default_factory=Succession)
    former_units: dict[str, str] = field(default_factory=dict)
    """The units that a profile has corrected, until the statistics have followed."""
    _is_counted: bool = True

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        """Restore what `as_dict` gave."""
        return cls(
            _telegrams(data["full"]),
            _telegrams(data["short"]),
            data["read_at"],
            data["full_at"],
            data["units"],
            counters_from_dict(data),
            frozenset(data["faults"]),
            Succession.from_dict(data["succession"]),
            data["former_units"],
        )

    def as_dict(self) -> dict[str, Any]:
        """Return the state in JSON types."""
        return {
            "full": [telegram.frame.to_bytes().hex() for telegram in self.full],
            "short": [telegram.frame.to_bytes().hex() for telegram in self.short],
            "read_at": self.read_at,
            "full_at": self.full_at,
            "units": dict(self.units),
            "faults": sorted(self.faults),
            "succession": self.succession.as_dict(),
            "former_units": dict(self.former_units),
            **counters_as_dict(self.counters),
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
        self.read_at, self._is_counted = now, False
        if not full:
            self.short = telegrams
            return
        self.full, self.short, self.full_at = telegrams, (), now

    def evaluate(
        self, profile: Profile, *, scheduled: bool = False
    ) -> dict[str, Reading]:
        """Return the readings to show. A read-out counts only the first time."""
        if self.read_at is None or not self.latest:
            return {}
        self.faults = frozenset(profile.active_faults(self.latest, self.faults))
        sent = self._named(profile, self.latest)
        daily = self._named(profile, self.full) if self.short and self.full else {}
        # A counter's last value is still true of its time; a day-old flow is not.
        older = {
            key: replace(reading, value=None)
            if reading.role is Role.MEASUREMENT
            else reading
            for key, reading in daily.items()
        }
        self._note_units(older | sent)
        known = self._in_first_units(older | sent)
        fresh = {key: known[key] for key in sent}

        counters = self.counters
        counters.is_clock_wrong = self._is_clock_wrong()
        if self._is_counted:
            counters.review(fresh, known, self.read_at)
        else:
            counters.count(fresh, known, self.read_at, scheduled=scheduled)
        self._is_counted = True
        displays = (
            display_of(sent.get(key) or older[key], known[key], total)
            for key, total in counters.totals.items()
            if key in known
        )
        shown = {key: counters.shown(each) for key, each in known.items()}
        return shown | {each.key: each for each in displays if each}

    def registers(
        self, profile: Profile, telegrams: Sequence[Telegram]
    ) -> dict[str, Decimal]:
        """Return the counters in some telegrams as they are sent, in their sensors' units."""
        return {
            key: reading.value
            for key, reading in self._in_first_units(
                self._named(profile, telegrams)
            ).items()
            if key in self.counters.totals and isinstance(reading.value, Decimal)
        }

    def remember(
        self, values: Iterable[PastTotal], readings: Mapping[str, Reading], now: float
    ) -> None:
        """Keep what a meter's deeper memory holds of its counters."""
        own = (each._replace(key=self.succession.key_of(each.key)) for each in values)
        self.counters.remember(own, readings, now)

    def replace_meter(self, old: Profile, handovers: Mapping[str, Handover]) -> None:
        """Forget the meter, and keep its totals for the one that takes its place."""
        sent: dict[str, Reading] = {}
        for telegrams in filter(None, (self.short, self.full)):
            sent |= old.readings(telegrams)
        self.succession = self.succession.after(sent, old.manufacturer)
        self.full, self.short, self.faults = (), (), frozenset()
        self.counters.replace_meter(handovers)

    def _named(
        self, profile: Profile, telegrams: Sequence[Telegram]
    ) -> dict[str, Reading]:
        return self.succession.named(profile.readings(telegrams), profile.manufacturer)

    def _note_units(self, readings: Mapping[str, Reading]) -> None:
        """Keep each reading's first unit, unless it now measures something else."""
        for key, reading in readings.items():
            unit = str(reading.unit or "")
            keys = (key, *reading.former_keys)
            noted = (self.units[each] for each in keys if each in self.units)
            # Version 1 noted nothing of a counter without a unit.
            first = next(noted, "" if key in self.counters.totals else None)
            if first is None:
                if unit or reading.role is Role.MEASUREMENT:
                    self.units[key] = unit
            elif convert(Decimal(1), unit, first) is None:
                self.former_units.setdefault(key, first)
                self.units[key] = unit
            elif key not in self.units:
                self.units[key] = unit

    def _in_first_units(self, readings: Mapping[str, Reading]) -> dict[str, Reading]:
        """Return the readings, each in the unit that it first had."""
        return {
            key: in_unit(reading, self.units.get(key) or reading.unit)
            for key, reading in readings.items()
        }

    def _is_clock_wrong(self) -> bool:
        """Whether the meter's dates would put its use into the wrong months."""
        for telegrams, at in ((self.short, self.read_at), (self.full, self.full_at)):
            clock = find_record(telegrams, Quantity.DATE_TIME)
            if at and clock and isinstance(clock.value, datetime):
                shown = closing_time(clock.value, self.counters.zone)
                return abs(shown - at) > CLOCK_TOLERANCE
        return False


def _telegrams(frames: list[str]) -> tuple[Telegram, ...]:
    with suppress(DecodeError):
        return tuple(decode(bytes.fromhex(frame)) for frame in frames)
    return ()
