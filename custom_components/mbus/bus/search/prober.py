"""Puts a probe on the bus: the only part of the search that does I/O."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from operator import attrgetter, methodcaller

from ...protocol import ApplicationError, DecodeError, SecondaryAddress, decode_telegram
from ...protocol.address import SELECTED_ADDRESS
from ...protocol.frame import ACK, FCB, Control, Frame, LongFrame, ShortFrame
from ..errors import NoiseError, PortSettingsError
from ..link import Link
from ..master import Master
from ..reply import MAX_STRAY_BYTES, SILENCE, Reply
from ..session import ATTEMPTS, BUSY_PAUSE
from ..target import Route, Selection, Target, WakeUp
from ..timing import DEFAULT_BAUDRATE, LONGEST_DELAY, data_wait
from .findings import Findings
from .history import History
from .masks import EVERYONE
from .probes import PAUSE, Answer, Plan, Probe, Step, Sweep

type RequestListener = Callable[[Callable[[Target], bool]], None]

# No maker has the code 0000.
_NOBODY = Selection(SecondaryAddress.from_text("EEEEEEEE0000EEEE")).frame()
_DESELECT = ShortFrame(Control.SND_NKE, SELECTED_ADDRESS)


@dataclass
class Prober:
    """Makes the probes of one plan after another."""

    master: Master
    findings: Findings
    on_request: RequestListener | None

    async def run(
        self,
        make_plan: Callable[[History], Plan[None]],
        baudrate: int = DEFAULT_BAUDRATE,
        wake_up: WakeUp = WakeUp.NONE,
    ) -> None:
        """Make each probe of a plan in a turn of its own, and send it the answer."""
        self.history = history = History(self.findings, baudrate, wake_up)
        self._must_deselect, self._noises = True, 0
        plan, clock = make_plan(history), asyncio.get_running_loop().time
        # Only the first plan is asked for; later ones are left out if the port refuses.
        refusals = [PortSettingsError] if self.findings.seconds_spent else []
        with suppress(StopIteration, *refusals):
            probe = next(plan)
            while True:
                while probe is PAUSE:
                    await asyncio.sleep(0)
                    probe = plan.send(Answer())
                async with self.master.reserve() as link:
                    if not self.findings.seconds_spent:
                        await link.drop_if_stale()  # Or its silence would be believed.
                    link.tune(baudrate, wake_up)
                    start = clock()
                    if isinstance(probe, Probe):
                        answer, has_stray = await self._make(link, probe)
                        history.note(probe, answer.ack, start, clock(), has_stray)
                    else:
                        answer = await self._sweep(link, probe)
                self.findings.advance(clock() - start, len(history.strays))
                probe = plan.send(answer)

    async def _sweep(self, link: Link, routes: Sweep) -> Answer:
        if not await link.sweep(map(_frame, routes), self.history.standard_wait):
            return Answer()
        await link.exchange(_DESELECT, self.history.standard_wait)
        return Answer(ack=Reply(bytes([ACK])))

    async def _make(self, link: Link, probe: Probe) -> tuple[Answer, bool]:
        """Return the answer, and whether something came that is no part of it."""
        route, unasked, data = probe.route, link.heard_unasked, SILENCE
        first = ack = await self._call(link, probe)
        self.history.losses += bool(ack.frames)
        is_garbage = len(ack.data) - ack.acks > MAX_STRAY_BYTES
        if is_garbage or (ack and probe.step is Step.CHECK):
            await self._check(link, self.history.wait_for(ack.delay))
        # Unlike noise or a late reply, a meter's own acknowledgement comes every time.
        if is_garbage or (ack and self.history.is_suspect(ack)):
            wait = min(probe.wait, self.history.wait_for(ack.delay))
            ack = await self._call(link, replace(probe, wait=wait))
        is_wide = isinstance(route, Selection) and "F" in route.mask.id
        if ack and probe.step is Step.READ and not (is_wide and ack.acks > 1):
            data = await self._read(link, route, ack)
            ack = ack if data else await self._call(link, probe)
        # This also rewinds the telegrams of meters that will be asked again.
        must_deselect = (self._must_deselect and ack) or (data and not data.frames)
        if must_deselect and isinstance(route, Selection):
            until = (
                None if ack.data[1:] else attrgetter("is_ack" if ack.acks else "data")
            )
            await link.exchange(_DESELECT, self.history.wait_for(ack.delay), until)
        has_stray = len(first.data) > len(ack.data) or data.data[:1] == bytes([ACK])
        selection = route if isinstance(route, Selection) else EVERYONE
        return Answer(selection, ack, data), has_stray or link.heard_unasked > unasked

    async def _call(self, link: Link, probe: Probe) -> Reply:
        """Send the selection or link reset, and return what acknowledges it."""
        # An optical head faces one meter, which dozes off while we wait for others.
        is_lone = probe.step is Step.CONFIRM or self.history.wake_up is not WakeUp.NONE
        until = attrgetter("is_ack") if is_lone else None
        ack = await link.exchange(_frame(probe.route), probe.wait, until)
        return SILENCE if self.history.is_noisy and not ack.acks else ack

    async def _read(self, link: Link, route: Route, ack: Reply) -> Reply:
        address = route if isinstance(route, int) else SELECTED_ADDRESS
        report = self.on_request and partial(
            self.on_request, methodcaller("hears", route)
        )
        # Meters that answer one after the other must all be heard out.
        until = None if ack.is_crowd else attrgetter("frames")
        frame, wait = ShortFrame(Control.REQ_UD2 | FCB, address), data_wait(ack.delay)
        if not (data := await link.exchange(frame, wait, until, report)):
            # A sleeping meter ignores the first request.
            data = await link.exchange(frame, wait - LONGEST_DELAY / 2, until, report)
            self.history.losses += bool(data)
        for _ in range(ATTEMPTS - 1):
            if any(map(_is_busy, data.frames)):
                await asyncio.sleep(BUSY_PAUSE)
                frame = ShortFrame(frame.control ^ FCB, address)
                data = await link.exchange(frame, wait, until, report)
        return data

    async def _check(self, link: Link, wait: float) -> None:
        """Raise NoiseError if more than a stray byte answers what no meter can."""
        for _ in range(ATTEMPTS + 1):
            if not (noise := await link.exchange(_NOBODY, wait)):
                break
            self._noises += bool(noise.acks or noise.data[MAX_STRAY_BYTES:])
            if self._noises > ATTEMPTS:
                raise NoiseError
        else:
            self.history.is_noisy = True
        # By now, only a meter that does not let go by itself is still selected.
        self._must_deselect = bool(await link.exchange(_DESELECT, wait))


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
