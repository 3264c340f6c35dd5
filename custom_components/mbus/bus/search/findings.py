"""What a search has found, and how far it has come."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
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
    """What a search found."""

    meters: list[FoundMeter] = field(default_factory=list)
    clashes: list[str] = field(default_factory=list)
    """Numbers whose meters no selection tells apart."""


@dataclass
class Findings:
    """Collects what all plans of a search find. False while that is nothing."""

    on_found: Callable[[FoundMeter], None] | None = None
    meters: dict[object, FoundMeter] = field(default_factory=dict)
    clashes: set[str] = field(default_factory=set)
    progress: float = 0.0
    seconds_left: float = 0.0
    """A plan's guess for the part of the search that it is in."""
    _end: float = 1.0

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
        self.seconds_left = max(self.seconds_left - seconds, 1)
        share = seconds / (seconds + self.seconds_left)
        self.progress += (self._end - self.progress) * share

    @contextmanager
    def part(self, share: float) -> Iterator[None]:
        """Give a share of what is left to a part, which hands back what it spares."""
        outer = self._end
        self._end = self.progress + (outer - self.progress) * share
        try:
            yield
        finally:
            self._end = outer
