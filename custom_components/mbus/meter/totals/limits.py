"""How fast a counter can run. Rates are in its own unit an hour."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from ...models.reading import Reading, Role
from ...protocol import Quantity, Unit, convert
from .records import HOUR, ZERO, Sample

# What any home may draw without warning: a wallbox, or a garden hose. It stands in for
# the past of a meter that has shown none yet.
_FLOORS: dict[Quantity, tuple[int, Unit]] = {
    Quantity.ENERGY: (12, Unit.KILOWATT_HOUR),
    Quantity.REACTIVE_ENERGY: (12, Unit.KILOVAR_HOUR),
    Quantity.APPARENT_ENERGY: (12, Unit.KILOVOLT_AMPERE_HOUR),
    Quantity.VOLUME: (1, Unit.CUBIC_METER),
    Quantity.MASS: (1000, Unit.KILOGRAM),
}
_FLOOR_OF_PULSES = 1000
_RATES: dict[Quantity, tuple[Quantity, Unit]] = {
    Quantity.ENERGY: (Quantity.POWER, Unit.KILOWATT),
    Quantity.VOLUME: (Quantity.VOLUME_FLOW, Unit.CUBIC_METER_PER_HOUR),
    Quantity.MASS: (Quantity.MASS_FLOW, Unit.KILOGRAM_PER_HOUR),
}
HEADROOM = 4
# A display has at least this many steps, whatever its record's coding could hold.
_FEWEST_DISPLAY_STEPS = 10**5


def hours(start: float, end: float) -> Decimal:
    """Return the time gone by, but at least an hour: registers move in steps."""
    return Decimal(max(1, round((end - start) / HOUR, 2))).quantize(Decimal("0.01"))


def rate(before: Sample, after: Sample) -> Decimal:
    """Return how fast a register has moved."""
    return (after.value - before.value) / hours(before.at, after.at)


def are_alike(*rates: Decimal) -> bool:
    """Return whether all have one direction and about one size."""
    low, high = min(rates), max(rates)
    return 0 < high <= HEADROOM * low or HEADROOM * high <= low < 0


@dataclass(frozen=True, slots=True)
class Limits:
    """What one read-out says of a counter's pace and size."""

    floor: Decimal
    drawn: Decimal = ZERO
    """The power or flow that the meter reports."""
    resolution: Decimal = ZERO
    capacity: Decimal | None = None

    @classmethod
    def of(cls, counter: Reading, readings: Iterable[Reading]) -> Self:
        """Return the limits of a counter among the readings that came with it."""
        floor, drawn = Decimal(_FLOOR_OF_PULSES), ZERO
        if known := _FLOORS.get(counter.quantity):
            quantity, rate_unit = _RATES.get(counter.quantity, (None, None))
            for each in readings:
                if (
                    each.quantity is quantity
                    and each.role is Role.MEASUREMENT
                    and isinstance(each.value, Decimal)
                ):
                    now = convert(abs(each.value), each.unit, rate_unit)
                    drawn = max(drawn, now or ZERO)
            floor = convert(Decimal(known[0]), known[1], counter.unit) or floor
            drawn = convert(drawn, known[1], counter.unit) or ZERO
        resolution = counter.resolution or ZERO
        return cls(max(floor, 2 * resolution), drawn, resolution, counter.capacity)

    def by_past(self, peak_rate: Decimal) -> Decimal:
        """Return the rate that the counter's past makes usual."""
        return max(self.floor, HEADROOM * peak_rate)

    def usual(self, peak_rate: Decimal) -> Decimal:
        """Return the rate up to which a value is believed at once."""
        return max(self.by_past(peak_rate), HEADROOM * self.drawn)

    def likely(self, peak_rate: Decimal) -> Decimal:
        """Return the rate beyond which a wrong first value is likelier than use."""
        return max(10 * self.floor, 2 * self.usual(peak_rate))

    def possible(self, peak_rate: Decimal) -> Decimal:
        """Return the rate up to which a confirmed value is use, however sudden."""
        return max(80 * self.floor, 8 * self.usual(peak_rate))

    @property
    def utmost(self) -> Decimal:
        """The rate beyond which a steady rise is garbage: a register lasts for months."""
        utmost = 20_000 * self.floor
        return min(utmost, self.capacity / 1000) if self.capacity else utmost

    @property
    def jitter(self) -> Decimal:
        """A fall such as water that is pushed back makes, or a real's last digit."""
        return self.floor / 20

    def roll_over(self, old: Sample, new: Sample, pace: Decimal) -> Decimal | None:
        """Return the value at which the register has wrapped, if it can have."""
        display = Decimal(10) ** (old.value.adjusted() + 1)
        if display < _FEWEST_DISPLAY_STEPS * (self.resolution or 1):
            display = ZERO
        reach = pace * hours(old.at, new.at)
        for size in (self.capacity or ZERO, display):
            # A signed coding wraps from its highest value to its lowest, or back.
            for wrap in (size, -size) if min(old.value, new.value) < 0 else (size,):
                use = abs(new.value + wrap - old.value)
                if size and use <= min(reach, size / 10):
                    return wrap
        return None
