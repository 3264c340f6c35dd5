"""Puts a probe on the bus: the only part of the search that does I/O."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from operator import attrgetter

from ...protocol import ApplicationError, DecodeError, SecondaryAddress, decode_telegram
from ...protocol.address import SELECTED_ADDRESS
from ...protocol.frame import ACK, FCB, Control, Frame, LongFrame, ShortFrame
from ..errors import NoiseError
from ..link import Link
from ..master import Master
from ..reply import MAX_STRAY_BYTES, SHORTEST_FRAME, SILENCE, Reply
from ..session import ATTEMPTS, BUSY_PAUSE
from ..target import TEST_ADDRESS, Selection, Target, WakeUp
from ..timing import LONGEST_DELAY, data_wait, with_margin
from .history import History
from .probes import Answer, Plan, Probe, Route, Step, Sweep

type RequestListener = Callable[[Callable[[Target], bool]], None]

# No maker has the code 0000.
_NOBODY = Selection(SecondaryAddress.from_text("EEEEEEEE0000EEEE"))
_DESELECT = ShortFrame(Control.SND_NKE, SELECTED_ADDRESS)


@dataclass
class Prober:
    """Makes probes, and writes what it hears into a history."""

    history: History
    on_request: RequestListener | None
    _must_deselect: bool = True
    """Whether a meter may stay selected when another one is."""
    _noises: int = 0
    _garbles_acks: bool = False
    """Whether the last stray byte in place of an E5 had data behind it."""

    async def run(self, master: Master, plan: Plan[None]) -> None:
        """Make each probe of a plan in a turn of its own, and send it the answer."""
        with suppress(StopIteration):
            probe = next(plan)
            while True:
                async with master.reserve() as link:
                    answer = await self._make(link, probe)
                self.history.findings.advance(answer.end - answer.start)
                probe = plan.send(answer)

    async def _make(self, link: Link, probe: Probe | Sweep) -> Answer:
        history, clock = self.history, asyncio.get_running_loop().time
        link.tune(history.baudrate, history.wake_up)
        start, unasked, data = clock(), link.heard_unasked, SILENCE
        if not isinstance(probe, Probe):
            if heard := await link.sweep(map(_frame, probe), history.standard_wait):
                await link.exchange(_DESELECT, history.standard_wait)
            return Answer(Reply(bytes([ACK] * heard)), data, start, clock())
        route = probe.route
        first = ack = await self._call(link, probe)
        # Unlike noise or a late reply, a meter's own acknowledgement comes every time.
        if ack and (history.is_untimely(ack) or not (ack.acks or self._garbles_acks)):
            ack = await self._call(link, probe)
        is_crowd = (
            ack.acks > 1 and isinstance(route, Selection) and "F" in route.mask.id
        )
        if probe.step is Step.READ and ack and not is_crowd:
            data = await self._read(link, route, ack)
            ack = ack if data else await self._call(link, probe)
        if probe.step is Step.CHECK:
            await self._check(link, ack)
        # This also rewinds the telegrams of meters that will be asked again.
        elif (self._must_deselect and ack) or (data and not data.frames):
            await self._deselect(link, route, ack)
        has_stray_ack = first.acks > ack.acks or data.data[:1] == bytes([ACK])
        if has_stray_ack or (first and not ack) or link.heard_unasked > unasked:
            history.strays.add(start)
        history.note(probe, answer := Answer(ack, data, start, clock()))
        return answer

    async def _call(self, link: Link, probe: Probe) -> Reply:
        """Send the selection or link reset, and return what acknowledges it."""
        # An optical head faces one meter, which dozes off while we wait for others.
        is_lone = probe.step is Step.CONFIRM or self.history.wake_up is not WakeUp.NONE
        until = attrgetter("is_ack") if is_lone else None
        ack = await link.exchange(_frame(probe.route), probe.wait, until)
        return SILENCE if self.history.is_noisy and not ack.acks else ack

    async def _read(self, link: Link, route: Route, ack: Reply) -> Reply:
        def report() -> None:
            if self.on_request:
                self.on_request(lambda target: _hears(target, route))

        async def request(wait: float) -> Reply:
            address = route if isinstance(route, int) else SELECTED_ADDRESS
            frame = ShortFrame(Control.REQ_UD2 | fcb, address)
            # Meters that answer one after the other must all be heard out.
            until = None if ack.acks > 1 else attrgetter("frames")
            return await link.exchange(frame, wait, until, report)

        fcb = FCB
        if not (data := await request(data_wait(ack.delay))):
            # A sleeping meter ignores the first request.
            data = await request(ack.delay + LONGEST_DELAY / 2)
            self.history.losses += bool(data)
        for _ in range(ATTEMPTS - 1):
            if any(map(_is_busy, data.frames)):
                await asyncio.sleep(BUSY_PAUSE)
                fcb ^= FCB
                data = await request(data_wait(ack.delay))
        if not ack.acks:
            self._garbles_acks = len(data.data) >= SHORTEST_FRAME
        if len(ack.data) > 1:
            # What looked like a stray byte may have been a second meter.
            link.expect_more(with_margin(ack.delay))
        return data

    async def _deselect(self, link: Link, route: Route, ack: Reply) -> None:
        if isinstance(route, Selection):
            wait = max(with_margin(ack.delay), self.history.standard_wait)
            until = attrgetter("is_ack" if ack.acks else "data")
            await link.exchange(_DESELECT, wait, None if ack.data[1:] else until)

    async def _check(self, link: Link, ack: Reply) -> None:
        """Raise NoiseError if more than a stray byte answers what no meter can."""
        wait = self.history.probe(_NOBODY, ack.delay).wait
        for _ in range(ATTEMPTS + 1):
            if not (noise := await link.exchange(_NOBODY.frame(), wait)):
                break
            self._noises += bool(noise.acks or noise.data[MAX_STRAY_BYTES:])
            if self._noises > ATTEMPTS:
                raise NoiseError
        else:
            self.history.is_noisy = True
        # By now, only a meter that does not let go by itself is still selected.
        self._must_deselect = not ack or bool(await link.exchange(_DESELECT, wait))


def _frame(route: Route) -> Frame:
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
