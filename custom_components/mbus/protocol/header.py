"""A reply's header, whose layout the CI field chooses."""

from typing import NamedTuple

from .address import SecondaryAddress
from .authentication import unwrap
from .errors import MalformedError, UnsupportedError
from .fixed import fixed_medium
from .frame import LongFrame

LONG_DATA = 0x72
_NO_HEADER, _SHORT_HEADER, LONG_HEADER = 0, 4, 12
HEADER_LENGTHS = {
    0x6E: _SHORT_HEADER,
    0x6F: LONG_HEADER,
    0x70: _NO_HEADER,
    LONG_DATA: LONG_HEADER,
    0x76: LONG_HEADER,
    0x78: _NO_HEADER,
    0x7A: _SHORT_HEADER,
}
APPLICATION_ERROR = frozenset({0x6E, 0x6F, 0x70})
FIXED = frozenset({0x73, 0x77})
MSB_FIRST = frozenset({0x76, 0x77})


class Header(NamedTuple):
    """What a reply says about its sender. CI 78 says nothing, and 7A has no address."""

    address: SecondaryAddress | None = None
    access_number: int | None = None
    status: int | None = None
    configuration: int = 0


def parse_header(frame: LongFrame) -> Header:
    """Return who sent a reply, even if its records cannot be read."""
    _, frame = unwrap(frame)
    data = frame.data
    order = -1 if frame.ci in MSB_FIRST else 1
    if frame.ci in FIXED:
        rest = bytes([0xFF, 0xFF, 0xFF, fixed_medium(data)])
        return Header(SecondaryAddress(data[:4][::order] + rest), data[4], data[5])

    if (length := HEADER_LENGTHS.get(frame.ci)) is None:
        raise UnsupportedError(f"the reply is in an unknown format (CI {frame.ci:02X})")
    if len(data) < length:
        raise MalformedError(f"the header is cut short: {len(data)} of {length} bytes")
    if length == _NO_HEADER:
        return Header()
    address = SecondaryAddress(data[:8]) if length == LONG_HEADER else None
    if address and frame.ci in MSB_FIRST:
        address = address.swapped()
    configuration = int.from_bytes(data[length - 2 : length][::order], "little")
    return Header(address, data[length - 4], data[length - 3], configuration)
