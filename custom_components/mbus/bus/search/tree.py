"""The wildcard search: narrow a selection until one meter is left in it."""

import asyncio
from collections.abc import Iterable
from dataclasses import replace
from functools import reduce
from itertools import product
from operator import and_

from ...protocol import SecondaryAddress
from ..reply import HEADERLESS_DATA, Reply
from ..session import ATTEMPTS
from ..target import Selection, WakeUp
from ..timing import LONGEST_DELAY
from .hiding import hiding_places, neighbours
from .masks import DECIMAL, DIGITS, Field, batch_of, overlaid_address
from .namesakes import telling_field
from .probe import Answer, FoundMeter, Prober, line_fault
from .proof import prove
from .silence import Silences, hears_one_alone

MAX_SAMPLES = 7
STEADY = 0.005
MAX_BARREN_SPLITS = 50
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
        """Numbers that are acknowledged, but give no meter."""
        self._mute: set[SecondaryAddress] = set()
        """The dead ends that give no data at all."""
        self.clashes: set[str] = set()
        self._silences = Silences(prober.standard_delay)
        self._wait = self._silences.wait
        self._probed: set[Selection] = set()
        self._combed: set[Selection] = set()
        self._looked_into: set[Selection] = set()
        self._has_heard_garbage = self._has_split_meters = False
        self._splits = self._splits_at_last_find = 0

    @property
    def meters(self) -> list[FoundMeter]:
        """The meters that have been found."""
        return list(self._meters.values())

    async def search(self, wait: float) -> bool:
        """Search if anything answers within `wait`, and return whether it did."""
        if ack := await self._prober.knock(self._root, wait):
            ack = await self._learn_delay(ack)
            await self._prober.check_line(self._wait(ack.delay))
        if not ack.acks and (not ack or self._prober.is_noisy):
            return False
        answer = Answer(ack)
        if ack.acks <= 1:
            answer = await self._prober.ask(self._root, self._wait())
        if not await self._accept(self._root, answer):
            await self._resolve(self._root, replace(answer, ack=ack))
        await self._finish()
        return True

    async def search_silence(self, digits: int, *, regardless: bool) -> None:
        """Look for meters whose acknowledgements were lost, or cancel each other.

        Unless `regardless`, give up if none answers to one of so many `digits`.
        """
        self._silences.slowest = self._prober.standard_delay
        answer = await self._prober.ask(self._root, self._wait(), unacknowledged=True)
        if answer.ack:
            self._silences.note_loss()
            await self._listen_again()
            if not await self._accept(self._root, answer):
                self._silences.hide_crowds = not answer.ack.acks
                await self._resolve(self._root, answer)
        elif regardless or await hears_one_alone(self._prober, self._root, digits):
            await self._prober.check_line(self._wait())
            await self._comb()
        else:
            return
        await self._finish()

    async def _finish(self) -> None:
        while (
            await self._look_behind_meters()
            or await self._look_into_silences()
            or await self._recheck()
        ):
            pass
        await self._read_again()

    async def _learn_delay(self, first: Reply) -> Reply:
        """Sample the delay of a quick bus, and return the fullest acknowledgement."""
        standard, acks = self._prober.standard_delay, [first]
        for _ in range(MAX_SAMPLES - 1 if first.delay < standard else 0):
            acks.append(await self._prober.knock(self._root, standard))
            if acks[2:] and all(abs(ack.delay - first.delay) < STEADY for ack in acks):
                break
        self._silences.learn(acks)
        fullest = max(acks, key=lambda ack: ack.acks)
        return replace(fullest, delay=max(ack.delay for ack in acks))

    async def _comb(self) -> None:
        """Try every pair of last digits, and every other digit: crowds keep silent."""
        self._silences.hide_crowds = True
        for digit, value in product(DIGITS, DECIMAL):
            self._combed.add(branch := digit.narrow(self._root, value))
            if self._under(branch):
                await self._knock(branch)
            else:
                await self._explore(branch, self._wait())
        for value in DECIMAL:
            branch = DIGITS[0].narrow(self._root, value)
            if branch in self._silences:
                await self._split(branch, DIGITS[1], DECIMAL, self._silences.slowest)

    async def _visit(self, selection: Selection, wait: float) -> Answer | None:
        """Probe a selection, and return its answer if that is a collision."""
        blind = self._silences.hide_crowds and self._silences.in_doubt
        answer = await self._prober.ask(selection, wait, unacknowledged=blind)
        self._probed.add(selection)
        self._silences.note(selection, answer.ack, weight=2 if blind else 1)
        if not answer.ack:
            return None
        self._silences.note_lateness(answer)
        return None if await self._accept(selection, answer) else answer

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
        self._splits_at_last_find = self._splits

    def _under(self, selection: Selection) -> list[SecondaryAddress]:
        """Return the known meters in a selection; a dead end stands for two."""
        known = [*self._meters, *self._dead_ends, *self._dead_ends]
        return [address for address in known if selection.mask.matches(address)]

    def _open_digit(self, selection: Selection, *skip: Field) -> Field | None:
        """Return the digit to split by: if possible, one in which meters differ."""
        digits = [d for d in DIGITS if d.is_open(selection) and d not in skip]
        telling = (d for d in digits if len({d.of(key) for key in self._meters}) > 1)
        return next(telling, digits[0] if digits else None)

    async def _resolve(
        self, selection: Selection, answer: Answer, *, confirmed: bool = False
    ) -> None:
        """Find the meters behind a collision, `confirmed` if they have collided before."""
        self._splits += 1
        barren = self._splits - self._splits_at_last_find
        if barren > MAX_BARREN_SPLITS:
            raise line_fault()
        if barren > len(DIGITS):
            await self._prober.check_line(self._wait(answer.ack.delay))
        if (digit := self._open_digit(selection)) is None:
            await self._resolve_number(selection, answer)
            return
        delay, splits = answer.ack.delay, self._splits
        self._has_heard_garbage |= bool(answer.data and not answer.data.frames)
        if confirmed and not self._silences.hide_crowds:
            await self._follow(selection, digit, answer)
        else:
            await self._split(selection, digit, digit.values, delay)
        if not answer.data and answer.ack.acks == 1:
            self._blame_overlap(selection)
        if selection == self._root or not self._explains(selection, answer):
            self._silences.suspects.update(
                digit.narrow(selection, value) for value in DECIMAL
            )
        if len(self._under(selection)) > 1:
            self._has_split_meters = True
            return
        self._silences.doubt()
        if self._splits > splits and self._under(selection):
            return  # A branch had the same collision, and has looked into it.
        again = await self._prober.ask(selection, self._wait(delay))
        if not again.ack or await self._accept(selection, again):
            return
        if not self._under(selection) and again.address == answer.address is not None:
            # It obeys no narrower selection than this one.
            self._keep(self._prober.found(again, selection), selection)
        elif other := self._open_digit(selection, digit):
            # A meter with an F in that digit is in none of the branches.
            await self._split(selection, other, other.values, delay)

    def _blame_overlap(self, selection: Selection) -> None:
        """If a good meter's data vanished in a selection, mute numbers are clashes."""
        under = self._under(selection)
        if any(key in self._meters for key in under):
            self.clashes.update(key.id for key in under if key in self._mute)

    def _explains(self, selection: Selection, answer: Answer) -> bool:
        """Return whether the meters found add up to what their collision showed."""
        if answer.ack.acks > 1:
            return len(self._under(selection)) >= answer.ack.acks
        overlaid = overlaid_address(answer.data.data)
        numbers = (int(address.id, 16) for address in self._under(selection))
        return bool(overlaid and int(overlaid.id, 16) == reduce(and_, numbers, -1))

    async def _split(
        self, selection: Selection, field: Field, values: Iterable[int], delay: float
    ) -> None:
        collisions, known = [], len(self._under(selection))
        for value in values:
            branch = field.narrow(selection, value)
            if selection != self._root and await self._is_unused(field, value):
                continue
            if answer := await self._visit(branch, self._wait(delay)):
                collisions.append((branch, answer))
        if len(collisions) > len(DECIMAL):
            await self._prober.check_line(self._wait(delay))
        same_meters = len(collisions) == 1 and len(self._under(selection)) == known
        for branch, answer in collisions:
            await self._resolve(branch, answer, confirmed=same_meters)

    async def _follow(self, selection: Selection, digit: Field, answer: Answer) -> None:
        """Split meters that have shared a digit, asking for data only once they part."""
        delay = answer.ack.delay
        used = {
            value: ack.acks
            for value in digit.values
            if not await self._is_unused(digit, value)
            and (ack := await self._knock(digit.narrow(selection, value), delay))
        }
        if len(used) == 1 and max(1, *used.values()) >= answer.ack.acks:
            await self._resolve(digit.narrow(selection, *used), answer, confirmed=True)
        else:
            await self._split(selection, digit, used, delay)

    async def _knock(self, selection: Selection, delay: float | None = None) -> Reply:
        ack = await self._prober.knock(selection, self._wait(delay))
        self._probed.add(selection)
        self._silences.note(selection, ack)
        return ack

    async def _is_unused(self, digit: Field, value: int) -> bool:
        """Return whether no meter has this digit, where that is likely enough to ask.

        One silent probe of the whole bus then saves one in every branch.
        """
        if digit not in DIGITS or any(digit.of(key) == value for key in self._meters):
            return False
        everywhere = digit.narrow(self._root, value)
        if everywhere not in self._probed:
            batches = set(map(batch_of, self._meters))
            if value in DECIMAL and len(batches) > (len(self._meters) + 1) / 2:
                return False
            await self._knock(everywhere)
            if value in DECIMAL:
                self._silences.suspects.add(everywhere)
        return everywhere in self._silences and not self._silences.hide_crowds

    async def _resolve_number(self, selection: Selection, answer: Answer) -> None:
        """Tell apart the meters that share a number, or name the clash."""
        wait = self._wait(max(answer.ack.delay, self._prober.standard_delay))
        for _ in range(ATTEMPTS - 1):
            if answer.frame and not answer.address:
                break
            answer = await self._prober.ask(selection, wait)
            if not answer.ack:
                self._silences.note_loss()
                self._silences.note(selection, answer.ack)
                return
            if await self._accept(selection, answer):
                # The frames of two meters this alike add up to a valid one now and then.
                await self._split_namesakes(selection, answer)
                return
        if answer.frame and not answer.address:
            if answer.frame.ci in HEADERLESS_DATA:
                self._keep(self._prober.found(answer, selection), selection)
            self._dead_ends.add(selection.mask)
            return
        await self._prober.check_line(wait)
        is_mute = not answer.data and not self._silences.hide_crowds
        # Where overlapping frames arrive as garbage, silence is one meter without data.
        is_alone = is_mute and self._has_heard_garbage
        if not is_alone and await self._split_namesakes(selection, answer):
            return
        self._dead_ends.add(selection.mask)
        if is_mute:
            self._mute.add(selection.mask)
        else:
            self.clashes.add(selection.mask.id)

    async def _split_namesakes(self, selection: Selection, answer: Answer) -> bool:
        wait = self._wait(answer.ack.delay)
        if split := await telling_field(self._prober, selection, answer, wait):
            await self._split(selection, *split, answer.ack.delay)
        return bool(split)

    async def _look_behind_meters(self) -> bool:
        """Visit the hiding places, and return whether they held a meter."""
        if self._prober.wake_up is not WakeUp.NONE:
            return False
        before = len(self._meters)
        for key, asked in list(self._asked.items()):
            wait = self._wait(self._meters[key].target.delay)
            places = list(hiding_places(self._root, asked, key, self._meters))
            if not self._has_split_meters and not self._silences.hide_crowds:
                # Nothing shows yet that this line lets a collision be seen at all.
                places[:0] = neighbours(self._root, key, self._meters)
            for place in places:
                if place not in self._silences and not self._under(place):
                    await self._explore(place, wait)
                # On a full bus, the places that need no probe add up to seconds.
                await asyncio.sleep(0)
        return len(self._meters) > before

    async def _look_into_silences(self) -> bool:
        """Split the silent selections that hold a known meter; return whether any do."""
        before = len(self._looked_into)
        for selection in self._silences:
            await asyncio.sleep(0)
            known = self._under(selection)
            if not known or selection in self._looked_into:
                continue
            if known[1:] and selection in self._combed:
                continue  # They cancel each other, and the comb has parted them.
            self._looked_into.add(selection)
            await self._explore(selection, self._wait())
            if selection in self._silences and (digit := self._open_digit(selection)):
                await self._split(selection, digit, DECIMAL, self._silences.slowest)
        return len(self._looked_into) > before

    async def _explore(self, selection: Selection, wait: float) -> None:
        if answer := await self._visit(selection, wait):
            await self._resolve(selection, answer)

    async def _recheck(self) -> bool:
        """Probe silent selections again, and return whether any were due."""
        if self._prober.has_lost_reply:
            self._silences.doubt()
        due = self._silences.due()
        if due and self._silences.in_doubt:
            await self._listen_again()
        for selection in due:
            await self._explore(selection, self._wait())
        return bool(due)

    async def _listen_again(self) -> None:
        """Give a slow meter whose first acknowledgement was lost another chance."""
        ack = await self._prober.knock(self._root, LONGEST_DELAY)
        self._silences.slowest = max(self._silences.slowest, ack.delay)

    async def _read_again(self) -> None:
        """Replace each frame that turned out to have been sent over another."""
        for key, asked in self._asked.items():
            await asyncio.sleep(0)
            meter = self._meters[key]
            route = meter.target.route
            if asked == route or len(self._under(asked)) == 1:
                continue
            for _ in range(ATTEMPTS):
                answer = await self._prober.ask(route, self._wait())
                if answer.frame and answer.address == meter.target.address:
                    self._meters[key] = replace(meter, frame=answer.frame)
                    break
