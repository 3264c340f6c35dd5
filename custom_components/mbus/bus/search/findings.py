"""What a search has found, and how far it has come."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ...protocol import LongFrame
from ..target import Selection, Target


@dataclass(frozen=True, slots=True)
class FoundMeter:
    """A meter, and its first telegram."""

    target: Target
    frame: LongFrame


@dataclass(frozen=True, slots=True)
class SearchResult:
    """What a search found; `clashes` are numbers whose meters no selection parts."""

    meters: list[FoundMeter] = field(default_factory=list)
    clashes: list[str] = field(default_factory=list)


@dataclass
class Findings:
    """Collects what all plans of a search find. False while that is nothing."""

    thorough: bool = False
    on_found: Callable[[FoundMeter], None] | None = None
    on_progress: Callable[[float], None] | None = None
    meters: dict[object, FoundMeter] = field(default_factory=dict)
    clashes: set[str] = field(default_factory=set)
    seconds_left: float = 25.0
    seconds_spent: float = 0.0
    _covered: float = 0.0
    _progress: float = 0.0

    def __bool__(self) -> bool:
        """Return whether there is a meter or a clash."""
        return bool(self.meters or self.clashes)

    def add(self, meter: FoundMeter, *, anew: bool) -> None:
        """Keep the first way to a meter, unless `anew`: some answer at several rates."""
        key = meter.target.address or meter.target.route
        # A meter that does not name itself may have been found by its number before.
        nameless = (m.target for m in self.meters.values() if not m.target.address)
        is_new = key not in self.meters and all(t.primary != key for t in nameless)
        if is_new or anew:
            self.meters[key] = meter
        if is_new and self.on_found:
            self.on_found(meter)

    def cover(self, selection: Selection, *, is_settled: bool) -> None:
        """Guess the time left from the meters in the share of all numbers so far."""
        share = 10.0 ** (selection.mask.id.count("F") - 8) * is_settled
        self._covered, found = min(self._covered + share, 1), len(self.meters)
        left = (found + 1) * (1 - self._covered) / (self._covered + 0.015)
        # The pace starts at about a second a meter.
        self.seconds_left = left * (self.seconds_spent + 15) / (found + 15)

    def advance(self, seconds: float) -> None:
        """Move the progress on by a probe that took so long."""
        self.seconds_spent += seconds
        # The last checks take a time that no plan can foresee, and more on a large bus.
        self.seconds_left = max(self.seconds_left - seconds, 3 + self.seconds_spent / 7)
        share = seconds / (seconds + self.seconds_left + 60 * self.thorough)
        self._progress += (1 - self._progress) * share
        if self.on_progress:
            self.on_progress(self._progress)

    def finish(self) -> SearchResult:
        """Complete the progress, and return the result."""
        if self.on_progress:
            self.on_progress(1.0)
        meters = sorted(self.meters.values(), key=lambda each: each.target.name)
        return SearchResult(meters, sorted(self.clashes))
