"""All counters of one meter: from a read-out's registers to what their sensors show."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, tzinfo
from decimal import Decimal
import time

from ...models.reading import Detail, Level, PastTotal, Reading, Role
from ...models.values import in_unit
from ...protocol import Unit, convert
from .limits import Limits
from .records import Handover, Sample
from .stored import Stored, closing_time, dated_values, runs_ahead, with_day_ends
from .total import POLLS_TO_AGREE, Total

type Readings = Mapping[str, Reading]

DISPLAY = "-display"
"""What follows a counter's key in that of its display."""

# Hours of operation or of error are cleared at will, and nobody is billed for them.
_TIMES = frozenset({Unit.SECOND, Unit.MINUTE, Unit.HOUR, Unit.DAY})


def is_guarded(reading: Reading) -> bool:
    """Return whether a reading gets a total."""
    return reading.role.is_counter and reading.unit not in _TIMES


@dataclass(slots=True)
class Counters:
    """The totals by the keys of their readings."""

    totals: dict[str, Total] = field(default_factory=dict)
    doubted: dict[str, int] = field(default_factory=dict)
    """The polls whose value, a counter's first, did not fit the stored ones."""
    handovers: dict[str, Handover] = field(default_factory=dict)
    """The counters that a new meter has yet to send."""
    zone: tzinfo = UTC
    """That of the meter's clock. It is not stored, nor is what follows."""
    is_clock_wrong: bool = False
    has_moved: bool = False
    """Whether the last read-out has changed a total or its offset."""
    wants_second_look: bool = False
    """Whether the last read-out had an unusual value after a usual one."""
    _unusual: set[str] = field(default_factory=set)

    def count(
        self, fresh: Readings, known: Readings, at: float, *, scheduled: bool
    ) -> None:
        """Take the registers of a new read-out. `known` adds the last full one's."""
        past = self._past(dated_values(known.values()), known, at)
        unusual, before = set(), self._standings()
        for counter in sorted(fresh.values(), key=lambda each: bool(each.sum_of)):
            key = counter.key
            if not (is_guarded(counter) and isinstance(counter.value, Decimal)):
                continue
            limits = Limits.of(counter, fresh.values())
            sample = Sample(at, self._register(counter, fresh))
            total = self.totals.get(key) or self._start(
                counter, sample, past[key], limits, scheduled=scheduled
            )
            if total is None:
                unusual.add(key)
                continue
            _classify(total, counter, fresh)
            if key in self.handovers:
                if not total.hand_over(self.handovers[key], sample, limits):
                    unusual.add(key)
                    continue
                del self.handovers[key]
            if not total.has_counted and not total.steps:
                total.stored.add(past[key], total.steps, at)
            total.sent = sample.value
            if total.update(sample, limits, scheduled=scheduled):
                total.stored.add(past[key], total.steps, at)
            elif abs(sample.value - total.accepted.value) > limits.jitter:
                unusual.add(key)
        self.has_moved = self._standings() != before
        self.wants_second_look = bool(unusual - self._unusual)
        self._unusual = unusual | (self._unusual - fresh.keys())

    def review(self, fresh: Readings, known: Readings, at: float) -> None:
        """Look at a read-out again, which another profile or setting may read otherwise."""
        new = {}
        for key, counter in known.items():
            if not (is_guarded(counter) and isinstance(counter.value, Decimal)):
                continue
            if (total := self.totals.get(key)) is None:
                new[key] = counter
            elif key not in self.handovers:
                _classify(total, counter, known)
                value = self._register(counter, known)
                if key in fresh and total.sent == total.accepted.value != value:
                    total.rescale(Sample(at, value), time.time())
                    total.sent = value
        if new:
            # Their sensors show these values only now.
            self.count(new, known, time.time(), scheduled=False)
        self.remember(dated_values(known.values()), known, at)
        self.wants_second_look = False

    def remember(self, values: Iterable[PastTotal], known: Readings, at: float) -> None:
        """Keep stored values of the counters that have a total."""
        for key, samples in self._past(values, known, at).items():
            total = self.totals.get(key)
            if total and not total.held and key not in self.handovers:
                total.stored.add(samples, total.steps, at)

    def shown(self, reading: Reading) -> Reading:
        """Return a reading with the value for its sensor."""
        if not is_guarded(reading) or reading.value is None:
            return reading
        total = self.totals.get(reading.key)
        if total is None:
            return (
                replace(reading, value=None) if reading.key in self.doubted else reading
            )
        return replace(reading, value=total.value)

    def preset(self, key: str, before: Decimal, after: Sample, known: Readings) -> None:
        """Carry a total over a register that has been set on purpose."""
        total = self.totals[key]
        if counter := known.get(key):
            limits = Limits.of(counter, known.values())
            total.update(Sample(after.at, before), limits, scheduled=False)
        total.preset(after)
        total.sent = after.value

    def replace_meter(self, handovers: Mapping[str, Handover]) -> None:
        """Carry every total on from the next value, which another meter will send."""
        for key, total in self.totals.items():
            total.held, given = [], handovers.get(key, Handover())
            # A meter that was never read has counted nothing, and its predecessor has.
            if key in self.handovers:
                given = given._replace(last=self.handovers[key].last)
            self.handovers[key] = given
        self.doubted.clear()

    def _standings(self) -> list[tuple[Decimal, int]]:
        return [(each.value, len(each.steps)) for each in self.totals.values()]

    def _start(
        self,
        counter: Reading,
        sample: Sample,
        past: list[Sample],
        limits: Limits,
        *,
        scheduled: bool,
    ) -> Total | None:
        """Make a total of a first value, once that fits the stored ones or persists."""
        key, stored = counter.key, Stored()
        stored.add(past, (), sample.at)
        if counter.role is Role.COUNTER and not stored.expects(sample, limits):
            self.doubted[key] = self.doubted.get(key, not scheduled) + scheduled
            if self.doubted[key] < POLLS_TO_AGREE:
                return None
        self.doubted.pop(key, None)
        total = self.totals[key] = Total.starting_at(sample, stored)
        return total

    def _register(self, counter: Reading, readings: Readings) -> Decimal:
        """Return a register as the display has it: many an integer has no sign."""
        value = counter.value
        assert isinstance(value, Decimal)
        if counter.sum_of and self.totals.keys() & readings.keys() >= {*counter.sum_of}:
            # A sum that we make up goes on where one of its tariffs rolls over.
            return sum(
                (
                    self._register(readings[key], readings) + self.totals[key].offset
                    for key in counter.sum_of
                ),
                Decimal(0),
            )
        if value >= 0 or not counter.capacity or counter.role is Role.NET_COUNTER:
            return value
        total = self.totals.get(counter.key)
        before = total.accepted.value if total else value + counter.capacity
        is_far_below = total is not None or value < -counter.capacity / 4
        is_unsigned = is_far_below and before > counter.capacity / 4
        return value + counter.capacity if is_unsigned else value

    def _past(
        self, values: Iterable[PastTotal], known: Readings, now: float
    ) -> defaultdict[str, list[Sample]]:
        """Return stored values by counter, or none if their dates cannot be right."""
        past = defaultdict[str, list[Sample]](list)
        for key, at, value, unit in with_day_ends(values):
            counter = known.get(key)
            if counter and (own := convert(value, unit, counter.unit)) is not None:
                if own < 0 and counter.capacity and own < -counter.capacity / 4:
                    own += counter.capacity
                past[key].append(Sample(closing_time(at, self.zone), own))
        self.is_clock_wrong |= any(
            runs_ahead(samples, Sample(now, present))
            for key, samples in past.items()
            if isinstance(present := known[key].value, Decimal)
        )
        return defaultdict(list) if self.is_clock_wrong else past


def display_of(sent: Reading, converted: Reading, total: Total) -> Reading | None:
    """Return what the meter's display shows, once its total has gone another way."""
    if not total.has_own_way:
        return None
    value = sent.value
    if value is not None and converted.value != total.accepted.value:
        value = in_unit(replace(converted, value=total.accepted.value), sent.unit).value
    return Reading(
        key=sent.key + DISPLAY,
        name=sent.name,
        details=(*sent.details, Detail("display")),
        quantity=sent.quantity,
        role=Role.INFORMATION,
        level=sent.level,
        utility=sent.utility,
        value=value,
        unit=sent.unit,
        resolution=sent.resolution,
    )


def main_counter(readings: Iterable[Reading]) -> Reading | None:
    """Return the counter that the display most likely shows, and the bill is made of."""
    counters = [each for each in readings if is_guarded(each)]
    return min(
        counters,
        key=lambda each: (
            each.level is not Level.MAIN,
            each.role is not Role.COUNTER,
            not each.key.startswith("energy"),
            bool(each.details),
        ),
        default=None,
    )


def _classify(total: Total, counter: Reading, readings: Readings) -> None:
    total.is_periodic = counter.role is Role.PERIOD_COUNTER
    # Beside a counter for each direction, the plain one is their balance.
    total.two_way |= counter.role is Role.NET_COUNTER or (
        f"{counter.key}-backward" in readings and f"{counter.key}-forward" in readings
    )
