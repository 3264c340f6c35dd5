"""Keeps a lifetime counter true when its meter, for a while, is not."""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple, Self

from ..models.reading import Reading
from ..protocol import Quantity, Unit, convert

POLLS_TO_AGREE = 3

# An hour's use that no home reaches. A larger meter shows what it can do by its own
# power or flow, or by keeping up the pace.
_HOURLY_LIMITS: dict[Quantity, tuple[int, Unit]] = {
    Quantity.ENERGY: (1000, Unit.KILOWATT_HOUR),
    Quantity.REACTIVE_ENERGY: (1000, Unit.KILOVAR_HOUR),
    Quantity.APPARENT_ENERGY: (1000, Unit.KILOVOLT_AMPERE_HOUR),
    Quantity.VOLUME: (60, Unit.CUBIC_METER),
    Quantity.MASS: (60_000, Unit.KILOGRAM),
}
_HOURLY_PULSES = 100_000
_RATES: dict[Quantity, tuple[Quantity, Unit]] = {
    Quantity.ENERGY: (Quantity.POWER, Unit.KILOWATT),
    Quantity.VOLUME: (Quantity.VOLUME_FLOW, Unit.CUBIC_METER_PER_HOUR),
    Quantity.MASS: (Quantity.MASS_FLOW, Unit.KILOGRAM_PER_HOUR),
}
_HEADROOM = 4
# Water that is pushed back through a meter when the pressure drops, in m³.
_BACKFLOW = Decimal("0.05")
# A display has at least this many steps, whatever its record's coding could hold.
_FEWEST_DISPLAY_STEPS = 10**5


class Sample(NamedTuple):
    """A counter's value at a timestamp."""

    at: float
    value: Decimal


class Break(NamedTuple):
    """A step in a counter that is not what was consumed."""

    old: Decimal
    new: Decimal
    consumed: Decimal
    went_back: bool = False


def hourly_limit(counter: Reading, readings: dict[str, Reading]) -> Decimal:
    """Return the most that a counter can plausibly gain in an hour, in its unit."""
    if counter.quantity not in _HOURLY_LIMITS:
        return Decimal(_HOURLY_PULSES)
    floor, unit = _HOURLY_LIMITS[counter.quantity]
    limit = Decimal(floor)
    if counter.quantity in _RATES:
        quantity, rate_unit = _RATES[counter.quantity]
        for reading in readings.values():
            if reading.quantity is quantity and isinstance(reading.value, Decimal):
                rate = convert(abs(reading.value), reading.unit, rate_unit) or 0
                limit = max(limit, _HEADROOM * Decimal(rate))
    return convert(limit, unit, counter.unit) or limit


def _hours(start: float, end: float) -> Decimal:
    """Return the time gone by, but at least an hour: registers move in steps."""
    return Decimal(max(1, (end - start) / 3600))


def _rate(before: Sample, after: Sample) -> Decimal:
    return (after.value - before.value) / _hours(before.at, after.at)


@dataclass(slots=True)
class Total:
    """The accepted value of a lifetime counter, and those held back since."""

    accepted: Sample
    changed_at: float
    peak_rate: Decimal = Decimal(0)
    net: bool = False
    """Whether the counter has shown that it runs both ways."""
    held: list[Sample] = field(default_factory=list)
    before_break: Sample | None = None

    @classmethod
    def starting_at(cls, sample: Sample) -> Self:
        """Trust a first value, for want of another."""
        return cls(sample, sample.at, net=sample.value < 0)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        """Restore what `as_dict` gave."""

        def sample(pair: list[Any]) -> Sample:
            return Sample(pair[0], Decimal(pair[1]))

        return cls(
            sample(data["accepted"]),
            data["changed_at"],
            Decimal(data["peak_rate"]),
            data["net"],
            [sample(pair) for pair in data["held"]],
            data["before_break"] and sample(data["before_break"]),
        )

    def as_dict(self) -> dict[str, Any]:
        """Return the state in JSON types."""

        def pair(sample: Sample) -> list[Any]:
            return [sample.at, str(sample.value)]

        return {
            "accepted": pair(self.accepted),
            "changed_at": self.changed_at,
            "peak_rate": str(self.peak_rate),
            "net": self.net,
            "held": [pair(sample) for sample in self.held],
            "before_break": self.before_break and pair(self.before_break),
        }

    def update(
        self, sample: Sample, counter: Reading, limit: Decimal, *, scheduled: bool
    ) -> Break | None:
        """Accept a value or hold it back, and report a break once polls agree on it."""
        limit = max(
            limit, _HEADROOM * self.peak_rate, 2 * Decimal(counter.resolution or 0)
        )
        # Time alone must not make a jump that is being held look plausible.
        is_held_jump = (
            self.held and self.accepted.value < self.held[0].value <= sample.value
        )
        if self.net or (
            0 <= _rate(self.accepted, sample) <= limit and not is_held_jump
        ):
            self.peak_rate = max(self.peak_rate, _rate(self.accepted, sample))
            self._accept(sample)
            return None
        if not scheduled:
            return None

        self.held = [*self.held, sample][-POLLS_TO_AGREE:]
        if len(self.held) < POLLS_TO_AGREE:
            return None
        first, *rates = (_rate(*pair) for pair in pairwise([self.accepted, *self.held]))
        if all(-limit <= rate <= 0 for rate in (first, *rates)) and (
            any(rates) or sample.value < 0
        ):
            self.net = True
        elif first > 0 and all(
            first / _HEADROOM <= rate <= first * _HEADROOM for rate in rates
        ):
            self.peak_rate = max(rates)
        elif self.held[0].value >= 0 and all(0 <= rate <= limit for rate in rates):
            self.peak_rate = max(self.peak_rate, *rates)
            return self._break(counter, limit)
        else:
            return None
        self._accept(sample)
        return None

    def _accept(self, sample: Sample) -> None:
        if sample.value != self.accepted.value:
            self.changed_at = sample.at
        self.accepted, self.held = sample, []

    def _break(self, counter: Reading, limit: Decimal) -> Break:
        old, first, new = self.accepted, self.held[0], self.held[-1]
        unseen = self._explain(counter, limit)
        went_back = unseen is None and first.value < old.value
        if unseen is None:
            self.before_break = old
            # A counter that was set to zero has counted its first units since.
            from_zero = first.value <= 2 * self.peak_rate * _hours(old.at, first.at)
            unseen = first.value if went_back and from_zero else Decimal(0)
        self._accept(new)
        return Break(old.value, new.value, unseen + new.value - first.value, went_back)

    def _explain(self, counter: Reading, limit: Decimal) -> Decimal | None:
        """Return what was consumed up to the first held value, if that can be told."""
        old, first = self.accepted, self.held[0]
        step = first.value - old.value
        if (before := self.before_break) and 0 <= _rate(before, first) <= limit:
            # The last break was a long glitch, and the counter is back on its track.
            self.before_break = None
            return first.value - before.value
        if step > 0:
            # Some devices pass on another meter's reading only once a day.
            idle = min(_hours(self.changed_at, first.at), Decimal(25))
            return step if step <= limit * idle else None
        if counter.unit == Unit.CUBIC_METER and -step <= _BACKFLOW:
            return step
        display = Decimal(10) ** (old.value.adjusted() + 1)
        if display < _FEWEST_DISPLAY_STEPS * (counter.resolution or 1):
            display = Decimal(0)
        for capacity in (counter.capacity or 0, display):
            near_the_end = old.value < capacity <= old.value * Decimal("1.02")
            if near_the_end and capacity + step <= limit * _hours(old.at, first.at):
                return capacity + step
        return None


# The recorder takes a fall below this share for a new cycle, counted from zero.
_RESET_SHARE = Decimal("0.9")


def misbooked(step: Break) -> Decimal:
    """Return what has to be added to the recorder's sum to make it true."""
    is_reset = step.new < _RESET_SHARE * step.old
    return step.consumed - (step.new if is_reset else step.new - step.old)
