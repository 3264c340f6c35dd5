"""The single steps of a search, each of which takes one turn on the bus."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, replace
from operator import attrgetter

from ...protocol import (
    Ack,
    ApplicationError,
    DecodeError,
    Frame,
    LongFrame,
    SecondaryAddress,
    ShortFrame,
    decode_telegram,
    parse_header,
)
from ...protocol.address import MAX_PRIMARY_ADDRESS, SELECTED_ADDRESS
from ...protocol.frame import FCB, Control
from ..errors import LineFaultError
from ..link import Link
from ..master import Master
from ..reply import MAX_STRAY_BYTES, SHORTEST_FRAME, SILENCE, Reply
from ..session import ATTEMPTS, BUSY_PAUSE
from ..target import TEST_ADDRESS, Selection, Target, WakeUp
from ..timing import LONGEST_DELAY, QUIET, data_wait, standard_delay, with_margin
from .progress import Progress

type Route = Selection | int
type RequestListener = Callable[[Callable[[Target], bool]], None]

SAME_DELAY = 0.003

# No maker has the code 0000.
NOBODY = Selection(SecondaryAddress.from_text("EEEEEEEE0000EEEE"))
_DESELECT = ShortFrame(Control.SND_NKE, SELECTED_ADDRESS)


@dataclass(frozen=True, slots=True)
class FoundMeter:
    """A meter, and its first telegram."""

    target: Target
    frame: LongFrame


@dataclass(frozen=True, slots=True)
class Answer:
    """What a selection or a link reset brought, and the data request after it."""

    ack: Reply
    data: Reply = SILENCE
    release: Reply = SILENCE
    """What followed the deselection."""

    @property
    def has_straggler(self) -> bool:
        """Whether a second meter was heard after we had gone on to the next step."""
        late_ack = self.data.data.startswith(Ack().to_bytes())
        late_data = len(self.release.data) >= SHORTEST_FRAME
        return late_ack or late_data or self.release.acks > max(self.ack.acks, 1)

    @property
    def frame(self) -> LongFrame | None:
        """The frame, if it seems that just one meter has sent it."""
        frames = self.data.frames
        if len(frames) != 1 or self.has_straggler:
            return None
        rest = len(self.data.data) - len(frames[0].to_bytes())
        return frames[0] if rest <= MAX_STRAY_BYTES else None

    @property
    def address(self) -> SecondaryAddress | None:
        """The address in the frame's header."""
        with suppress(DecodeError):
            return parse_header(self.frame).address if self.frame else None
        return None


class Prober:
    """Probes a bus at one baud rate, with one kind of wake-up."""

    def __init__(
        self,
        master: Master,
        baudrate: int,
        wake_up: WakeUp,
        progress: Progress,
        on_request: RequestListener | None,
    ) -> None:
        """Make a prober that trusts the line so far."""
        self._master = master
        self._baudrate = baudrate
        self.wake_up = wake_up
        self._progress = progress
        self._on_request = on_request
        self.standard_delay = standard_delay(baudrate)
        self.standard_wait = with_margin(self.standard_delay)
        self.is_noisy = False
        """Whether a stray byte follows every request, so that only an E5 counts."""
        self.has_lost_reply = False
        """Whether a meter that is there has answered only when asked again."""
        self._garbles_acks = False
        """Whether the last stray byte in place of an E5 had data behind it."""

    def found(self, answer: Answer, route: Route) -> FoundMeter:
        """Return the meter that gave an answer, and is known to be at `route`."""
        frame = answer.frame
        assert frame
        own = frame.address if frame.address <= MAX_PRIMARY_ADDRESS else None
        target = Target(
            address=answer.address,
            primary=route if isinstance(route, int) else own,
            selection=route if isinstance(route, Selection) else None,
            baudrate=self._baudrate,
            delay=round(answer.ack.delay, 3),
            wake_up=self.wake_up,
        )
        return FoundMeter(target, frame)

    async def check_line(self, wait: float) -> None:
        """Raise LineFaultError if more than a stray byte answers what no meter can."""
        noise = []
        for _ in range(ATTEMPTS + 1):
            async with self._turn() as link:
                noise.append(await link.exchange(NOBODY.frame(), wait))
            if not noise[-1]:
                return
        self.is_noisy = True
        if sum(bool(each.acks or each.data[MAX_STRAY_BYTES:]) for each in noise) > 1:
            raise line_fault()

    async def knock(self, route: Route, wait: float) -> Reply:
        """Return all that acknowledges a selection or link reset within `wait`."""
        async with self._turn() as link:
            ack = await self._knock(link, route, wait)
            await self._release(link, route, ack)
        return ack

    async def ask(
        self, route: Route, wait: float, *, unacknowledged: bool = False
    ) -> Answer:
        """Knock, and ask for data if someone is there, or even if `unacknowledged`."""
        async with self._turn() as link:
            ack = await self._knock(link, route, wait)
            answer = Answer(ack)
            if ack.acks > 1 and isinstance(route, Selection) and "F" in route.mask.id:
                pass  # Two acknowledgements tell of a collision at no cost to a battery.
            elif ack:
                answer = await self._fetch(link, route, ack)
                if not ack.acks:
                    self._garbles_acks = len(answer.data.data) >= SHORTEST_FRAME
            elif unacknowledged:
                data = await self._request(link, route, FCB, wait)
                if len(data.data) >= SHORTEST_FRAME:
                    answer = Answer(Reply(data.data[:1], self.standard_delay), data)
            return replace(answer, release=await self._release(link, route, answer.ack))

    async def sweep(self, routes: Iterable[Route]) -> bool:
        """Return whether anything answers at any of these routes, but not where."""
        async with self._turn() as link:
            if heard := await link.sweep(map(_call, routes), self.standard_wait):
                await link.exchange(_DESELECT, self.standard_wait)
        return heard

    @asynccontextmanager
    async def _turn(self) -> AsyncIterator[Link]:
        async with self._master.reserve() as link:
            link.tune(self._baudrate, self.wake_up)
            yield link
        self._progress.step()

    async def _knock(self, link: Link, route: Route, wait: float) -> Reply:
        frame = _call(route)

        def until(reply: Reply) -> bool:
            # An optical head faces one meter, which dozes off while we wait for others.
            is_last = reply.delay > 0 and with_margin(reply.delay + SAME_DELAY) >= wait
            return reply.is_ack and (is_last or self.wake_up is not WakeUp.NONE)

        ack = await link.exchange(frame, wait, until)
        if ack.acks or not ack:
            return ack
        if self.is_noisy:
            return SILENCE
        # A stray byte may be a garbled E5. Unlike noise, that comes every time.
        wait = min(wait, with_margin(max(ack.delay, self.standard_delay)))
        for _ in range(0 if self._garbles_acks else ATTEMPTS - 1):
            if not (ack := await link.exchange(frame, wait, until)) or ack.acks:
                break
        return ack

    async def _fetch(self, link: Link, route: Route, ack: Reply) -> Answer:
        fcb, wait = FCB, data_wait(ack.delay)
        if ack.acks > 1:
            # Meters that answer one after the other must all be heard out.
            data = await self._request(link, route, fcb, wait, until=None)
            return Answer(ack, data)
        data = await self._request(link, route, fcb, wait)
        if not data:
            # A sleeping meter ignores the first request.
            data = await self._request(link, route, fcb, ack.delay + LONGEST_DELAY / 2)
            self.has_lost_reply |= bool(data)
        for _ in range(ATTEMPTS - 1):
            if not any(map(_is_busy, data.frames)):
                break
            await asyncio.sleep(BUSY_PAUSE)
            data = await self._request(link, route, fcb := fcb ^ FCB, wait)
        if len(ack.data) > 1:
            # What looked like a stray byte may have been a second meter.
            link.expect_more(with_margin(ack.delay))
        return Answer(ack, data)

    async def _request(
        self,
        link: Link,
        route: Route,
        fcb: int,
        wait: float,
        until: Callable[[Reply], object] | None = attrgetter("frames"),
    ) -> Reply:
        address = route if isinstance(route, int) else SELECTED_ADDRESS
        frame = ShortFrame(Control.REQ_UD2 | fcb, address)

        def report() -> None:
            if self._on_request:
                self._on_request(lambda target: _hears(target, route))

        return await link.exchange(frame, wait, until, report)

    async def _release(self, link: Link, route: Route, ack: Reply) -> Reply:
        """Deselect, which not every meter does by itself, and rewind the telegrams."""
        if not ack or not isinstance(route, Selection):
            return SILENCE
        return await link.exchange(
            _DESELECT,
            with_margin(max(ack.delay, self.standard_delay) + QUIET),
            None if ack.data[1:] else attrgetter("is_ack" if ack.acks else "data"),
        )


def line_fault() -> LineFaultError:
    """Return the error for a line on which nothing can be told from noise."""
    return LineFaultError(
        "there is noise at addresses that no meter can have:"
        " look for a short circuit, an overloaded master or a faulty converter"
    )


def _call(route: Route) -> Frame:
    if isinstance(route, Selection):
        return route.frame()
    return ShortFrame(Control.SND_NKE, route)


def _is_busy(frame: LongFrame) -> bool:
    try:
        decode_telegram(frame)
    except DecodeError as error:
        return isinstance(error, ApplicationError) and error.busy
    return False


def _hears(target: Target, route: Route) -> bool:
    """Return whether a data request may reach a meter."""
    if isinstance(route, int):
        return route == TEST_ADDRESS or target.primary in (None, route)
    known = target.address, target.selection and target.selection.mask
    return any(route.mask.matches(address) for address in known if address)
