"""A meter's reply: its header, chosen by the CI field, and its records."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from .address import SecondaryAddress
from .errors import (
    ApplicationError,
    DecodeError,
    EncryptedError,
    MalformedError,
    UnsupportedError,
)
from .fixed import fixed_medium, parse_counters
from .frame import LongFrame, parse_frame
from .record import Record
from .variable import UserData, parse_records

_NO_HEADER, _SHORT_HEADER, LONG_HEADER = 0, 4, 12
_HEADER_LENGTHS = {
    0x6E: _SHORT_HEADER,
    0x6F: LONG_HEADER,
    0x70: _NO_HEADER,
    0x72: LONG_HEADER,
    0x76: LONG_HEADER,
    0x78: _NO_HEADER,
    0x7A: _SHORT_HEADER,
}
_APPLICATION_ERROR = frozenset({0x6E, 0x6F, 0x70})
_FIXED = frozenset({0x73, 0x77})
MSB_FIRST = frozenset({0x76, 0x77})

# The security modes of EN 13757-7, each with the bits of the configuration field that
# count its encrypted bytes. Older meters fill the field with other values.
_ALWAYS = 0xFFFF
_SECURITY_MODES = {
    1: _ALWAYS,
    2: 0xFF,
    3: 0xFF,
    4: _ALWAYS,
    5: 0xF0,
    7: _ALWAYS,
    8: _ALWAYS,
    9: _ALWAYS,
    10: _ALWAYS,
    13: _ALWAYS,
}
_DECRYPTED = b"\x2f\x2f"


class Header(NamedTuple):
    """What a reply says about its sender. CI 78 says nothing, and 7A has no address."""

    address: SecondaryAddress | None = None
    access_number: int | None = None
    status: int | None = None
    configuration: int = 0


@dataclass(frozen=True, slots=True)
class Telegram:
    """A decoded reply."""

    frame: LongFrame
    address: SecondaryAddress | None
    status: int | None
    records: tuple[Record, ...]
    manufacturer_data: bytes
    more: bool
    """Whether another telegram follows."""

    def as_dict(self) -> dict[str, Any]:
        """Return the telegram in JSON types."""
        return {
            **address_as_dict(self.address),
            "status": self.status,
            "more": self.more,
            "records": [record.as_dict() for record in self.records],
            "manufacturer_data": self.manufacturer_data.hex().upper(),
        }


def address_as_dict(address: SecondaryAddress | None) -> dict[str, Any]:
    """Return the parts of an address in JSON types."""
    if address is None:
        return dict.fromkeys(("id", "manufacturer", "version", "medium"))
    return {
        "id": address.id,
        "manufacturer": address.manufacturer,
        "version": address.version if address.manufacturer else None,
        "medium": address.medium,
    }


def parse_header(frame: LongFrame) -> Header:
    """Return who sent a reply, even if its records cannot be read."""
    data = frame.data
    order = -1 if frame.ci in MSB_FIRST else 1
    if frame.ci in _FIXED:
        rest = bytes([0xFF, 0xFF, 0xFF, fixed_medium(data)])
        return Header(SecondaryAddress(data[:4][::order] + rest), data[4], data[5])

    if (length := _HEADER_LENGTHS.get(frame.ci)) is None:
        raise UnsupportedError(f"CI {frame.ci:02X} is not a standard reply with data")
    if len(data) < length:
        raise MalformedError(f"the header is cut short: {len(data)} of {length} bytes")
    if length == _NO_HEADER:
        return Header()
    address = SecondaryAddress(data[:8]) if length == LONG_HEADER else None
    if address and frame.ci in MSB_FIRST:
        address = address.swapped()
    configuration = int.from_bytes(data[length - 2 : length][::order], "little")
    return Header(address, data[length - 4], data[length - 3], configuration)


def decode_telegram(frame: LongFrame) -> Telegram:
    """Decode a meter's reply."""
    try:
        return _decode_telegram(frame)
    except DecodeError as error:
        error.frame = frame
        raise


def _decode_telegram(frame: LongFrame) -> Telegram:
    header = parse_header(frame)
    msb_first = frame.ci in MSB_FIRST
    if frame.ci in _FIXED:
        user_data = UserData(parse_counters(frame.data, msb_first=msb_first))
    else:
        payload = frame.data[_HEADER_LENGTHS[frame.ci] :]
        if frame.ci in _APPLICATION_ERROR:
            raise ApplicationError(payload[0] if payload else 0)
        _refuse_encrypted(header.configuration, payload)
        user_data = parse_records(payload, msb_first=msb_first)
    return Telegram(frame, header.address, header.status, *user_data)


def decode(raw: bytes) -> Telegram:
    """Decode a reply from the bytes of its frame."""
    frame = parse_frame(raw)
    if not isinstance(frame, LongFrame):
        raise UnsupportedError("an acknowledgement or a short frame carries no data")
    return decode_telegram(frame)


def _refuse_encrypted(configuration: int, payload: bytes) -> None:
    mode = configuration >> 8 & 0x1F
    # A gateway that decrypts leaves the mode, and the check bytes show in clear.
    if configuration & _SECURITY_MODES.get(mode, 0) and payload[:2] != _DECRYPTED:
        raise EncryptedError(f"the records are encrypted (security mode {mode})")
