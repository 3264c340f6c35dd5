"""The authentication and fragmentation layer (CI 90), which wraps another reply."""

from dataclasses import replace
from typing import NamedTuple

from .errors import EncryptedError
from .frame import LongFrame

AUTHENTICATION = 0x90

# The bits of the fragmentation control field.
_FRAGMENT_ID = 0x00FF
_MORE_FRAGMENTS = 0x4000
_HAS_MAC = 0x0400
_HAS_LENGTH = 0x1000
_BEFORE_MAC = ((0x2000, 1), (0x0200, 2), (0x0800, 4))
"""Message control, key information and counter: the bit and the length of each."""


class Authentication(NamedTuple):
    """The layer's fields. Those that it leaves out are empty."""

    control: bytes = b""
    key_information: bytes = b""
    counter: bytes = b""
    mac: bytes = b""
    length: bytes = b""
    is_fragment: bool = False


def unwrap(frame: LongFrame) -> tuple[Authentication | None, LongFrame]:
    """Return a frame's authentication layer, if it has one, and the reply within."""
    if frame.ci != AUTHENTICATION:
        return None, frame
    data = frame.data
    if not data or not 2 <= data[0] < len(data) - 1:
        raise EncryptedError("the reply is secured (CI 90) in a form that is not known")
    end = 1 + data[0]
    if data[end] == AUTHENTICATION:
        raise EncryptedError("the reply is secured (CI 90) twice over")
    present, rest = int.from_bytes(data[1:3], "little"), data[3:end]
    if present & _FRAGMENT_ID > 1:
        raise EncryptedError("the reply is a later fragment of a secured message")
    fields = []
    for bit, size in _BEFORE_MAC:
        taken = size if present & bit else 0
        fields.append(rest[:taken])
        rest = rest[taken:]
    control, key_information, counter = fields
    length = rest[-2:] if present & _HAS_LENGTH else b""
    mac = rest.removesuffix(length) if present & _HAS_MAC else b""
    layer = Authentication(
        control, key_information, counter, mac, length, bool(present & _MORE_FRAGMENTS)
    )
    return layer, replace(frame, ci=data[end], data=data[end + 1 :])
