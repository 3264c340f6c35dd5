"""The wildcard search: narrow a selection until one meter is left in it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import reduce
from operator import and_

from ..protocol import SecondaryAddress
from .masks import (
    COMMON_MEDIA,
    DIGITS,
    MAKER_AND_VERSION,
    MEDIUM,
    Field,
    covers,
    overlaid_address,
)
from .probe import Answer, FoundMeter, Prober, line_fault
from .proof import prove
from .reply import HEADERLESS_DATA
from .session import ATTEMPTS
from .target import Selection, WakeUp
from .timing import LONGEST_DELAY, with_margin

DECIMAL = range(10)
MAX_BARREN_SPLITS = 60
"""So many collisions in a row without a meter behind them can only be noise."""


class Tree:
    """Finds the meters under one selection, at one baud rate."""

    def __init__(self, prober: Prober, root: Selection) -> None:
        """Make a search that has found nothing yet."""
        self._prober = prober
        self._root = root
        self._meters: dict[SecondaryAddress, FoundMeter] = {}
        """By the bytes that select them."""
        self._asked: dict[SecondaryAddress, Selection] = {}
        """Which selection brought each meter's frame."""
        self._dead_ends: set[SecondaryAddress] = set()
        self.clashes: list[str] = []
        self._slowest = 0.0
        self._anyone: dict[Selection, bool] = {}
        self._silences: Counter[Selection] = Counter()
        self._suspects: set[Selection] = set()
        """Silent selections that are tried twice even on a good line."""
        self._tries = 1
        """How often any selection must have been silent to count as empty."""
        self._crowds_are_silent = False
        self._barren_splits = 0

    @property
    def meters(self) -> list[FoundMeter]:
        """The meters that have been found."""
        return list(self._meters.values())

    async def search(self, wait: float, *, persist: bool = False) -> None:
        """Search, if anything answers within `wait`; or `persist` all the same."""
        answer = await self._prober.ask(self._root, wait)
        if answer.ack:
            self._slowest = answer.ack.delay
            await self._prober.check_line(self._wait(self._slowest))
        if not answer.ack or (self._prober.is_noisy and not answer.ack.acks):
            if not persist or not await self._search_silent_root():
                return
        elif not await self._accept(self._root, answer):
            await self._resolve(self._root, answer)
        while await self._look_behind_meters() or await self._recheck():
            pass
        await self._read_again()

    async def _search_silent_root(self) -> bool:
        """Look for meters whose acknowledgements were lost, or cancel each other."""
        self._slowest = self._prober.standard_delay
        wait = self._wait(self._slowest)
        answer = await self._prober.ask(self._root, wait, unacknowledged=True)
        digit = self._open_digit(self._root)
        if answer.ack:
            self._tries = ATTEMPTS + 1
            await self._listen_again()
            if await self._accept(self._root, answer):
                return True
            self._crowds_are_silent = not answer.ack.acks
            await self._resolve(self._root, answer)
            return True
        if digit is None:
            return False
        for value in DECIMAL:
            if await self._prober.knock(digit.narrow(self._root, value), self._slowest):
                await self._prober.check_line(wait)
                await self._comb()
                return True
        return False

    async def _comb(self) -> None:
        """Try every pair of last digits, and every other digit: crowds keep silent."""
        self._crowds_are_silent = True
        for digit in DIGITS:
            await self._split(self._root, digit, DECIMAL, self._slowest)
        for value in DECIMAL:
            branch = DIGITS[0].narrow(self._root, value)
            if branch in self._silences:
                await self._split(branch, DIGITS[1], DECIMAL, self._slowest)

    def _wait(self, delay: float) -> float:
        """Return the wait below a selection that was acknowledged after `delay`.

        Only the branches with a slow meter in them need its long wait.
        """
        return with_margin(max(delay, min(self._slowest, self._prober.standard_delay)))

    async def _visit(self, selection: Selection, wait: float) -> Answer | None:
        """Probe a selection, and return its answer if that is a collision."""
        blind = self._crowds_are_silent and self._tries > 1
        answer = await self._prober.ask(selection, wait, unacknowledged=blind)
        if not self._note(selection, bool(answer.ack)):
            return None
        if not answer.data and answer.ack.acks <= 1:
            # The data was lost, or the E5 was a late answer to an earlier probe.
            self._tries = max(self._tries, 2)
        return None if await self._accept(selection, answer) else answer

    def _note(self, selection: Selection, answered: bool) -> bool:
        self._anyone[selection] = answered
        if not answered:
            self._silences[selection] += 1
        elif self._silences.pop(selection, 0):
            self._tries = ATTEMPTS + 1
        return answered

    async def _accept(self, selection: Selection, answer: Answer) -> bool:
        """Keep the meter that gave an answer, if it proves to exist."""
        for key, meter in self._meters.items():
            if answer.address and meter.target.address == answer.address:
                return selection.mask.matches(key)
        if not (found := await prove(self._prober, answer, selection)):
            return False
        self._keep(found, selection)
        return True

    def _keep(self, meter: FoundMeter, asked: Selection) -> None:
        assert meter.target.selection
        key = meter.target.selection.mask
        self._meters[key], self._asked[key] = meter, asked
        self._barren_splits = 0

    def _under(self, selection: Selection) -> list[SecondaryAddress]:
        """Return the known meters in a selection; a dead end stands for two."""
        known = [*self._meters, *self._dead_ends, *self._dead_ends]
        return [address for address in known if selection.mask.matches(address)]

    def _open_digit(self, selection: Selection, *skip: Field) -> Field | None:
        """Return the digit to split by: if possible, one in which meters differ."""
        digits = [d for d in DIGITS if d.is_open(selection) and d not in skip]
        telling = (d for d in digits if len({d.of(key) for key in self._meters}) > 1)
        return next(telling, digits[0] if digits else None)

    async def _resolve(self, selection: Selection, answer: Answer) -> None:
        """Find the meters behind a collision."""
        self._barren_splits += 1
        if self._barren_splits > MAX_BARREN_SPLITS:
            raise line_fault()
        if (digit := self._open_digit(selection)) is None:
            await self._resolve_number(selection, answer)
            return
        delay = answer.ack.delay
        await self._split(selection, digit, digit.values, delay)
        if selection == self._root or not self._explains(selection, answer):
            self._suspects.update(digit.narrow(selection, value) for value in DECIMAL)
        if len(self._under(selection)) > 1:
            return
        self._tries = max(self._tries, 2)
        again = await self._prober.ask(selection, self._wait(delay))
        if not again.ack or await self._accept(selection, again):
            return
        if not self._under(selection) and again.address == answer.address is not None:
            # It obeys no narrower selection than this one.
            self._keep(self._prober.found(again, selection), selection)
        elif other := self._open_digit(selection, digit):
            # A meter with an F in that digit is in none of the branches.
            await self._split(selection, other, other.values, delay)

    def _explains(self, selection: Selection, answer: Answer) -> bool:
        """Return whether the numbers found add up to the one in their collision."""
        overlaid = overlaid_address(answer.data.data)
        numbers = (int(address.id, 16) for address in self._under(selection))
        return bool(overlaid and int(overlaid.id, 16) == reduce(and_, numbers, -1))

    async def _split(
        self, selection: Selection, field: Field, values: Iterable[int], delay: float
    ) -> None:
        collisions = []
        for value in values:
            branch = field.narrow(selection, value)
            if selection != self._root and await self._is_unused(field, value):
                continue
            if answer := await self._visit(branch, self._wait(delay)):
                collisions.append((branch, answer))
        if len(collisions) > len(DECIMAL):
            await self._prober.check_line(self._wait(delay))
        for branch, answer in collisions:
            await self._resolve(branch, answer)

    async def _is_unused(self, digit: Field, value: int) -> bool:
        """Return whether no meter has this digit, where that is likely enough to ask.

        One silent probe of the whole bus then saves one in every branch.
        """
        if digit not in DIGITS or any(digit.of(key) == value for key in self._meters):
            return False
        everywhere = digit.narrow(self._root, value)
        if everywhere not in self._anyone:
            batches = {key.id[:4] for key in self._meters}
            if value in DECIMAL and len(batches) > (len(self._meters) + 1) / 2:
                return False
            ack = await self._prober.knock(everywhere, self._wait(self._slowest))
            self._note(everywhere, bool(ack))
            if value in DECIMAL:
                self._suspects.add(everywhere)
        return not self._anyone[everywhere] and not self._crowds_are_silent

    async def _resolve_number(self, selection: Selection, answer: Answer) -> None:
        """Tell apart the meters that share a number, or name the clash."""
        wait = self._wait(max(answer.ack.delay, self._prober.standard_delay))
        for _ in range(ATTEMPTS - 1):
            if answer.frame and not answer.address:
                break
            answer = await self._prober.ask(selection, wait)
            if not answer.ack or await self._accept(selection, answer):
                self._tries = ATTEMPTS + 1
                self._silences[selection] += not answer.ack
                return
        if answer.frame and not answer.address:
            if answer.frame.ci in HEADERLESS_DATA:
                self._keep(self._prober.found(answer, selection), selection)
            self._dead_ends.add(selection.mask)
            return
        await self._prober.check_line(wait)
        if not await self._split_by_header(selection, answer):
            self._dead_ends.add(selection.mask)
            if selection.mask.id not in self.clashes:
                self.clashes.append(selection.mask.id)

    async def _split_by_header(self, selection: Selection, answer: Answer) -> bool:
        """Split by the first of medium, maker and version in which meters differ."""
        overlaid = overlaid_address(answer.data.data)
        if overlaid and overlaid.id != selection.mask.id:
            overlaid = None
        wait = self._wait(answer.ack.delay)
        if overlaid:
            # Going through every byte takes minutes, so try the likeliest case first.
            whole = replace(selection, mask=overlaid)
            trials = [await self._prober.ask(whole, wait)]
            if trials[0].ack and not trials[0].frame:
                trials.append(await self._prober.ask(whole, wait))
                if trials[1].ack and not trials[1].frame:
                    return False
        for field in (MEDIUM, *MAKER_AND_VERSION):
            if not field.is_open(selection):
                continue
            least = field.of(overlaid) if overlaid else 0
            used = [
                value
                for value in field.values
                if covers(least, value)
                and await self._prober.knock(field.narrow(selection, value), wait)
            ]
            if len(used) > 1:
                await self._split(selection, field, used, answer.ack.delay)
                return True
        return False

    def _hiding_places(self) -> Iterator[Selection]:
        """Yield where a meter may be whose frame vanished in that of a found one.

        That happens if it has a 1 bit wherever the other has, as a twin with the
        next number can.
        """
        for key, asked in list(self._asked.items()):
            for field in (*DIGITS, MEDIUM):
                if not field.is_open(asked):
                    continue
                own, used = field.of(key), {field.of(each) for each in self._meters}
                values = {MEDIUM: COMMON_MEDIA, DIGITS[0]: field.values}
                for value in values.get(field, DECIMAL):
                    if value == own or not covers(own, value):
                        continue
                    if value not in used:
                        yield field.narrow(self._root, value)
                    elif field in DIGITS[:2]:
                        yield field.narrow(asked, value)

    async def _look_behind_meters(self) -> bool:
        """Visit the hiding places, and return whether there were new ones."""
        if self._prober.wake_up is not WakeUp.NONE:
            return False
        places = [
            place
            for place in dict.fromkeys(self._hiding_places())
            if place not in self._silences and not self._under(place)
        ]
        before = len(self._meters)
        for place in places:
            await self._explore(place, self._wait(self._slowest))
        return len(self._meters) > before

    async def _explore(self, selection: Selection, wait: float) -> None:
        if answer := await self._visit(selection, wait):
            await self._resolve(selection, answer)

    async def _recheck(self) -> bool:
        """Probe silent selections again, and return whether any were due."""
        due = [
            selection
            for selection, count in self._silences.items()
            if 0 < count < max(self._tries, 2 if selection in self._suspects else 1)
        ]
        delay = self._slowest
        if due and self._tries > 1:
            await self._listen_again()
            delay = max(self._slowest, self._prober.standard_delay)
        for selection in due:
            await self._explore(selection, self._wait(delay))
        return bool(due)

    async def _listen_again(self) -> None:
        """Give a slow meter whose first acknowledgement was lost another chance."""
        ack = await self._prober.knock(self._root, LONGEST_DELAY)
        self._slowest = max(self._slowest, ack.delay)

    async def _read_again(self) -> None:
        """Replace each frame that turned out to have been sent over another."""
        for key, asked in self._asked.items():
            meter = self._meters[key]
            route = meter.target.route
            if asked == route or len(self._under(asked)) == 1:
                continue
            for _ in range(ATTEMPTS):
                answer = await self._prober.ask(route, self._wait(self._slowest))
                if answer.frame and answer.address == meter.target.address:
                    self._meters[key] = replace(meter, frame=answer.frame)
                    break
