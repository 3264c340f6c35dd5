"""What a plan may ask of the bus, and what it is told."""

from collections.abc import Generator, Iterable
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto

from ...protocol import DecodeError, LongFrame, SecondaryAddress, parse_header
from ...protocol.frame import ACK
from ..reply import MAX_STRAY_BYTES, SILENCE, Reply
from ..target import Selection

type Route = Selection | int
"""A selection, or a primary address, which is called with SND_NKE."""
type Sweep = tuple[Route, ...]
"""Calls in quick succession, which tell whether any is answered but not which."""
type Plan[T] = Generator[Probe | Sweep, Answer, T]


class Step(Enum):
    """What a probe does once it has called its route."""

    COUNT = auto()  # Hear all acknowledgements out.
    CONFIRM = auto()  # Stop at the first one.
    READ = auto()  # Follow it with REQ_UD2, which costs the meters' batteries.
    CHECK = auto()  # Count, then select nobody: whatever answers that is noise.


@dataclass(frozen=True, slots=True)
class Probe:
    """One turn on the bus, which waits `wait` seconds for an acknowledgement."""

    route: Route
    wait: float
    step: Step = Step.COUNT


@dataclass(frozen=True, slots=True)
class Answer:
    """What a probe brought, from `start` to `end` by the loop's time."""

    ack: Reply = SILENCE
    data: Reply = SILENCE
    start: float = 0.0
    end: float = 0.0

    @property
    def frame(self) -> LongFrame | None:
        """The frame, if it seems that just one meter has sent it."""
        frames, data = self.data.frames, self.data.data
        if len(frames) != 1 or data[0] == ACK:
            return None
        rest = len(data) - len(frames[0].to_bytes())
        return frames[0] if rest <= MAX_STRAY_BYTES else None

    @property
    def address(self) -> SecondaryAddress | None:
        """The address in the frame's header."""
        with suppress(DecodeError):
            return parse_header(self.frame).address if self.frame else None
        return None


def answered(probes: Iterable[Probe], enough: int = 0) -> Plan[dict[Route, int]]:
    """Return the number of E5 by each route that is answered, or by `enough` of them."""
    acks = {}
    for probe in probes:
        if ack := (yield probe).ack:
            acks[probe.route] = ack.acks
            if len(acks) == enough:
                break
    return acks
