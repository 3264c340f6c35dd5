"""What a plan may ask of the bus, and what it is told."""

from collections.abc import Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from functools import reduce
from operator import and_

from ...protocol import DecodeError, LongFrame, SecondaryAddress, parse_header
from ...protocol.frame import ACK
from ..reply import MAX_STRAY_BYTES, SILENCE, Reply
from ..target import Route, Selection
from .masks import EVERYONE

type Sweep = Sequence[Route]
"""Calls in quick succession, which tell whether any is answered but not which."""
type Plan[T] = Generator[Probe | Sweep, Answer, T]

PAUSE: Sweep = ()
"""Lets the event loop run: going through a full bus can take a second without a probe."""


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
    """What a selection brought. A primary address counts as that of everyone."""

    selection: Selection = EVERYONE
    ack: Reply = SILENCE
    data: Reply = SILENCE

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

    @property
    def overlaid(self) -> SecondaryAddress | None:
        """The bitwise AND of the addresses in a collision, if its start is intact."""
        data = self.data.data
        is_intact = len(data) >= 15 and data[:4] == bytes(
            [0x68, data[1], data[1], 0x68]
        )
        return SecondaryAddress(data[7:15]) if is_intact else None

    def is_made_of(self, parts: Sequence[Answer]) -> bool:
        """Return whether the answers of single meters add up to this collision."""
        if self.ack.acks > 1 or not self.data:
            return len(parts) >= self.ack.acks != 1
        columns = [*zip(*(each.data.data for each in (self, *parts)), strict=False)]
        # The length, the access number and the checksum differ from frame to frame.
        columns = columns[7:15] + columns[16:-2]
        return all(own == reduce(and_, others, 0xFF) for own, *others in columns)
