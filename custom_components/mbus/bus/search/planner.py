"""The wildcard search. Numbers in brackets are the strategy's steps in `__init__`."""

from dataclasses import replace
from itertools import chain

from ...protocol import SecondaryAddress
from ..errors import NoiseError
from ..target import Selection
from . import hidden
from .addresses import confirm, part
from .history import History
from .masks import DECIMAL, DIGITS, LETTERS, Field, matching, open_digits
from .probes import PAUSE, Answer, Plan, Step

MAX_FRUITLESS = 50
"""So many collisions without a meter behind them can only be noise."""


class Planner:
    """Finds the meters that the selection `root` reaches."""

    def __init__(self, root: Selection, history: History) -> None:
        """Make a planner that has found nothing yet."""
        self._root, self._history = root, history
        self._meters: dict[SecondaryAddress, Answer] = {}
        self._collisions: dict[Selection, Answer] = {}
        self._certain: set[Selection] = set()
        """The collisions whose meters have collided twice, as no disturbance does."""
        self._dead_ends: list[SecondaryAddress] = []
        """The numbers that are acknowledged, but give no address."""

    def search(self) -> Plan[None]:
        """Split the root, then review and look for hidden meters until all is settled."""
        history, root = self._history, self._root
        for _ in history.rounds():
            yield from self._visit([root], Answer(), tries=2)
            collisions = [*reversed(self._collisions.values())]
            for collision in history.findings.paced(collisions):
                yield PAUSE
                yield from self._review(collision)
            crowds = (each.selection for each in self._collisions.values() if each.ack)
            has_split = any(self._within(each)[1:] for each in crowds)
            for place in hidden.places(root, self._meters, history, has_split):
                yield PAUSE
                if len(self._within(place)) <= history.acks_cancel:
                    yield from self._visit([place], Answer())
            yield from history.recalibrate(root)
        top = self._collisions.get(root, Answer())
        if self._meters and top.ack.acks == 1 and not top.data:
            # Good meters' data vanished there, so it is overlapping frames that are mute.
            mute = {*self._dead_ends} - {*self._meters}
            history.findings.clashes.update(number.id for number in mute)

    def _visit(
        self, selections: list[Selection], around: Answer, tries: int = 0
    ) -> Plan[None]:
        """Probe some selections within a collision, then split those that collide too."""
        history, new = self._history, dict[Selection, Answer]()
        # The silent ones come up twice, since a stray may have put them in doubt.
        silent = (each for each in selections if each not in history.answered)
        for each in chain(selections, silent):
            is_open = each not in new and each not in self._collisions
            if is_open and (found := (yield from self._examine(each, around, tries))):
                new[each] = found
        is_only = around.ack and len(history.answered.intersection(selections)) == 1
        for collision in history.findings.paced([*new.values()], guess=5):
            if is_only and collision.overlaid == around.overlaid:
                self._certain.add(collision.selection)
            yield from self._resolve(collision)

    def _examine(
        self, selection: Selection, around: Answer, tries: int
    ) -> Plan[Answer | None]:
        """Return the collision in a selection, unless it is silent or has one meter."""
        history, known = self._history, self._within(selection)
        if known[1:] or (known and history.acks_cancel):
            is_alone = not known[1:] and (yield from history.occupied([selection]))
            return None if is_alone else Answer(selection)
        # A meter is read again if its frame may have been sent over another.
        is_read = known and not self._within(self._meters[known[0]].selection)[1:]
        if is_read and selection in history.answered:
            return None
        tries = tries or len(known) or 2 * (selection in history.answered)
        answer = yield from history.read(selection, around.ack, tries)
        if not answer.ack:
            return Answer(selection) if known else None
        return None if (yield from self._accept(answer)) else answer

    def _accept(self, answer: Answer) -> Plan[bool]:
        """Keep the meter that gave an answer, if one did (3)."""
        if route := (yield from confirm(self._history, answer, self._meters)):
            self._keep(answer, route)
        return bool(route)

    def _keep(self, answer: Answer, route: Selection) -> None:
        own = answer.address
        mask = own if own and own.id == route.mask.id else route.mask
        self._history.keep(answer, route, anew=mask in self._meters)
        self._meters[mask] = answer

    def _resolve(self, collision: Answer) -> Plan[None]:
        self._collisions[collision.selection] = collision
        if len(self._collisions) > MAX_FRUITLESS + len(DIGITS) * len(self._meters):
            raise NoiseError
        if digits := open_digits(collision.selection):
            yield from self._split(collision, digits[0])
        else:
            yield from self._part(collision)

    def _split(
        self, collision: Answer, digit: Field, values: range = DECIMAL, tries: int = 0
    ) -> Plan[None]:
        """Visit the branches of a collision (2), without data if it is one again (4)."""
        history, selection, branches = self._history, collision.selection, []
        used = set(map(digit.of, self._within(self._root)))
        may_skip = selection != self._root and len(self._meters) > 1
        for value in values:
            branch, anywhere = (digit.narrow(s, value) for s in (selection, self._root))
            is_new = value not in used and branch not in history.silences
            is_likely = may_skip and is_new and not history.acks_cancel
            if not is_likely or (yield from history.occupied([anywhere], tries=tries)):
                branches.append(branch)
        is_costly = collision.ack.acks < 2 and not self._within(selection)
        if is_costly and selection in self._certain:
            branches = yield from history.occupied(branches, collision.ack, tries)
            if len(branches) == 1:
                yield from self._follow(collision, branches[0])
        yield from self._visit(branches, collision, tries)

    def _follow(self, collision: Answer, branch: Selection) -> Plan[None]:
        """Take a collision on to the only branch that has answered."""
        # If all share this digit, so does their overlay. If not, a reply was late.
        is_shared = not collision.overlaid or branch.mask.matches(collision.overlaid)
        if is_shared and branch not in self._collisions:
            self._certain.add(branch)
            yield from self._resolve(replace(collision, selection=branch))

    def _part(self, collision: Answer) -> Plan[None]:
        """Tell apart the meters that share a number, or name the clash (5)."""
        history, number = self._history, collision.selection
        yield history.probe(self._root, Step.CHECK)
        if not (answer := (yield from history.read(number, collision.ack, 2))).frame:
            answer = yield from history.read(number, collision.ack, 2)
        if not answer.ack:
            return
        # Frames this alike add up to a valid one now and then, so go on even so.
        is_meter = yield from self._accept(answer)
        if answer.frame and not answer.address:
            self._keep(answer, number)  # Its format does not name the sender.
        elif branches := (yield from part(history, answer)):
            return (yield from self._visit(branches, answer))
        elif answer.data and not is_meter:
            history.findings.clashes.add(number.mask.id)
        if not is_meter:
            self._dead_ends.append(number.mask)

    def _review(self, collision: Answer) -> Plan[None]:
        """Probe the branches in doubt, above all if a meter is not accounted for (6)."""
        history, selection = self._history, collision.selection
        if not (digits := open_digits(selection)):
            return
        known = self._within(selection)
        is_short = collision.ack and len(known) < 2
        if is_short and selection not in self._certain:
            self._certain.add(selection)
            again = yield history.probe(selection, Step.READ)
            if (yield from self._accept(again)):
                del self._collisions[selection]  # It was one meter and a disturbance.
                return
            if not known and again.address == collision.address is not None:
                self._keep(again, selection)  # It obeys no narrower selection.
        parts = [self._meters[each] for each in known if each in self._meters]
        is_sure = collision.is_made_of(parts) and selection != self._root
        tries = 2 if is_short else int(history.findings.thorough or not is_sure)
        yield from self._split(collision, digits[0], DECIMAL, tries)
        if tries:
            yield from self._split(collision, digits[0], LETTERS)
        if is_short and digits[1:] and not self._within(selection)[1:]:
            yield from self._split(collision, digits[1])  # An F is in no branch.

    def _within(self, selection: Selection) -> list[SecondaryAddress]:
        """Return the known meters in a selection; a dead end stands for two."""
        return matching(selection, [*self._meters, *2 * self._dead_ends])
