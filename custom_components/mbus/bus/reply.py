"""What came back after a request."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
import re

from ..protocol import LongFrame, MalformedError, frame_length, parse_frame
from ..protocol.frame import ACK

SHORTEST_FRAME = 9
MAX_STRAY_BYTES = 4
HEADERLESS_DATA = (0x78, 0x7A)
"""The CI fields of data that does not name its sender."""

# 68 L L 68 and the C field of RSP_UD, with or without its ACD and DFC bits.
_RESPONSE_START = re.compile(rb"\x68([\x03-\xff])\1\x68[\x08\x18\x28\x38]")


@dataclass(frozen=True)
class Reply:
    """The bytes that followed a request, without its echo. False if there are none."""

    data: bytes = b""
    delay: float = 0.0
    """Seconds from the end of the request to the start of the last byte."""
    onset: float = 0.0
    """The same for the first byte; 0 if that came before the request could be out."""

    def __bool__(self) -> bool:
        """Return whether anything was heard."""
        return bool(self.data)

    @property
    def is_ack(self) -> bool:
        """Whether this is an E5, at most after a few stray bytes."""
        return (
            self.data.endswith(bytes([ACK]))
            and len(self.data) <= 1 + MAX_STRAY_BYTES
            and not _RESPONSE_START.search(self.data)
        )

    @property
    def acks(self) -> int:
        """How many E5 there are."""
        return self.data.count(ACK)

    @property
    def is_crowd(self) -> bool:
        """Whether more came than one acknowledgement, which may be garbled."""
        return len(self.data) > 1 and self.data.find(ACK) != len(self.data) - 1

    @cached_property
    def frames(self) -> list[LongFrame]:
        """The valid responses, wherever they start."""
        frames = []
        for start, end in self._extents():
            with suppress(MalformedError):
                frame = parse_frame(self.data[start:end])
                assert isinstance(frame, LongFrame)
                frames.append(frame)
        return frames

    @property
    def is_unfinished(self) -> bool:
        """Whether a response has begun that is shorter than it says."""
        return any(end > len(self.data) for _, end in self._extents())

    def _extents(self) -> Iterator[tuple[int, int]]:
        """Yield where each response starts and ends; what is inside one is data."""
        end = 0
        while match := _RESPONSE_START.search(self.data, end):
            end = match.start() + (frame_length(match[0]) or 0)
            yield match.start(), end


SILENCE = Reply()


def without_echo(heard: bytes, request: bytes, preamble: bytes) -> bytes:
    """Remove our own bytes, whole or begun, which some converters send back."""
    heard = heard.lstrip(preamble[:1])
    before, echo, after = heard.partition(request)
    if echo and not _RESPONSE_START.search(before):
        return after
    return b"" if request.startswith(heard) else heard
