"""One request and what follows it: echo, deadlines, wake-up and reconnection."""

import asyncio
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
import logging

from ..protocol import DecodeError, Frame, ShortFrame, decode_telegram
from ..protocol.frame import FCB, MAX_FRAME_LENGTH, Control
from ..protocol.redaction import without_keys
from .errors import LineFaultError, PortBusyError, PortError
from .port import ConnectionLostError, Port
from .reply import SHORTEST_FRAME, SILENCE, Reply, without_echo
from .target import WakeUp
from .timing import DEFAULT_BAUDRATE, LONGEST_PAUSE, QUIET, REPLY_PAUSE, wire_time

_LOGGER = logging.getLogger(__name__)

RECONNECT_PAUSES = (0.0, 0.5, 1.5)
NOISE_LIMIT = 4 * MAX_FRAME_LENGTH
"""More bytes than an echo, a late reply and a collision can add up to."""
LONGEST_NOISE = 5.0
"""Seconds that bytes may go on arriving, beyond the time for the longest frames."""
STALE_AFTER = 10.0

ZEROS = bytes(240)
# 2.2 s as the standard says, and the 3 s that some meters are reported to need.
ALTERNATING = (b"\x55" * 530, b"\x55" * 720)
WAKE_UP_PAUSE = 0.03
STAYS_AWAKE = 1.0


@dataclass(slots=True)
class Statistics:
    """Counts since the master was made. A search's silent probes are no time-outs."""

    requests: int = 0
    """Frames sent, of any kind."""
    timeouts: int = 0
    bad_frames: int = 0
    reconnects: int = 0


def _now() -> float:
    return asyncio.get_running_loop().time()


def _asks_for_data(frame: Frame) -> bool:
    return isinstance(frame, ShortFrame) and frame.control & ~FCB == Control.REQ_UD2


def _loggable(data: bytes) -> bytes:
    """Blank the keys in replies: a radio receiver sends its own."""
    for frame in Reply(data).frames:
        with suppress(DecodeError):
            telegram = decode_telegram(frame)
            if (blanked := without_keys(telegram)) is not telegram:
                data = data.replace(frame.to_bytes(), blanked.frame.to_bytes())
    return data


class Link:
    """Sends frames for whoever has the turn, and listens."""

    def __init__(self, url: str) -> None:
        """Make a link whose port is still closed."""
        self.port = Port(url)
        self.statistics = Statistics()
        self.is_shut = False
        """While this is set, the port is not opened again."""
        self.heard_unasked = 0
        """How many bytes have come while no reply was awaited."""
        self.tune(DEFAULT_BAUDRATE, WakeUp.NONE)
        self._opened_at: float | None = None
        self._echo_delay = 0.0
        self._failed_wake_ups = 0
        self._busy_until = 0.0

    def tune(
        self, baudrate: int, wake_up: WakeUp, statistics: Statistics | None = None
    ) -> None:
        """Say how the next frames are sent, and for which meter they count."""
        self._baudrate, self._wake_up = baudrate, wake_up
        self._meter_statistics = statistics or Statistics()
        self._awake_until = 0.0

    def count(self, name: str) -> None:
        """Add one to a field of the statistics."""
        for statistics in (self.statistics, self._meter_statistics):
            setattr(statistics, name, getattr(statistics, name) + 1)

    async def open(self) -> None:
        """Open the port, unless it is open."""
        if not self.is_shut and not self.port.is_open:
            await self.port.open()
            if self._opened_at is not None:
                self.count("reconnects")
            self._opened_at = _now()
        if self.is_shut:
            await self.port.close()
            raise PortError(f"{self.port.name} has been closed")

    async def drop_if_stale(self) -> None:
        """Hang up on a gateway that has long been silent: it may have forgotten us."""
        alive_at = self.port.heard_at or self._opened_at or 0.0
        if (
            self.port.is_remote
            and self.port.is_open
            and _now() > alive_at + STALE_AFTER
        ):
            await self.port.close()
            # A gateway for one client needs a moment to notice that it is free.
            await asyncio.sleep(RECONNECT_PAUSES[1])

    def expect_more(self, seconds: float) -> None:
        """Keep the next request back while an earlier one may still be answered."""
        self._busy_until = _now() + seconds

    async def exchange(
        self,
        frame: Frame,
        wait: float,
        until: Callable[[Reply], object] | None = None,
        gate: Callable[[], None] | None = None,
    ) -> Reply:
        """Send a frame and listen, for `wait` seconds or `until` the reply will do.

        `gate` is called before each sending; a lost connection makes it several.
        """
        for pause in RECONNECT_PAUSES:
            await asyncio.sleep(pause)
            try:
                await self._prepare()
                if gate:
                    gate()
                return await self._exchange(frame, wait, until)
            except ConnectionLostError as error:
                _LOGGER.debug("%s", error)
                lost = error
        if self.port.heard_at is None:
            raise PortBusyError(
                f"{self.port.name} hangs up at once: it may be serving another client"
            )
        raise lost

    async def sweep(self, frames: Iterable[Frame], wait: float) -> bool:
        """Send frames in quick succession, and return whether any is answered."""
        await self._prepare()
        sent = heard = b""
        for frame in frames:
            sent += (request := frame.to_bytes())
            self._send(request)
            await asyncio.sleep(wire_time(len(request) + 2, self._baudrate))
            if not sent.startswith(heard := heard + self._take()):
                self.expect_more(wait)
                return True
        await asyncio.sleep(self._echo_delay + wait)
        return not sent.startswith(heard + self._take())

    async def _prepare(self) -> None:
        """Have the port open and set, the line quiet and the meter awake."""
        await self.open()
        await self._let_line_settle()
        if self._wake_up is WakeUp.ALTERNATING and _now() >= self._awake_until:
            await self.port.configure(self._baudrate, parity=False)
            pattern = ALTERNATING[self._failed_wake_ups % len(ALTERNATING)]
            self.port.write(pattern)
            _LOGGER.debug("%s: sent the wake-up pattern", self.port.name)
            # Adapters and gateways report a write as done while it is in their buffer.
            duration = len(pattern) * 10 / self._baudrate
            self.expect_more(duration + WAKE_UP_PAUSE)
            await asyncio.sleep(duration + WAKE_UP_PAUSE)
        await self.port.configure(self._baudrate)
        self._take()

    async def _let_line_settle(self) -> None:
        limit = self._noise_deadline(max(self._busy_until, _now()))
        stale = self._take()
        while True:
            quiet_at = (self.port.heard_at or 0.0) + self._quiet() if stale else 0.0
            if (ready_at := max(self._busy_until, quiet_at)) <= _now():
                return
            if not (data := await self.port.read(ready_at)):
                return
            self._overhear(stale := data)
            if _now() > limit:
                raise self._endless_noise()

    async def _exchange(
        self, frame: Frame, wait: float, until: Callable[[Reply], object] | None
    ) -> Reply:
        # An interface that wakes on zeros dozes off in the shortest pause.
        preamble = ZEROS if self._wake_up is WakeUp.ZEROS else b""
        self._send(request := frame.to_bytes(), preamble)
        byte_time = wire_time(1, self._baudrate)
        sent_at = _now() + len(preamble + request) * byte_time
        latest = deadline = sent_at + self._echo_delay + wait + byte_time
        # If we are cancelled, the next request must not run into this one's reply.
        self._busy_until = latest
        heard, reply = b"", SILENCE
        while data := await self._read(deadline, sent_at):
            heard += data
            if heard.endswith(request):
                self._echo_delay = max(_now() - sent_at, 0.0)
            delay = max(_now() - sent_at - byte_time, 0.0)
            onset = reply.onset if reply else delay
            reply = Reply(without_echo(heard, request, preamble), delay, onset)
            if until and until(reply):
                break
            if len(reply.data) > NOISE_LIMIT or _now() > self._noise_deadline(latest):
                self._log("heard", heard)
                raise self._endless_noise()
            deadline = _now() + (
                LONGEST_PAUSE if reply.is_unfinished else self._quiet()
            )
            # A few stray bytes may come before a reply; a ruined frame was the reply.
            is_ruined = len(reply.data) >= SHORTEST_FRAME and not reply.frames
            if not (until and is_ruined and _asks_for_data(frame)):
                deadline = max(latest, deadline) if reply.data[1:] else latest
        self._log("heard", heard)
        # The standard's eleven bit times are the longer pause only at 300 baud.
        pause = max(REPLY_PAUSE, byte_time)
        self._busy_until = (self.port.heard_at or 0.0) + pause if reply else 0.0
        self._failed_wake_ups += self._wake_up is WakeUp.ALTERNATING and not reply
        self._awake_until = _now() + STAYS_AWAKE if reply else 0.0
        return reply or SILENCE

    async def _read(self, deadline: float, sent_at: float) -> bytes:
        try:
            return await self.port.read(deadline)
        except ConnectionLostError:
            # A gateway that hangs up on an idle line would do so at every try.
            if _now() < max(sent_at, self.port.heard_at or 0.0) + LONGEST_PAUSE:
                raise
            return b""

    def _quiet(self) -> float:
        return QUIET + wire_time(2, self._baudrate)

    def _noise_deadline(self, start: float) -> float:
        return start + wire_time(2 * MAX_FRAME_LENGTH, self._baudrate) + LONGEST_NOISE

    def _endless_noise(self) -> LineFaultError:
        return LineFaultError(f"the line on {self.port.name} never falls silent")

    def _send(self, request: bytes, preamble: bytes = b"") -> None:
        self.port.write(preamble + request)
        self.count("requests")
        self._log("sent", request)

    def _take(self) -> bytes:
        if data := self.port.take():
            self._overhear(data)
        return data

    def _overhear(self, data: bytes) -> None:
        self.heard_unasked += len(data)
        self._log("heard unasked", data)

    def _log(self, verb: str, data: bytes) -> None:
        if not _LOGGER.isEnabledFor(logging.DEBUG):
            return
        text = _loggable(data).hex(" ").upper() or "nothing"
        _LOGGER.debug(
            "%s at %d baud: %s %s", self.port.name, self._baudrate, verb, text
        )
