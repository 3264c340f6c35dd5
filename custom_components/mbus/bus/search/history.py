"""What the answers so far say of the line: how long to wait, and what to ask again."""

from bisect import bisect_left
from collections import defaultdict
from statistics import median_high

from ...protocol.address import MAX_PRIMARY_ADDRESS
from ..reply import Reply
from ..target import Selection, Target, WakeUp
from ..timing import HOLD_UP, standard_delay, with_margin
from .findings import Findings, FoundMeter
from .probes import Answer, Plan, Probe, Route, Step

SAME_DELAY = 0.01
TRIES = (1, 3, 4)
"""How often a route must be silent, by the number of replies that were lost."""
MAX_SILENCES = 8
"""So many settle a route even if all of them are in doubt."""


class History:
    """The answers at one baud rate, with one kind of wake-up."""

    def __init__(
        self, findings: Findings, baudrate: int, wake_up: WakeUp, thorough: bool
    ) -> None:
        """Trust the line until it gives cause not to."""
        self.findings, self.thorough = findings, thorough
        self.baudrate, self.wake_up = baudrate, wake_up
        self.standard_delay = self.bus_delay = standard_delay(baudrate)
        self.standard_wait = with_margin(self.standard_delay)
        self.is_even = False
        """Whether all meters acknowledge at once, after `bus_delay`."""
        self.is_noisy = False
        """Whether a stray byte follows every request, so that only an E5 counts."""
        self.acks_cancel = False
        """Whether acknowledgements that overlap arrive as silence."""
        self.probes = self.losses = 0
        self.answered: set[Route] = set()
        self.strays: set[float] = set()
        """The starts of the probes that heard what may be a late reply."""
        self._replies: list[float] = []
        self._silences = defaultdict[Route, list[tuple[Probe, Answer]]](list)
        self._changes: list[bool] = []

    def calibrate(self, root: Selection, wait: float) -> Plan[Answer | None]:
        """Select all meters three times, and return the answer that tells the most."""
        if not (first := (yield Probe(root, wait))).ack:
            return None
        delay = max(first.ack.delay, self.standard_delay)
        second = yield self.probe(root, delay, Step.CHECK)
        step = Step.READ if max(first.ack.acks, second.ack.acks) < 2 else Step.COUNT
        third = yield self.probe(root, delay, step)
        samples = [each for each in (third, second, first) if each.ack]
        for index, sample in enumerate(samples):
            self.compare(sample.ack, samples[index - 1].ack)
        # One sample may have been held up, or have lost an E5.
        self.bus_delay = median_high(each.ack.delay for each in samples)
        answer = max(samples, key=lambda each: max(each.ack.acks, 1))
        self.is_even = answer.ack.acks < 2
        is_noise = self.is_noisy and sum(each.ack.acks > 0 for each in samples) < 2
        return None if is_noise else answer

    def keep(self, answer: Answer, route: Route, primary: int | None = None) -> None:
        """Add the meter that gave an answer, and is known to be at `route`."""
        assert answer.frame
        if primary is None and answer.frame.address <= MAX_PRIMARY_ADDRESS:
            primary = answer.frame.address
        target = Target(
            address=answer.address,
            primary=route if isinstance(route, int) else primary,
            selection=route if isinstance(route, Selection) else None,
            baudrate=self.baudrate,
            delay=round(answer.ack.delay, 3),
            wake_up=self.wake_up,
        )
        self.findings.add(FoundMeter(target, answer.frame))

    def note(self, probe: Probe, answer: Answer) -> None:
        """Take in an answer."""
        self.probes += 1
        if not answer.ack:
            self._silences[probe.route].append((probe, answer))
            return
        self._replies.append(answer.start)
        # A reply that was only late may have vanished in the next one.
        if self._sure_silences(probe.route, answer.ack.delay, self._replies):
            self.losses += 1
        elif self._sure_silences(probe.route, answer.ack.delay, []):
            self.strays.add(answer.start)
        self._silences[probe.route].clear()
        self.answered.add(probe.route)

    def compare(self, first: Reply, second: Reply) -> None:
        """Note whether the same meters acknowledged in the same way twice."""
        has_moved = abs(first.delay - second.delay) > SAME_DELAY
        self._changes.append(has_moved or first.acks != second.acks)

    @property
    def wobbles(self) -> bool:
        """Whether delays change from reply to reply, and not just now and then."""
        return sum(self._changes) > max(1, len(self._changes) / 3)

    def is_untimely(self, ack: Reply) -> bool:
        """Return whether an acknowledgement may be the late one of an earlier probe."""
        if self.is_even and not self.wobbles:
            return abs(ack.delay - self.bus_delay) > SAME_DELAY
        return bool(self.answered) and not ack.onset and self.bus_delay > SAME_DELAY

    def probe(self, route: Route, delay: float = -1, step: Step = Step.COUNT) -> Probe:
        """Return a probe that waits for all meters, or for those that took `delay`."""
        delay = self.bus_delay if delay < 0 else delay
        wait = max(with_margin(delay), self._longest(delay) + SAME_DELAY)
        return Probe(route, wait, step)

    def is_empty(self, route: Route, delay: float, more_tries: int = 0) -> bool:
        """Return whether a route has been silent often enough, and beyond doubt."""
        tries = TRIES[min(self.losses, len(TRIES) - 1)] + more_tries
        replies = self._replies if len(self.strays) > 1 else []
        sure = self._sure_silences(route, self._longest(delay), replies)
        return sure >= tries or len(self._silences[route]) >= MAX_SILENCES

    def _longest(self, delay: float) -> float:
        """Return how long meters can take that have been seen to take `delay`."""
        behind_gateway = min(self.bus_delay, delay + self.standard_delay)
        return max(self.standard_delay, behind_gateway) if self.wobbles else delay

    def _sure_silences(self, route: Route, delay: float, replies: list[float]) -> int:
        """Count the silences of `delay` that no stray or one of `replies` followed."""
        times = sorted([*self.strays, *replies])
        return sum(
            bisect_left(times, answer.start)
            == bisect_left(times, answer.end + HOLD_UP - (probe.wait - delay))
            for probe, answer in self._silences[route]
            if probe.wait >= delay
        )
