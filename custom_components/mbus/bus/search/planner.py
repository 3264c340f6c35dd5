"""The wildcard search: given the answers so far, which selection next.

The numbers in the docstrings are the steps of the strategy in `__init__`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import and_
from statistics import median_high

from ...protocol import SecondaryAddress
from ..errors import NoiseError
from ..session import ATTEMPTS
from ..target import Selection, WakeUp
from ..timing import LONGEST_DELAY
from . import hidden
from .addresses import confirm, part
from .findings import Findings, FoundMeter
from .history import History
from .masks import DECIMAL, DIGITS, HEX, Field, matching, overlaid_address, series_of
from .probes import Answer, Plan, Probe, Step

MAX_FRUITLESS_SPLITS = 50
"""So many collisions in a row without a meter behind them can only be noise."""

# For the progress: about how many seconds these take.
_BRANCH, _COLLISION, _ENDING, _BUS = 0.4, 4, 4, 25


@dataclass(frozen=True, slots=True)
class Collision:
    """A selection with several meters, of which the last answers after `delay`."""

    selection: Selection
    answer: Answer
    delay: float


class Planner:
    """Finds the meters that the selection `root` reaches."""

    def __init__(
        self, root: Selection, history: History, findings: Findings, thorough: bool
    ) -> None:
        """Make a planner that has found nothing yet."""
        self._root, self._thorough = root, thorough
        self._history, self._findings = history, findings
        self._meters: dict[SecondaryAddress, tuple[FoundMeter, Selection]] = {}
        """By the mask that selects it: each meter, and the selection that read it."""
        self._unreadable: set[SecondaryAddress] = set()
        """Numbers that are acknowledged, but give no address."""
        self._splits: list[tuple[Collision, Field]] = []
        self._visited: set[Selection] = set()
        self._acks_cancel = False
        self._fruitless = 0

    def search(self, wait: float) -> Plan[bool]:
        """Search if anything acknowledges within `wait`, and return whether it did (1)."""
        history, root = self._history, self._root
        self._findings.seconds_left = _BUS
        if not (first := (yield Probe(root, wait))).ack:
            return False
        delay = max(first.ack.delay, history.standard_delay)
        second = yield history.probe(root, delay, Step.CHECK)
        step = Step.READ if max(first.ack.acks, second.ack.acks) < 2 else Step.COUNT
        third = yield history.probe(root, delay, step)
        samples = [each for each in (third, second, first) if each.ack]
        if history.is_noisy and not any(each.ack.acks for each in samples):
            return False
        for index, sample in enumerate(samples):
            history.compare(sample, samples[index - 1])
        # One sample may have been held up, or have lost an E5.
        history.bus_delay = median_high(each.ack.delay for each in samples)
        answer = max(samples, key=lambda each: max(each.ack.acks, 1))
        history.is_even = answer.ack.acks < 2
        if not (yield from self._accept(root, answer)):
            yield from self._resolve(Collision(root, answer, history.bus_delay))
        yield from self._finish()
        return True

    def search_silent_bus(self) -> Plan[None]:
        """Search a bus on which acknowledgements that overlap cancel each other (7)."""
        self._acks_cancel, delay = True, self._history.bus_delay
        yield self._history.probe(self._root, delay, Step.CHECK)
        self._splits.append((Collision(self._root, Answer(), delay), DIGITS[0]))
        yield from self._finish()

    def _finish(self) -> Plan[None]:
        """Probe what is in doubt and where meters hide, until nothing is left (6, 7)."""
        history, probes = self._history, 0
        if history.losses:
            # A slow meter's first acknowledgement may have been lost too.
            again = yield Probe(self._root, LONGEST_DELAY)
            history.bus_delay = max(history.bus_delay, again.ack.delay)
        while history.probes > probes:
            probes = history.probes
            for collision, digit in self._splits.copy():
                with self._findings.part(1 / (len(self._splits) + 1)):
                    yield from self._split_again(collision, digit)
            with self._findings.part(0.9):
                yield from self._explore(self._hiding_places(), history.bus_delay)
        # A frame that was sent over another has the right address, but not its data.
        for meter, asked in self._meters.values():
            target = meter.target
            is_overlaid = asked != target.route and self._within(asked)[1:]
            for _ in range(ATTEMPTS if is_overlaid else 0):
                answer = yield history.probe(target.route, target.delay, Step.READ)
                if answer.frame and answer.address == target.address:
                    if self._findings.meters.get(target.address) is meter:
                        self._findings.meters[target.address] = replace(
                            meter, frame=answer.frame
                        )
                    break

    def _explore(
        self, selections: Sequence[Selection], delay: float, more_tries: int = 0
    ) -> Plan[None]:
        """Probe each selection that is not settled, then resolve those that collide."""
        history, findings, known = self._history, self._findings, len(self._meters)
        collisions: list[Collision] = []
        todo = [each for each in dict.fromkeys(selections) if each not in self._visited]
        for done, selection in enumerate(todo):
            findings.seconds_left = _BRANCH * (len(todo) - done)
            findings.seconds_left += _COLLISION * len(collisions)
            is_occupied, answer = bool(self._within(selection)), Answer()
            # Where overlaps are silent, an E5 shows that a known meter is alone.
            step = Step.COUNT if self._acks_cancel and is_occupied else Step.READ
            if not history.is_empty(selection, delay, more_tries or is_occupied):
                if not (answer := (yield history.probe(selection, delay, step))).ack:
                    continue
            elif not is_occupied:
                continue
            self._visited.add(selection)
            if not answer.ack:
                collisions.append(Collision(selection, answer, delay))
            elif step is Step.READ and not (yield from self._accept(selection, answer)):
                collisions.append(Collision(selection, answer, answer.ack.delay))
        is_same = len(collisions) == 1 and len(self._meters) == known
        for done, collision in enumerate(collisions):
            with findings.part(1 / (len(collisions) - done)):
                yield from self._resolve(collision, is_same)

    def _accept(self, selection: Selection, answer: Answer) -> Plan[bool]:
        """Return whether an answer is that of a meter, and keep it if it is new (3)."""
        address = answer.address
        for mask, (meter, _) in self._meters.items():
            if address and meter.target.address == address:
                return selection.mask.matches(mask)
        if route := (yield from confirm(self._history, answer, selection)):
            self._keep(answer, route, selection)
        return bool(route)

    def _keep(self, answer: Answer, route: Selection, asked: Selection) -> None:
        self._findings.add(meter := self._history.meter(answer, route))
        self._meters[route.mask], self._fruitless = (meter, asked), 0

    def _resolve(self, collision: Collision, is_same: bool = False) -> Plan[None]:
        """Find the meters of a collision; `is_same` if it has all of its parent's (2)."""
        history, selection, answer = (
            self._history,
            collision.selection,
            collision.answer,
        )
        self._fruitless += bool(answer.ack)
        if self._fruitless > MAX_FRUITLESS_SPLITS:
            raise NoiseError
        if answer.ack and self._fruitless > len(DIGITS):
            yield history.probe(self._root, history.bus_delay, Step.CHECK)
        if not (digits := self._open_digits(selection)):
            yield from self._resolve_number(collision)
            return
        if is_same and answer.ack and not self._acks_cancel:
            yield from self._follow(collision, digits[0])
        splits = len(self._splits)
        yield from self._split(collision, digits[0])
        within = self._within(selection)
        if not answer.data and answer.ack.acks == 1 and self._meters.keys() & within:
            # A good meter's data vanished here, so it is overlapping frames that are mute.
            mute = self._unreadable.intersection(within) - self._meters.keys()
            self._findings.clashes.update(each.id for each in mute)
        if not answer.ack or len(within) >= max(answer.ack.acks, 2):
            return
        history.strays.add(answer.start)
        if within[1:] or (within and self._splits[splits + 1 :]):
            return  # A branch with the same collision has looked into it.
        again = yield history.probe(selection, collision.delay, Step.READ)
        if again.ack and (yield from self._accept(selection, again)):
            del self._splits[splits]  # It was one meter and a disturbance.
        elif not within and again.address == answer.address is not None:
            self._keep(again, selection, selection)  # It obeys no narrower selection.
        elif again.ack:
            yield from self._split_again(collision, digits[0])
            if digits[1:] and not self._within(selection)[1:]:
                # A meter with an F in that digit is in none of the branches.
                yield from self._split(collision, digits[1])

    def _split(self, collision: Collision, digit: Field) -> Plan[None]:
        self._splits.append((collision, digit))
        branches = yield from self._branches(collision, digit, DECIMAL)
        with self._findings.part(0.85 if collision.selection == self._root else 1):
            yield from self._explore(branches, collision.delay)

    def _follow(self, collision: Collision, digit: Field) -> Plan[None]:
        """Go on without a data request if one branch has all the meters (4)."""
        acks = {}
        for branch in (yield from self._branches(collision, digit, DECIMAL)):
            if ack := (yield self._history.probe(branch, collision.delay)).ack:
                acks[branch] = max(ack.acks, 1)
        if len(acks) == 1 and max(acks.values()) >= collision.answer.ack.acks:
            self._visited.update(acks)
            yield from self._resolve(
                replace(collision, selection=next(iter(acks))), True
            )

    def _split_again(self, collision: Collision, digit: Field) -> Plan[None]:
        """Probe the branches in doubt, above all if a meter is not accounted for (6)."""
        ack, within = collision.answer.ack, self._within(collision.selection)
        overlaid = overlaid_address(collision.answer.data.data)
        found = reduce(and_, (int(address.id, 16) for address in within), -1)
        is_counted = 1 < ack.acks <= len(within)
        adds_up = is_counted or (overlaid and int(overlaid.id, 16) == found)
        is_root = collision.selection == self._root
        more_tries = 2 if len(within) < 2 else int(is_root or not adds_up)
        branches = yield from self._branches(collision, digit, DECIMAL)
        yield from self._explore(branches, collision.delay, more_tries if ack else 0)
        has_letters = self._thorough or not all(each.id.isdecimal() for each in within)
        if ack and (is_root or has_letters or not is_counted):
            branches = yield from self._branches(collision, digit, HEX[10:])
            yield from self._explore(branches, collision.delay)

    def _branches(
        self, collision: Collision, digit: Field, values: range
    ) -> Plan[list[Selection]]:
        """Return the branches, less those whose digit no meter on the bus has (2)."""
        history, delay, branches = self._history, self._history.bus_delay, []
        used, count = set(map(digit.of, self._meters)), len(self._meters)
        is_series = 2 * len(set(map(series_of, self._meters))) <= count + 1
        for value in values:
            anywhere = digit.narrow(self._root, value)
            may_ask = (is_series or value not in DECIMAL) and not self._acks_cancel
            if may_ask and collision.selection != self._root and value not in used:
                # This silence stands for one in every branch, so it is heard twice.
                while anywhere not in history.answered:
                    if history.is_empty(anywhere, delay, value in DECIMAL):
                        break
                    yield history.probe(anywhere, delay)
                if anywhere not in history.answered:
                    continue
            branches.append(digit.narrow(collision.selection, value))
        return branches

    def _resolve_number(self, collision: Collision) -> Plan[None]:
        """Tell apart the meters that share a number, or name the clash (5)."""
        history, number, answer = self._history, collision.selection, collision.answer
        is_meter = False
        for _ in range(ATTEMPTS - 1):
            if is_meter or (answer.frame and not answer.address):
                break
            answer = yield history.probe(number, collision.delay, Step.READ)
            if not answer.ack:
                self._visited.discard(number)
                return
            # Frames this alike add up to a valid one now and then, so go on even so.
            is_meter = yield from self._accept(number, answer)
        is_mute = not answer.data and not self._acks_cancel
        # Where overlapping frames arrive as garbage, silence is one meter without data.
        answers = (each.answer for each, _ in self._splits)
        is_lone = is_mute and any(each.data and not each.frame for each in answers)
        if answer.frame and not answer.address:
            self._keep(answer, number, number)  # Its format does not name the sender.
        elif not is_lone and (branches := (yield from part(history, number, answer))):
            yield from self._explore(branches, collision.delay)
            return
        elif not is_meter and not is_mute:
            self._findings.clashes.add(number.mask.id)
        if not is_meter:
            self._unreadable.add(number.mask)

    def _hiding_places(self) -> list[Selection]:
        """Return where to look for meters whose collision left no trace (7)."""
        history, root = self._history, self._root
        if self._acks_cancel:
            return [p for p in hidden.in_silence(root) if not self._within(p)[1:]]
        places: list[Selection] = []
        crowds = (each.selection for each, _ in self._splits if each.answer.ack)
        if not any(self._within(each)[1:] for each in crowds):
            places += hidden.behind_strongest(root, self._meters)
        # Only frames that start together can merge, which is rare if delays differ.
        if self._thorough or not history.wobbles:
            asked = {mask: asked for mask, (_, asked) in self._meters.items()}
            of_all = history.is_even or self._thorough
            places += hidden.behind_twins(root, asked, of_all=of_all)
        is_wired = history.wake_up is WakeUp.NONE
        return [each for each in places if is_wired and not self._within(each)]

    def _within(self, selection: Selection) -> list[SecondaryAddress]:
        """Return the known meters in a selection; an unreadable number counts twice."""
        return matching(selection, [*self._meters, *2 * list(self._unreadable)])

    def _open_digits(self, selection: Selection) -> list[Field]:
        """Return the digits to split by, first those in which known meters differ."""
        digits = [digit for digit in DIGITS if digit.is_open(selection)]
        return sorted(digits, key=lambda d: len(set(map(d.of, self._meters))) < 2)
