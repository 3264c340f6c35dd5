"""The link layer as a meter sees it (EN 13757-2)."""

from dataclasses import dataclass

ACK = b"\xe5"

SND_NKE = 0x40
SND_UD = 0x43
REQ_UD2 = 0x4B
RSP_UD = 0x08
FCB = 0x20
FCV = 0x10

SELECTED = 0xFD
EVERYONE = 0xFE
BROADCAST = 0xFF

CI_SELECT = 0x52
CI_SELECT_MSB_FIRST = 0x56


@dataclass(frozen=True)
class Request:
    """A frame from the master."""

    control: int
    address: int
    ci: int | None = None
    data: bytes = b""

    @property
    def function(self) -> int:
        """SND_NKE, SND_UD or REQ_UD2: the control field without FCB and FCV."""
        return self.control & ~(FCB | FCV)

    @property
    def is_selection(self) -> bool:
        """Whether this selects by secondary address."""
        return self.address == SELECTED and self.ci in (CI_SELECT, CI_SELECT_MSB_FIRST)


def long_frame(address: int, ci: int, data: bytes, control: int = RSP_UD) -> bytes:
    """Return a long frame with its lengths and checksum."""
    body = bytes([control, address, ci]) + data
    return bytes([0x68, len(body), len(body), 0x68, *body, sum(body) & 0xFF, 0x16])


def split_request(stream: bytes) -> tuple[Request | None, int]:
    """Return the request that starts a stream, and how many bytes it takes.

    A byte that starts no frame gives (None, 1), an unfinished frame (None, 0).
    """
    if stream[0] == 0x10:
        start, end = 1, 3
    elif stream[0] != 0x68:
        return None, 1
    elif len(stream) < 4:
        return None, 0
    elif stream[1] == stream[2] >= 3 and stream[3] == 0x68:
        start, end = 4, 4 + stream[1]
    else:
        return None, 1
    if len(stream) < end + 2:
        return None, 0
    body = stream[start:end]
    if stream[end : end + 2] != bytes([sum(body) & 0xFF, 0x16]):
        return None, 1
    return Request(body[0], body[1], body[2] if body[2:] else None, body[3:]), end + 2
