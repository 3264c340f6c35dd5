"""A meter's reply: its sender and its records."""

from dataclasses import dataclass, replace
from enum import StrEnum, auto
from typing import Any

from .address import SecondaryAddress
from .authentication import unwrap
from .compact import expand_profile
from .errors import ApplicationError, DecodeError, EncryptedError, UnsupportedError
from .fixed import parse_counters
from .frame import LongFrame, parse_frame
from .header import APPLICATION_ERROR, FIXED, HEADER_LENGTHS, MSB_FIRST, parse_header
from .key import Key
from .record import Record, json_value
from .security import Message, plain_records
from .variable import UserData, parse_records


class ReplyFormat(StrEnum):
    """Whether a reply can be read without a key."""

    PLAIN = auto()
    ENCRYPTED = auto()
    UNKNOWN = auto()


@dataclass(frozen=True, slots=True)
class Telegram:
    """A decoded reply."""

    frame: LongFrame
    """As the meter would send it without security, so that it decodes without a key."""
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
            "records": [self._record_as_dict(record) for record in self.records],
            "manufacturer_data": self.manufacturer_data.hex().upper(),
        }

    def _record_as_dict(self, record: Record) -> dict[str, Any]:
        if not record.header.info.profile:
            return record.as_dict()
        series = [
            {"time": json_value(at), "value": json_value(value)}
            for at, value in expand_profile(record, self.records)
        ]
        return record.as_dict() | {"series": series}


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


def decode_telegram(frame: LongFrame, key: Key | None = None) -> Telegram:
    """Decode a meter's reply. One that is not encrypted needs no key, and ignores it."""
    try:
        layer, inner = unwrap(frame)
        header, msb_first = parse_header(inner), inner.ci in MSB_FIRST
        payload = inner.data[HEADER_LENGTHS.get(inner.ci, 0) :]
        if inner.ci in APPLICATION_ERROR:
            raise ApplicationError(payload[0] if payload else 0)
        if inner.ci in FIXED:
            user_data = UserData(parse_counters(payload, msb_first=msb_first))
        else:
            records = plain_records(Message(layer, inner, header, payload), key)
            frame = inner if records == payload else _unsecured(inner, records)
            user_data = parse_records(records, msb_first=msb_first)
    except DecodeError as error:
        error.frame = frame
        raise
    return Telegram(frame, header.address, header.status, *user_data)


def _unsecured(frame: LongFrame, records: bytes) -> LongFrame:
    """Return a reply with plain records, and a configuration field that says so."""
    before = frame.data[: HEADER_LENGTHS[frame.ci] - 2]
    return replace(frame, data=before + bytes(2) + records)


def decode(raw: bytes, key: Key | None = None) -> Telegram:
    """Decode a reply from the bytes of its frame."""
    frame = parse_frame(raw)
    if not isinstance(frame, LongFrame):
        raise UnsupportedError("an acknowledgement or a short frame carries no data")
    return decode_telegram(frame, key)


def reply_format(frame: LongFrame) -> ReplyFormat:
    """Return what to tell of a meter that sent this reply."""
    try:
        decode_telegram(frame)
    except ApplicationError:
        pass
    except EncryptedError:
        return ReplyFormat.ENCRYPTED
    except DecodeError:
        return ReplyFormat.UNKNOWN
    return ReplyFormat.PLAIN
