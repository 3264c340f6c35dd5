"""Frames without what identifies a meter or its owner, for bug reports."""

from collections.abc import Iterator
from dataclasses import replace
import re

from .authentication import unwrap
from .coding import Coding
from .errors import DecodeError
from .frame import LongFrame
from .header import MSB_FIRST, parse_header
from .quantity import Quantity
from .record import Record
from .telegram import Telegram, decode_telegram

SECRETS = frozenset(
    {
        Quantity.ACCESS_CODE_DEVELOPER,
        Quantity.ACCESS_CODE_OPERATOR,
        Quantity.ACCESS_CODE_SYSTEM_OPERATOR,
        Quantity.ACCESS_CODE_USER,
        Quantity.PASSWORD,
        Quantity.SECURITY_KEY,
    }
)
_PERSONAL = SECRETS | {
    Quantity.CUSTOMER,
    Quantity.CUSTOMER_LOCATION,
    Quantity.DATA_CONTAINER,
    Quantity.FABRICATION_NUMBER,
    Quantity.IDENTIFICATION,
    Quantity.OPERATOR_DATA,
    Quantity.SUPPLIER_INFORMATION,
}
# These hold whatever a maker likes, a number included.
_OPAQUE = frozenset(
    {
        Quantity.DIMENSIONLESS,
        Quantity.MANUFACTURER_SPECIFIC,
        Quantity.PARAMETER_SET,
        Quantity.PLAIN_TEXT,
        Quantity.UNKNOWN,
    }
)
_FREE_FORM = (Coding.TEXT, Coding.BINARY)
_NUMBER_RECORD = re.compile(rb"(\x0c[\x78\x79]|\x0c\xfd[\x10\x11])....", re.DOTALL)


def redact(frame: LongFrame, alias: str) -> LongFrame:
    """Return the frame with another identification number and nothing personal."""
    data, numbers = bytearray(frame.data), set()
    try:
        _, inner = unwrap(frame)
        order = -1 if inner.ci in MSB_FIRST else 1
        if address := parse_header(frame).address:
            numbers.add(address.id)
            start = len(data) - len(inner.data)
            data[start : start + 4] = bytes.fromhex(alias)[::-1][::order]
        telegram = decode_telegram(frame)
    except DecodeError:
        # Without its structure, only what looks like a number can be found.
        blanked = _NUMBER_RECORD.sub(lambda found: found[1] + bytes(4), data)
        return replace(frame, data=_without(numbers, blanked, alias))

    numbers |= {
        str(record.value).zfill(8)
        for record in telegram.records
        if record.register.quantity
        in (Quantity.FABRICATION_NUMBER, Quantity.IDENTIFICATION)
    }
    end = len(data) - len(telegram.manufacturer_data)
    data[end:] = _without(numbers, telegram.manufacturer_data, alias)
    for record, field in _fields(frame, telegram):
        data[field] = _redacted(record, numbers, alias)[::order]
    return replace(frame, data=bytes(data))


def without_keys(telegram: Telegram) -> Telegram:
    """Return the telegram with zeros for any key that the meter itself has sent."""
    if not any(map(_is_key, telegram.records)):
        return telegram
    data = bytearray(telegram.frame.data)
    for record, field in _fields(telegram.frame, telegram):
        if _is_key(record):
            data[field] = bytes(len(record.data))
    return decode_telegram(replace(telegram.frame, data=bytes(data)))


def _is_key(record: Record) -> bool:
    return record.register.quantity is Quantity.SECURITY_KEY


def _fields(frame: LongFrame, telegram: Telegram) -> Iterator[tuple[Record, slice]]:
    """Yield each record, with the place of its data in the frame's."""
    order = -1 if telegram.frame.ci in MSB_FIRST else 1
    end = len(frame.data) - len(telegram.manufacturer_data)
    for record in reversed(telegram.records):
        sent = record.header.raw + record.data[::order]
        # The fixed structure's counters have no header before them, and no secrets.
        if (start := frame.data.rfind(sent, 0, end)) >= 0:
            yield record, slice(start + len(record.header.raw), start + len(sent))
            end = start


def _redacted(record: Record, numbers: set[str], alias: str) -> bytes:
    quantity, coding = record.register.quantity, record.header.coding
    if quantity in _PERSONAL or (quantity in _OPAQUE and coding in _FREE_FORM):
        return (b"0" if coding is Coding.TEXT else b"\0") * len(record.data)
    return _without(numbers, record.data, alias) if quantity in _OPAQUE else record.data


def _without(numbers: set[str], data: bytes, alias: str) -> bytes:
    """Replace each number, in every coding and byte order."""
    for number in numbers:
        if re.fullmatch(r"[0-9A-F]{8}", number) and number.strip("0"):
            for old, new in zip(_codings(number), _codings(alias), strict=False):
                data = data.replace(old, new).replace(old[::-1], new[::-1])
    return data


def _codings(number: str) -> list[bytes]:
    binary = [int(number).to_bytes(4)] if number.isdigit() else []
    return [bytes.fromhex(number), number.encode(), *binary]
