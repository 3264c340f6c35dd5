"""What a search has found, and how far it has come."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ...protocol import LongFrame
from ..target import Target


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

    on_found: Callable[[FoundMeter], None] | None = None
    on_progress: Callable[[float], None] | None = None
    meters: dict[object, FoundMeter] = field(default_factory=dict)
    clashes: set[str] = field(default_factory=set)
    # Guesses, for the running plan and for those that follow it.
    seconds_left: float = 0.0
    seconds_later: float = 0.0
    seconds_spent: float = 0.0
    _progress: float = 0.0

    def __bool__(self) -> bool:
        """Return whether there is a meter or a clash."""
        return bool(self.meters or self.clashes)

    def add(self, meter: FoundMeter) -> None:
        """Keep the first way to each meter: some answer at several baud rates."""
        key = meter.target.address or meter.target.route
        # A meter that does not name itself may have been found by its number before.
        nameless = (m.target for m in self.meters.values() if not m.target.address)
        if key not in self.meters and all(each.primary != key for each in nameless):
            self.meters[key] = meter
            if self.on_found:
                self.on_found(meter)

    def advance(self, seconds: float) -> None:
        """Move the progress on by a probe that took so long."""
        self.seconds_spent += seconds
        # The last checks take a time that no plan can foresee, and more on a large bus.
        self.seconds_left = max(self.seconds_left - seconds, 3 + self.seconds_spent / 7)
        share = seconds / (seconds + self.seconds_left + self.seconds_later)
        self._progress += (1 - self._progress) * share
        if self.on_progress:
            self.on_progress(self._progress)

    def finish(self) -> SearchResult:
        """Complete the progress, and return the result."""
        if self.on_progress:
            self.on_progress(1.0)
        meters = sorted(self.meters.values(), key=lambda each: each.target.name)
        return SearchResult(meters, sorted(self.clashes))
