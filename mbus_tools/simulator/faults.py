"""What a bad line does to replies: faults for `Line.faults`, and kinds of collision."""

from itertools import count
from random import Random

from .frames import ACK, Request
from .line import Fault


def collide_as_garbage(replies: list[bytes]) -> bytes:
    """Return bytes that have nothing to do with the replies, as when bits misalign."""
    return Random(b"".join(replies)).randbytes(max(map(len, replies)))


def collide_as_silence(_replies: list[bytes]) -> bytes:
    """Return nothing, as a converter does that is overloaded by two meters."""
    return b""


def collide_as_strongest(replies: list[bytes]) -> bytes:
    """Return the first meter's reply alone, as when it draws the most current."""
    return replies[0]


def garbled_ack(byte: int) -> Fault:
    """Turn every E5 into another byte."""
    return lambda _, reply: bytes([byte]) if reply == ACK else reply


def stray_bytes(stray: bytes, *, in_silence: bool = False) -> Fault:
    """Put bytes before every reply, or after every request."""
    return lambda _, reply: stray + reply if reply or in_silence else reply


def noise(size: int, seed: int = 0) -> Fault:
    """Answer every request with random bytes, as a shorted line does."""
    random = Random(seed)
    return lambda _request, _reply: random.randbytes(size)


def flipped_bit(seed: int = 0) -> Fault:
    """Change one bit of every reply."""
    random = Random(seed)

    def flip(_: Request, reply: bytes) -> bytes:
        damaged = bytearray(reply)
        if damaged:
            damaged[random.randrange(len(damaged))] ^= 1 << random.randrange(8)
        return bytes(damaged)

    return flip


def cut(keep: slice) -> Fault:
    """Leave only a part of every long frame."""
    return lambda _, reply: reply[keep] if reply[1:] else reply


def lost(_request: Request, _reply: bytes) -> bytes:
    """Lose every reply."""
    return b""


def sometimes(rate: float, fault: Fault, seed: int = 0) -> Fault:
    """Apply a fault to a share of the requests."""
    random = Random(seed)
    return lambda request, reply: (
        fault(request, reply) if random.random() < rate else reply
    )


def on_frames(fault: Fault, *numbers: int) -> Fault:
    """Apply a fault to these long frames only, counted from 1."""
    counter = count(1)
    return lambda request, reply: (
        fault(request, reply) if reply[1:] and next(counter) in numbers else reply
    )
