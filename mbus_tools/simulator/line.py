"""The two wires between a master and its meters."""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial, reduce
from itertools import batched, zip_longest
from operator import and_

from .frames import Request, split_request
from .meter import Meter

type Fault = Callable[[Request, bytes], bytes]
"""Turns the reply to a request, which is empty for silence, into what arrives."""

type Lag = Callable[[], float]
"""Draws a number of seconds."""

IDLE = 0xFF
FRAME_TIMEOUT = 0.5
"""After a pause this long, the meters drop an unfinished request."""


def overlay(replies: Iterable[bytes]) -> bytes:
    """Return simultaneous replies as one: a meter that sends a 0 bit wins."""
    return bytes(reduce(and_, each) for each in zip_longest(*replies, fillvalue=IDLE))


@dataclass(frozen=True)
class Settings:
    """How the master's port is set."""

    baudrate: int = 2400
    parity: str | None = None
    """E or N; None where the port does not tell, which passes for either."""

    @property
    def byte_time(self) -> float:
        """Seconds that a byte takes on the wire."""
        return (10 if self.parity == "N" else 11) / self.baudrate


@dataclass(frozen=True)
class Pieces:
    """How an adapter hands on what it receives."""

    size: int
    pause: float


class Line:
    """Carries requests to the meters, and their replies back."""

    def __init__(
        self,
        meters: Iterable[Meter] = (),
        *,
        timed: bool = False,
        echo: bool = False,
        latency: float = 0.0,
        pieces: Pieces | None = None,
        collide: Callable[[list[bytes]], bytes] = overlay,
        faults: Iterable[Fault] = (),
        wobble: Lag = float,
        hold_up: Lag = float,
    ) -> None:
        """Make a line. Unless it is `timed`, only a meter's `delay` takes time."""
        self.meters = list(meters)
        self.timed = timed
        self.echo = echo
        self.latency = latency
        """Seconds that a gateway adds to a round trip."""
        self.pieces = pieces
        self.collide = collide
        self.faults = list(faults)
        self.wobble = wobble
        """What is added to a meter's delay, anew for each of its replies."""
        self.hold_up = hold_up
        """What is added to the latency, anew for each request."""
        self.wire_time = 0.0
        """Seconds that all bytes so far and the meters' delays stand for."""
        self._listener: Callable[[bytes], None] | None = None
        self._stream = b""
        self._sent_until = self._handed_on_until = 0.0
        self._on_wire: dict[float, int] = {}
        self._deaf_until: dict[Meter, float] = {}
        self._timers: set[asyncio.Handle] = set()

    @property
    def in_use(self) -> bool:
        """Whether a master is attached."""
        return self._listener is not None

    def attach(self, listener: Callable[[bytes], None]) -> None:
        """Give all that the master would hear to `listener`."""
        self._listener = listener

    def detach(self) -> None:
        """Take the master off the line; bytes under way are lost."""
        for timer in self._timers:
            timer.cancel()
        self._timers.clear()
        self._on_wire.clear()
        self._listener, self._stream, self._sent_until = None, b"", 0.0

    def write(self, data: bytes, settings: Settings) -> None:
        """Send the master's bytes."""
        now = asyncio.get_running_loop().time()
        if now > self._sent_until + FRAME_TIMEOUT:
            self._stream = b""
        step = settings.byte_time if self.timed else 0.0
        start = max(now, self._sent_until)
        self._sent_until = start + len(data) * step
        self.wire_time += len(data) * settings.byte_time
        if self.echo:
            self._transmit(data, start, settings)
        self._stream += data
        while self._stream:
            request, size = split_request(self._stream)
            if not size:
                break
            byte, self._stream = self._stream[0], self._stream[size:]
            end = start + (len(data) - len(self._stream)) * settings.byte_time
            if request is None:
                for meter in self._listening(settings):
                    meter.overhear(byte, settings.parity, end)
            elif settings.parity != "N":
                end = end if self.timed else now
                self._answer(request, end - size * step, end, settings)

    def inject(self, data: bytes) -> None:
        """Put bytes on the line that no request has caused."""
        self._transmit(data, asyncio.get_running_loop().time(), Settings())

    def _listening(self, settings: Settings) -> list[Meter]:
        return [
            meter
            for meter in self.meters
            if not meter.silent and settings.baudrate in meter.baudrates
        ]

    def _answer(
        self, request: Request, start: float, end: float, settings: Settings
    ) -> None:
        # The standard has a meter wait for at least eleven bit times.
        least = settings.byte_time if self.timed else 0.0
        by_delay: defaultdict[float, list[bytes]] = defaultdict(list)
        for meter in self._listening(settings):
            if meter.deaf_time and start < self._deaf_until.get(meter, start):
                continue
            if reply := meter.hear(request):
                delay = max(meter.delay + self.wobble(), least)
                by_delay[delay].append(reply)
                if meter.deaf_time:
                    replied_at = end + delay + len(reply) * least
                    self._deaf_until[meter] = replied_at + meter.deaf_time
        held_up = self.hold_up()
        for delay, replies in (by_delay or {least: [b""]}).items():
            reply = self.collide(replies) if replies[1:] else replies[0]
            for fault in self.faults:
                reply = fault(request, reply)
            if reply:
                self.wire_time += delay + len(reply) * settings.byte_time
                self._transmit(reply, end + delay + held_up, settings)

    def _transmit(self, data: bytes, start: float, settings: Settings) -> None:
        start += self.latency
        step = settings.byte_time if self.timed else 0.0
        if self.timed and not self.pieces:
            # Bytes that overlap in time fall into the same slots, and merge there.
            origin = next(iter(self._on_wire), start)
            first = round((start - origin) / step) + 1
            for slot, byte in enumerate(data, first):
                self._put(origin + slot * step, byte, step)
            return
        pieces = self.pieces or Pieces(len(data), 0.0)
        start = max(start, self._handed_on_until)
        for piece in batched(data, pieces.size, strict=False):
            start += max(len(piece) * step, pieces.pause)
            self._schedule(start, partial(bytes, piece))
        self._handed_on_until = start if self.pieces else 0.0

    def _put(self, end: float, byte: int, step: float) -> None:
        end = next((at for at in self._on_wire if abs(at - end) < step / 2), end)
        if end not in self._on_wire:
            self._schedule(end, lambda: bytes([self._on_wire.pop(end)]))
        self._on_wire[end] = self._on_wire.get(end, IDLE) & byte

    def _schedule(self, when: float, take: Callable[[], bytes]) -> None:
        def deliver() -> None:
            self._timers.discard(timer)
            data = take()
            if self._listener:
                self._listener(data)

        loop = asyncio.get_running_loop()
        due = when <= loop.time() and not self.timed
        timer = loop.call_soon(deliver) if due else loop.call_at(when, deliver)
        self._timers.add(timer)
