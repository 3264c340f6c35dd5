"""The wildcard search: narrow a selection until one meter is left in it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import reduce
from itertools import product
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
from .reply import HEADERLESS_DATA, Reply
from .session import ATTEMPTS
from .target import Selection, WakeUp
from .timing import LONGEST_DELAY, with_margin

DECIMAL = range(10)
MAX_TRIES = 4
MIXED_BUS_ALLOWANCE = 0.03
SLACK = 0.005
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

    async def search(self, wait: float, *, persist: int = 0) -> None:
        """Search, if anything answers within `wait` or to one of `persist` digits."""
        answer = await self._prober.ask(self._root, wait)
        if answer.ack:
            answer = replace(answer, ack=await self._learn_delay(answer.ack))
            await self._prober.check_line(self._wait(self._slowest))
        if not answer.ack or (self._prober.is_noisy and not answer.ack.acks):
            if not persist or not await self._search_silent_root(persist):
                return
        elif answer.ack.acks > 1 or not await self._accept(self._root, answer):
            await self._resolve(self._root, answer)
        while await self._look_behind_meters() or await self._recheck():
            pass
        await self._read_again()

    async def _learn_delay(self, first: Reply) -> Reply:
        """Learn how long the slowest meter takes; return the fullest acknowledgement."""
        standard, acks = self._prober.standard_delay, [first]
        for _ in range(2 if first.delay < standard else 0):
            if again := await self._prober.knock(self._root, standard):
                acks.append(again)
            else:
                self._distrust()
        fullest = max(acks, key=lambda ack: ack.acks)
        delays = [ack.delay for ack in acks]
        jitter = max(delays) - min(delays)
        # Among meters that answer at different times, the last hides the others' jitter.
        allowance = max(4 * jitter, MIXED_BUS_ALLOWANCE if fullest.acks > 1 else 0)
        self._slowest = max(*delays, min(max(delays) + allowance, standard))
        return replace(fullest, delay=max(delays))

    def _distrust(self) -> None:
        """Note that a reply has been lost, so silence counts for less."""
        self._tries = min(self._tries + 2, MAX_TRIES)

    async def _search_silent_root(self, digits: int) -> bool:
        """Look for meters whose acknowledgements were lost, or cancel each other."""
        self._slowest = self._prober.standard_delay
        wait = self._wait(self._slowest)
        answer = await self._prober.ask(self._root, wait, unacknowledged=True)
        if answer.ack:
            self._distrust()
            await self._listen_again()
            if await self._accept(self._root, answer):
                return True
            self._crowds_are_silent = not answer.ack.acks
            await self._resolve(self._root, answer)
            return True
        for digit, value in product(DIGITS[:digits], DECIMAL):
            if await self._prober.knock(digit.narrow(self._root, value), self._slowest):
                break
        else:
            if digits < len(DIGITS):
                return False
        await self._prober.check_line(wait)
        await self._comb()
        return True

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
        standard = self._prober.standard_delay
        least = standard if self._tries > 1 else min(self._slowest, standard)
        return with_margin(max(delay, least))

    async def _visit(self, selection: Selection, wait: float) -> Answer | None:
        """Probe a selection, and return its answer if that is a collision."""
        blind = self._crowds_are_silent and self._tries > 1
        answer = await self._prober.ask(selection, wait, unacknowledged=blind)
        if not self._note(selection, bool(answer.ack)):
            self._silences[selection] += blind
            return None
        is_late = answer.ack.delay > with_margin(self._slowest) - SLACK
        if (
            is_late
            or answer.has_straggler
            or (not answer.data and answer.ack.acks <= 1)
        ):
            # Other replies may have come too late, or this E5 was one of them.
            self._tries = max(self._tries, 2)
        return None if await self._accept(selection, answer) else answer

    def _note(self, selection: Selection, answered: bool) -> bool:
        self._anyone[selection] = answered
        if not answered:
            self._silences[selection] += 1
        elif self._silences.pop(selection, 0):
            self._distrust()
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
                self._distrust()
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
        if overlaid and (overlaid.id != selection.mask.id or answer.ack.acks > 1):
            overlaid = None
        wait = self._wait(answer.ack.delay)
        if overlaid:
            # Going through every byte takes minutes, so try the likeliest case first.
            whole = replace(selection, mask=overlaid)
            for _ in range(2):
                trial = await self._prober.ask(whole, wait)
                if trial.frame or not trial.ack:
                    break
            else:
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

    def _hiding_places(self) -> Iterator[tuple[Selection, float]]:
        """Yield where a meter may be whose frame vanished in that of a found one.

        That happens if it has a 1 bit wherever the other has, as a twin with the
        next number can.
        """
        for key, asked in list(self._asked.items()):
            delay = self._meters[key].target.delay
            for field in (*DIGITS, MEDIUM):
                if not field.is_open(asked):
                    continue
                own, used = field.of(key), {field.of(each) for each in self._meters}
                values = {MEDIUM: COMMON_MEDIA, DIGITS[0]: field.values}
                for value in values.get(field, DECIMAL):
                    if value == own or not covers(own, value):
                        continue
                    if value not in used:
                        yield field.narrow(self._root, value), delay
                    elif field in DIGITS[:2]:
                        yield field.narrow(asked, value), delay

    async def _look_behind_meters(self) -> bool:
        """Visit the hiding places, and return whether they held a meter."""
        if self._prober.wake_up is not WakeUp.NONE:
            return False
        before = len(self._meters)
        for place, delay in self._hiding_places():
            if place not in self._silences and not self._under(place):
                await self._explore(place, self._wait(delay))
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
        if due and self._tries > 1:
            await self._listen_again()
        for selection in due:
            await self._explore(selection, self._wait(self._slowest))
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
