"""What the answers so far say of the line: how long to wait, and what to ask again."""

from bisect import bisect_left
from collections import defaultdict

from ...protocol.address import MAX_PRIMARY_ADDRESS
from ..reply import Reply
from ..target import Selection, Target, WakeUp
from ..timing import HOLD_UP, standard_delay, with_margin
from .findings import FoundMeter
from .probes import Answer, Probe, Route, Step

SAME_DELAY = 0.01
TRIES = (1, 3, 4)
"""How often a route must be silent, by the number of replies that were lost."""
MAX_SILENCES = 8
"""So many settle a route even if all of them are in doubt."""


class History:
    """The answers at one baud rate, with one kind of wake-up."""

    def __init__(self, baudrate: int, wake_up: WakeUp) -> None:
        """Trust the line until it gives cause not to."""
        self.baudrate, self.wake_up = baudrate, wake_up
        self.standard_delay = self.bus_delay = standard_delay(baudrate)
        self.standard_wait = with_margin(self.standard_delay)
        self.is_even = False
        """Whether all meters acknowledge at once, after `bus_delay`."""
        self.is_noisy = False
        """Whether a stray byte follows every request, so that only an E5 counts."""
        self.probes = self.losses = 0
        self.answered: set[Route] = set()
        self.strays: set[float] = set()
        """The starts of the probes that heard what may be a late reply."""
        self._replies: list[float] = []
        self._silences = defaultdict[Route, list[tuple[Probe, Answer]]](list)
        self._changes: list[bool] = []

    def meter(self, answer: Answer, route: Route) -> FoundMeter:
        """Return the meter that gave an answer, and is known to be at `route`."""
        frame = answer.frame
        assert frame
        own = frame.address if frame.address <= MAX_PRIMARY_ADDRESS else None
        target = Target(
            address=answer.address,
            primary=route if isinstance(route, int) else own,
            selection=route if isinstance(route, Selection) else None,
            baudrate=self.baudrate,
            delay=round(answer.ack.delay, 3),
            wake_up=self.wake_up,
        )
        return FoundMeter(target, frame)

    def note(self, probe: Probe, answer: Answer) -> None:
        """Take in an answer."""
        self.probes += 1
        if not answer.ack:
            self._silences[probe.route].append((probe, answer))
            return
        self.losses += bool(self._sure_silences(probe.route, answer.ack.delay, 1))
        self._silences[probe.route].clear()
        self.answered.add(probe.route)
        self._replies.append(answer.start)

    def compare(self, first: Answer, second: Answer) -> None:
        """Note whether the same meters took the same time twice."""
        self._changes.append(abs(first.ack.delay - second.ack.delay) > SAME_DELAY)

    @property
    def wobbles(self) -> bool:
        """Whether delays change from reply to reply, and not just now and then."""
        return sum(self._changes) > max(1, len(self._changes) / 3)

    def is_untimely(self, ack: Reply) -> bool:
        """Return whether an acknowledgement may be the late one of an earlier probe."""
        if self.is_even and not self.wobbles:
            return abs(ack.delay - self.bus_delay) > SAME_DELAY
        return bool(self.answered) and not ack.onset and self.bus_delay > SAME_DELAY

    def probe(self, route: Route, delay: float, step: Step = Step.COUNT) -> Probe:
        """Return a probe that waits for meters which have taken `delay` before."""
        wait = max(with_margin(delay), self._longest(delay) + SAME_DELAY)
        return Probe(route, wait, step)

    def is_empty(self, route: Route, delay: float, more_tries: int = 0) -> bool:
        """Return whether a route has been silent often enough, and beyond doubt."""
        tries = TRIES[min(self.losses, len(TRIES) - 1)] + more_tries
        sure = self._sure_silences(route, self._longest(delay))
        return sure >= tries or len(self._silences[route]) >= MAX_SILENCES

    def _longest(self, delay: float) -> float:
        """Return how long meters can take that have been seen to take `delay`."""
        behind_gateway = min(self.bus_delay, delay + self.standard_delay)
        return max(self.standard_delay, behind_gateway) if self.wobbles else delay

    def _sure_silences(self, route: Route, delay: float, habit: int = 2) -> int:
        """Count the silences that lasted for `delay`, with no late reply after them."""
        # Where replies are often late, one may also have vanished in another reply.
        replies = self._replies if len(self.strays) >= habit else ()
        times = sorted([*self.strays, *replies])
        return sum(
            bisect_left(times, answer.start) == bisect_left(times, answer.end + HOLD_UP)
            for probe, answer in self._silences[route]
            if probe.wait >= delay
        )
