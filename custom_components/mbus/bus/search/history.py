"""What the answers so far say of the line: how long to wait, and what to ask again."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from statistics import median_high

from ...protocol.address import MAX_PRIMARY_ADDRESS
from ..reply import SILENCE, Reply
from ..target import Route, Selection, Target, WakeUp
from ..timing import HOLD_UP, LONGEST_DELAY, SAME_DELAY, standard_delay, with_margin
from .findings import Findings, FoundMeter
from .probes import Answer, Plan, Probe, Step

TRIES = (1, 3, 4)
"""How often a route must be silent, by the number of replies that were lost."""
IN_DOUBT = 0.25
"""What a silence counts for if its reply may only have been late."""


class History:
    """The answers at one baud rate, with one kind of wake-up."""

    def __init__(self, findings: Findings, baudrate: int, wake_up: WakeUp) -> None:
        """Trust the line until it gives cause not to."""
        self.findings, self.baudrate, self.wake_up = findings, baudrate, wake_up
        self._delay = self._standard = standard_delay(baudrate)
        self.standard_wait = with_margin(self._standard)
        self.is_noisy = False
        """Whether a stray byte follows every request, so that only an E5 counts."""
        self.acks_cancel = False
        """Whether acknowledgements that overlap arrive as silence."""
        self.losses = self._probes = self._listened = 0
        self.answered: set[Route] = set()
        self._garbles_acks = False
        self._in_step = Counter[bool]()
        # When the probes began that heard a reply, or what may be a late one.
        self._replies: list[float] = []
        self.strays: list[float] = []
        self.silences = defaultdict[Route, list[tuple[float, float, float]]](list)
        """Of each: the wait, the probe's start, and the latest that a reply can come."""

    def calibrate(self, root: Route, wait: float) -> Plan[bool]:
        """Learn the delay of all meters at once, and return whether there are any."""
        if not (first := (yield Probe(root, wait)).ack):
            return False
        wait, self._garbles_acks = self.wait_for(first.delay), not first.acks
        acks = [first, (yield Probe(root, wait, Step.CHECK)).ack]
        if not acks[1] or abs(first.delay - acks[1].delay) > SAME_DELAY:
            acks = [*filter(None, [*acks, (yield Probe(root, wait)).ack])]
        # One sample may have been held up, or have lost an E5.
        self._delay = median_high(each.delay for each in acks)
        self._in_step = Counter(map(self._is_in_step, acks))
        return not self.is_noisy or len(acks) > 1

    def recalibrate(self, root: Route) -> Plan[None]:
        """Listen again if the line loses replies: a slow meter's may have been one."""
        while self.losses and self._listened < 2:
            self._listened += 1
            self._delay = max(self._delay, (yield Probe(root, LONGEST_DELAY)).ack.delay)

    @property
    def is_even(self) -> bool:
        """Whether all meters acknowledge at the same moment, but for now and then."""
        return self._in_step[True] >= max(2 * self._in_step[False], 1)

    def is_suspect(self, ack: Reply) -> bool:
        """Return whether an acknowledgement may be noise, or an earlier probe's."""
        is_garbled = not ack.acks and (self.is_noisy or not self._garbles_acks)
        return is_garbled or (self.is_even and not self._is_in_step(ack))

    def wait_for(self, delay: float) -> float:
        """Return how long to wait for meters that have been seen to take `delay`."""
        # A slow meter or gateway can still vary by as much as the standard allows.
        return self._standard + (delay if delay > self._standard else SAME_DELAY)

    def probe(self, route: Route, step: Step, around: Reply = SILENCE) -> Probe:
        """Return a probe that waits for all meters, or for those that sent `around`."""
        delay = (
            around.delay
            if around and not self.strays and not self.losses
            else self._delay
        )
        wait = with_margin(self._delay) if self.is_even else self.wait_for(delay)
        return Probe(route, wait, step)

    def ask(self, probe: Probe, tries: int = 0) -> Plan[Answer]:
        """Make a probe until it is answered or silent beyond doubt, and `tries` more."""
        tries += TRIES[min(self.losses, len(TRIES) - 1)]
        while sum(self._weigh(probe, self.strays[1:] and self._replies)) < tries:
            if (answer := (yield probe)).ack:
                return answer
        return Answer()

    def read(self, selection: Selection, around: Reply, tries: int) -> Plan[Answer]:
        """Ask for data, and again if a late reply may have broken the frame's start."""
        probe = self.probe(selection, Step.READ, around)
        answer = yield from self.ask(probe, tries)
        is_broken = answer.data and not answer.frame and not answer.overlaid
        if is_broken and self.is_even and self.strays:
            return (yield from self.ask(probe, 1))
        return answer

    def occupied(
        self, selections: list[Selection], around: Reply = SILENCE, tries: int = 0
    ) -> Plan[list[Selection]]:
        """Return the selections that have a meter, which needs no data request."""
        for each in (each for each in selections if each not in self.answered):
            yield from self.ask(self.probe(each, Step.COUNT, around), tries)
        return [each for each in selections if each in self.answered]

    def rounds(self) -> Iterator[None]:
        """Go on until a round has made no probe."""
        probes = -1
        while probes < (probes := self._probes):
            yield

    def keep(self, answer: Answer, route: Route, *, anew: bool = False) -> None:
        """Add the meter that gave an answer, and is known to be at `route`."""
        assert answer.frame
        own = (
            answer.frame.address
            if answer.frame.address <= MAX_PRIMARY_ADDRESS
            else None
        )
        target = Target(
            address=answer.address,
            primary=route if isinstance(route, int) else own,
            selection=route if isinstance(route, Selection) else None,
            baudrate=self.baudrate,
            delay=round(answer.ack.delay, 3),
            wake_up=self.wake_up,
        )
        self.findings.add(FoundMeter(target, answer.frame), anew=anew)

    def note(
        self, probe: Probe, ack: Reply, start: float, end: float, has_stray: bool
    ) -> None:
        """Take in the outcome of a probe."""
        self._probes += 1
        if ack:
            self._in_step[self._is_in_step(ack)] += 1
            self.answered.add(probe.route)
            self._replies.append(start)
            self.losses += 1 in self._weigh(probe, self._replies)
            has_stray |= bool(self.silences.pop(probe.route))
        else:
            latest = end - probe.wait + self._delay + HOLD_UP
            self.silences[probe.route].append((probe.wait, start, latest))
        if has_stray:
            self.strays.append(start)

    def _is_in_step(self, ack: Reply) -> bool:
        return ack.acks < 2 and abs(ack.delay - self._delay) <= SAME_DELAY

    def _weigh(self, probe: Probe, replies: list[float]) -> Iterator[float]:
        """Weigh a route's silences: a late reply is a stray, or drowns in `replies`."""
        for wait, start, latest in self.silences[probe.route]:
            heard = (
                bisect_left(t, latest) - bisect_left(t, start)
                for t in (self.strays, replies)
            )
            if wait >= probe.wait:
                yield IN_DOUBT if any(heard) else 1
