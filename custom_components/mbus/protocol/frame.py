"""The link layer's frames (EN 13757-2)."""

from dataclasses import dataclass
from enum import IntEnum

from .errors import MalformedError

ACK = 0xE5
SHORT_START = 0x10
LONG_START = 0x68
STOP = 0x16

FCB = 0x20
MAX_DATA_LENGTH = 252
MAX_FRAME_LENGTH = 261

_SHORT_LENGTH = 5
_LONG_OVERHEAD = 6
_C_A_CI = 3


class Control(IntEnum):
    """C fields, with the frame count bit clear."""

    RSP_UD = 0x08
    SND_NKE = 0x40
    SND_UD = 0x53
    REQ_UD2 = 0x5B


@dataclass(frozen=True, slots=True)
class Ack:
    """The single character E5."""

    def to_bytes(self) -> bytes:
        """Return the frame as it is sent."""
        return bytes([ACK])


@dataclass(frozen=True, slots=True)
class ShortFrame:
    """A request or a link reset."""

    control: int
    address: int

    def to_bytes(self) -> bytes:
        """Return the frame as it is sent."""
        body = bytes([self.control, self.address])
        return bytes([SHORT_START, *body, _checksum(body), STOP])


@dataclass(frozen=True, slots=True)
class LongFrame:
    """A long frame or, without data, a control frame."""

    control: int
    address: int
    ci: int
    data: bytes = b""

    @property
    def is_response(self) -> bool:
        """Whether this is RSP_UD, whatever its ACD and DFC bits say."""
        return self.control & 0x4F == Control.RSP_UD

    def to_bytes(self) -> bytes:
        """Return the frame as it is sent."""
        body = bytes([self.control, self.address, self.ci]) + self.data
        start = bytes([LONG_START, len(body), len(body), LONG_START])
        return start + body + bytes([_checksum(body), STOP])


type Frame = Ack | ShortFrame | LongFrame


def _checksum(body: bytes) -> int:
    return sum(body) & 0xFF


def frame_length(buffer: bytes | bytearray) -> int | None:
    """Return the length of the frame that starts the buffer, or None until it shows."""
    if not buffer:
        return None
    if buffer[0] == ACK:
        return 1
    if buffer[0] == SHORT_START:
        return _SHORT_LENGTH
    if buffer[0] != LONG_START:
        raise MalformedError(f"a frame starts with E5, 10 or 68, not {buffer[0]:02X}")
    if len(buffer) < 4:
        return None
    _, length, repeated, start = buffer[:4]
    if length != repeated:
        raise MalformedError(
            f"the two length bytes differ: {length:02X} and {repeated:02X}"
        )
    if start != LONG_START:
        raise MalformedError(f"the second start byte is {start:02X}, not 68")
    if length < _C_A_CI:
        raise MalformedError(f"a length of {length} leaves no room for C, A and CI")
    return length + _LONG_OVERHEAD


def parse_frame(raw: bytes) -> Frame:
    """Parse exactly one frame."""
    length = frame_length(raw)
    if length is None:
        raise MalformedError("the frame is cut short before its length is known")
    if len(raw) < length:
        raise MalformedError(f"the frame is cut short: {len(raw)} of {length} bytes")
    if len(raw) > length:
        raise MalformedError(
            f"the frame is too long: {len(raw)} bytes where its length says {length}"
        )
    if raw[0] == ACK:
        return Ack()
    if raw[-1] != STOP:
        raise MalformedError(f"the stop byte is {raw[-1]:02X}, not 16")
    body = raw[1:-2] if raw[0] == SHORT_START else raw[4:-2]
    if (checksum := _checksum(body)) != raw[-2]:
        raise MalformedError(
            f"the checksum is {raw[-2]:02X}, but the bytes add up to {checksum:02X}"
        )
    if raw[0] == SHORT_START:
        return ShortFrame(body[0], body[1])
    return LongFrame(body[0], body[1], body[2], body[3:])
