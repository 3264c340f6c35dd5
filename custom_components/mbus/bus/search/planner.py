"""The wildcard search. Numbers in brackets are the strategy's steps in `__init__`."""

from dataclasses import dataclass, replace
from functools import reduce
from operator import and_

from ...protocol import SecondaryAddress
from ..errors import NoiseError
from ..session import ATTEMPTS
from ..target import Selection, WakeUp
from ..timing import LONGEST_DELAY
from . import hidden, masks
from .addresses import confirm, part
from .history import History
from .masks import DECIMAL, DIGITS, LETTERS, Field
from .probes import Answer, Plan, Probe, Step, answered

MAX_FRUITLESS_SPLITS = 50
"""So many collisions in a row without a meter behind them can only be noise."""


@dataclass(frozen=True, slots=True)
class Collision:
    """A selection with several meters, of which the last answers after `delay`."""

    selection: Selection
    answer: Answer
    delay: float
    is_whole: bool = False
    """Whether it has all the meters of the collision that it is a branch of."""


class Planner:
    """Finds the meters that the selection `root` reaches."""

    def __init__(self, root: Selection, history: History) -> None:
        """Make a planner that has found nothing yet."""
        self._root, self._history, self._findings = root, history, history.findings
        self._meters: dict[SecondaryAddress, Selection] = {}
        """By the mask that selects a meter, the selection that read it."""
        self._routes: dict[SecondaryAddress | None, Selection] = {}
        """By the address in a meter's header, its own selection."""
        self._unreadable: set[SecondaryAddress] = set()
        """Numbers that are acknowledged, but give no address."""
        self._visited: set[Selection] = set()
        self._pending: list[Collision] = []
        self._splits: list[tuple[Collision, list[Field]]] = []
        """The collisions that were split, each by the first of its open digits."""
        self._fruitless = 0

    def search(self, wait: float) -> Plan[bool]:
        """Search if anything acknowledges within `wait`, and return whether it did."""
        history, root, meters = self._history, self._root, self._findings.meters
        if history.acks_cancel:
            yield history.probe(root, step=Step.CHECK)
            silence = Collision(root, Answer(), history.bus_delay)
            self._splits.append((silence, [*DIGITS]))
        elif not (answer := (yield from history.calibrate(root, wait))):
            return False
        elif not (yield from self._accept(root, answer)):
            self._pending.append(Collision(root, answer, history.bus_delay))
        yield from self._resolve()
        if history.losses:
            # A slow meter's first acknowledgement may have been lost too.
            again = yield Probe(root, LONGEST_DELAY)
            history.bus_delay = max(history.bus_delay, again.ack.delay)
        probes = 0
        while history.probes > probes:
            probes = history.probes
            for collision, digits in self._splits[::-1]:
                yield from self._review(collision, digits)
            for place in self._hiding_places():
                yield from self._visit(place, history.bus_delay)
            yield from self._resolve()
        # A frame that was sent over another has the right address, but not its data.
        for address, route in self._routes.items():
            asked = self._meters[route.mask]
            is_overlaid = asked != route and self._within(asked)[1:]
            for _ in range(ATTEMPTS if is_overlaid else 0):
                again = yield history.probe(route, step=Step.READ)
                if again.frame and again.address == address:
                    meters[address] = replace(meters[address], frame=again.frame)
                    break
        return True

    def _visit(self, selection: Selection, delay: float, tries: int = 0) -> Plan[None]:
        """Probe a selection that is not settled; it is silent, a meter or a collision."""
        history, answer = self._history, Answer()
        if selection in self._visited:
            return
        is_occupied = bool(self._within(selection))
        # Where overlaps are silent, an E5 shows that a known meter is alone.
        step = Step.COUNT if history.acks_cancel and is_occupied else Step.READ
        if not history.is_empty(selection, delay, tries or is_occupied):
            if not (answer := (yield history.probe(selection, delay, step))).ack:
                return
        elif not is_occupied:
            return
        self._visited.add(selection)
        if not answer.ack:
            self._pending.append(Collision(selection, answer, delay))
        elif step is Step.READ and not (yield from self._accept(selection, answer)):
            # A stray acknowledgement tells nothing of these meters' delay.
            delay = delay if answer.start in history.strays else answer.ack.delay
            self._pending.append(Collision(selection, answer, delay))

    def _accept(self, selection: Selection, answer: Answer) -> Plan[bool]:
        """Return whether an answer is that of a meter, and keep it if it is new (3)."""
        if answer.address and (known := self._routes.get(answer.address)):
            return selection.mask.matches(known.mask)
        if route := (yield from confirm(self._history, answer, selection)):
            self._keep(answer, route, selection)
        return bool(route)

    def _keep(self, answer: Answer, route: Selection, asked: Selection) -> None:
        self._history.keep(answer, route)
        self._meters[route.mask], self._routes[answer.address] = asked, route
        self._fruitless = 0

    def _resolve(self) -> Plan[None]:
        """Split the pending collisions, and those that this brings."""
        while self._pending:
            collision = self._pending.pop()
            self._fruitless += bool(ack := collision.answer.ack)
            if self._fruitless > MAX_FRUITLESS_SPLITS:
                raise NoiseError
            is_garbage = len(ack.data) > 2 * ack.acks + 1
            if is_garbage or (ack and self._fruitless > len(DIGITS)):
                yield self._history.probe(self._root, step=Step.CHECK)
            if digits := masks.open_digits(collision.selection, self._meters):
                self._splits.append((collision, digits))
                yield from self._split(collision, digits[0])
            else:
                yield from self._split_number(collision)

    def _split(self, collision: Collision, digit: Field) -> Plan[None]:
        """Probe the branches of a collision (2), without data if it is one again (4)."""
        history, selection, first = self._history, collision.selection, collision.answer
        waiting, known = len(self._pending), len(self._meters)
        branches = yield from self._branches(selection, digit, DECIMAL)
        if collision.is_whole:
            probes = (history.probe(each, collision.delay) for each in branches)
            acks = yield from answered(probes)
            used = [each for each in branches if each in acks]
            if len(used) == 1 and max(acks[used[0]], 1) >= first.ack.acks:
                self._visited.update(used)
                self._pending.append(replace(collision, selection=used[0]))
                return
        for index, branch in enumerate(branches):
            self._estimate(branches[index:])
            yield from self._visit(branch, collision.delay)
        # Most is lost behind a false silence at the top, so do not wait for the review.
        for branch in branches if selection == self._root else ():
            yield from self._visit(branch, collision.delay, 1)
        if new := self._pending[waiting:]:
            is_only = len(new) == 1 and len(self._meters) == known
            is_sure = new[0].answer.ack and new[0].answer.start not in history.strays
            if is_only and is_sure and not history.acks_cancel:
                self._pending[-1] = replace(new[0], is_whole=True)
        elif first.ack and not (within := self._within(selection))[1:]:
            history.strays.add(first.start)
            again = yield history.probe(selection, collision.delay, Step.READ)
            if again.ack and (yield from self._accept(selection, again)):
                # It was one meter and a disturbance.
                self._splits = [s for s in self._splits if s[0].answer is not first]
            elif not within and again.address == first.address is not None:
                self._keep(again, selection, selection)  # It obeys no narrower one.

    def _branches(
        self, selection: Selection, digit: Field, values: range
    ) -> Plan[list[Selection]]:
        """Return the branches, less those whose digit no meter on the bus has (2)."""
        history, unused = self._history, set()
        is_likely = values is LETTERS or masks.are_series(self._meters)
        if is_likely and selection != self._root and not history.acks_cancel:
            for value in sorted({*values} - set(map(digit.of, self._meters))):
                anywhere = digit.narrow(self._root, value)
                while anywhere not in history.answered and value not in unused:
                    # This silence stands for one in every branch, so it is heard twice.
                    if history.is_empty(anywhere, history.bus_delay, values is DECIMAL):
                        unused.add(value)
                    else:
                        yield history.probe(anywhere)
        return [digit.narrow(selection, v) for v in values if v not in unused]

    def _split_number(self, collision: Collision) -> Plan[None]:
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
        is_mute = not answer.data and not history.acks_cancel
        # Where overlapping frames arrive as garbage, silence is one meter without data.
        answers = (each.answer for each, _ in self._splits)
        is_lone = is_mute and any(each.data and not each.frame for each in answers)
        if answer.frame and not answer.address:
            self._keep(answer, number, number)  # Its format does not name the sender.
        elif not is_lone and (branches := (yield from part(history, number, answer))):
            for branch in branches:
                yield from self._visit(branch, collision.delay)
            return
        elif not is_meter and not is_mute:
            self._findings.clashes.add(number.mask.id)
        if not is_meter:
            self._unreadable.add(number.mask)

    def _review(self, collision: Collision, digits: list[Field]) -> Plan[None]:
        """Probe the branches in doubt, above all if a meter is not accounted for (6)."""
        history, answer = self._history, collision.answer
        selection, ack = collision.selection, answer.ack
        within = self._within(selection)
        if ack and len(within) < max(ack.acks, 2):
            history.strays.add(answer.start)
        if not answer.data and ack.acks == 1 and self._meters.keys() & within:
            # A good meter's data vanished here, so it is overlapping frames that are mute.
            mute = self._unreadable.intersection(within) - self._meters.keys()
            self._findings.clashes.update(each.id for each in mute)
        overlaid = masks.overlaid_address(answer.data.data)
        found = reduce(and_, (int(address.id, 16) for address in within), -1)
        is_counted, is_root = 1 < ack.acks <= len(within), selection == self._root
        adds_up = is_counted or (overlaid and int(overlaid.id, 16) == found)
        tries = 2 if len(within) < 2 else int(is_root or not adds_up)
        delay = max(collision.delay, history.bus_delay if len(within) < 2 else 0)
        has_letters = history.thorough or not all(a.id.isdecimal() for a in within)

        def visit(digit: Field, values: range, tries: int = 0) -> Plan[None]:
            for branch in (yield from self._branches(selection, digit, values)):
                yield from self._visit(branch, delay, tries)
            yield from self._resolve()

        yield from visit(digits[0], DECIMAL, tries if ack else 0)
        if ack and (is_root or has_letters or not is_counted):
            yield from visit(digits[0], LETTERS)
        if ack and digits[1:] and not self._within(selection)[1:]:
            yield from visit(digits[1], DECIMAL)  # An F is in none of the branches.

    def _hiding_places(self) -> list[Selection]:
        """Return where to look for meters whose collision left no trace (7)."""
        history, root = self._history, self._root
        if history.acks_cancel:
            return [p for p in hidden.in_silence(root) if not self._within(p)[1:]]
        places: list[Selection] = []
        crowds = (each.selection for each, _ in self._splits if each.answer.ack)
        if not any(self._within(each)[1:] for each in crowds):
            places += hidden.behind_strongest(root, self._meters)
        # Only frames that start together can merge, which is rare if delays differ.
        if history.thorough or not history.wobbles:
            of_all = history.is_even or history.thorough
            places += hidden.behind_twins(root, self._meters, of_all=of_all)
        is_wired = history.wake_up is WakeUp.NONE
        return [each for each in places if is_wired and not self._within(each)]

    def _estimate(self, branches: list[Selection]) -> None:
        """Guess the time left from the share of all numbers that is still to search."""
        todo = [*branches, *(each.selection for each in self._pending)]
        share = sum(10.0 ** (each.mask.id.count("F") - len(DIGITS)) for each in todo)
        found, findings = len(self._meters), self._findings
        left = max(
            (found + 1) * share / max(1.015 - share, 0.015), 4 * len(self._pending)
        )
        # The pace starts at about a second a meter; a stray costs as much as four.
        pace = (findings.seconds_spent + 15) / (found + 15)
        findings.seconds_left = pace * (left + 4 * len(self._history.strays))

    def _within(self, selection: Selection) -> list[SecondaryAddress]:
        """Return the known meters in a selection; an unreadable number counts twice."""
        return masks.matching(selection, [*self._meters, *2 * list(self._unreadable)])
