"""What a search has found, and how far it has come."""

from collections.abc import Callable, Iterator, Sequence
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

    thorough: bool = False
    on_found: Callable[[FoundMeter], None] | None = None
    on_progress: Callable[[float], None] | None = None
    meters: dict[object, FoundMeter] = field(default_factory=dict)
    clashes: set[str] = field(default_factory=set)
    seconds_spent: float = 0.0
    _loops: list[tuple[float, float]] = field(default_factory=list)
    """Of each running `paced`: its start, and the tasks to come for each one begun."""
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

    def paced[T](self, tasks: Sequence[T], guess: float = 0) -> Iterator[T]:
        """Yield tasks, of which each may take `guess` seconds or as long as the others."""
        start = self.seconds_spent - guess
        for begun, task in enumerate(tasks, 1):
            self._loops.append((start, len(tasks) / begun - 1))
            yield task
            self._loops.pop()

    def advance(self, seconds: float, strays: int) -> None:
        """Move the progress on by a probe that took so long."""
        self.seconds_spent += seconds
        spent, left = self.seconds_spent, 0.0
        for start, to_come in reversed(self._loops):
            left += (spent + left - start) * to_come
        # The last checks grow with the bus, and much more if replies come late.
        left += (spent + left) * min(0.05 + strays / 10, 0.35) + 4 + 60 * self.thorough
        # While few meters are known, there may be any number of them.
        left = max(left, 60 / (1.7 + len(self.meters)) - spent / 3)
        share = seconds / (seconds + left)
        self._progress += (1 - self._progress) * share
        if self.on_progress:
            self.on_progress(self._progress)

    def finish(self) -> SearchResult:
        """Complete the progress, and return the result."""
        if self.on_progress:
            self.on_progress(1.0)
        meters = sorted(self.meters.values(), key=lambda each: each.target.name)
        return SearchResult(meters, sorted(self.clashes))
