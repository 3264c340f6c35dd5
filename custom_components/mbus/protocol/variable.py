"""The variable data structure: a run of records, each with a header of its own."""

from functools import lru_cache
from typing import NamedTuple

from .coding import (
    DATA_FIELDS,
    VARIABLE_LENGTH,
    Coding,
    Decoder,
    decode_text,
    decoder_for,
    variable_field,
)
from .errors import MalformedError, UnsupportedError
from .record import Function, Record, RecordHeader, Register
from .vife import PLAIN_TEXT, describe_value

_EXTENDED = 0x80
_MAX_EXTENSIONS = 10
_SPECIAL_FUNCTION = 0x0F
_MORE_RECORDS_FOLLOW = 0x1F
_MANUFACTURER_BLOCK = (0x0F, _MORE_RECORDS_FOLLOW)
_FILLER = 0x2F
_PADDING = b"\x2f\xff"
_FUNCTIONS = tuple(Function)


class UserData(NamedTuple):
    """What follows a telegram's header."""

    records: tuple[Record, ...]
    manufacturer_data: bytes = b""
    more: bool = False


def parse_records(data: bytes, *, msb_first: bool = False) -> UserData:
    """Split user data into records and the manufacturer's block."""
    records: list[Record] = []
    start = 0
    # Not every meter pads with 2F. A record may end in these bytes, but none is only them.
    end = len(data.rstrip(_PADDING))
    while start < end:
        dif = data[start]
        is_last = start == len(data) - 1
        if is_last and records and dif not in _MANUFACTURER_BLOCK:
            break  # One byte is no record, whatever its value.
        if dif & 0x0F == _SPECIAL_FUNCTION:
            start += 1
            if dif == _FILLER:
                continue
            if dif not in _MANUFACTURER_BLOCK:
                raise UnsupportedError(f"DIF {dif:02X} has no meaning in a reply")
            return UserData(tuple(records), data[start:], dif == _MORE_RECORDS_FOLLOW)

        try:
            vif, text, middle = _split_header(data, start)
        except IndexError:
            raise _cut_short(len(records)) from None
        header, length, decode = _parse_header(
            data[start:middle], vif - start, text and text - start, msb_first
        )
        start = middle + length
        if start > len(data):
            raise _cut_short(len(records))
        field = data[middle:start][::-1] if msb_first else data[middle:start]
        records.append(Record(header, decode(field, header.info.scale), field))
    return UserData(tuple(records))


def _cut_short(index: int) -> MalformedError:
    return MalformedError(f"record {index + 1} runs past the end of the frame")


def _chain_end(data: bytes, start: int, limit: int = _MAX_EXTENSIONS) -> int:
    """Return the position after a byte and its extensions."""
    end = start
    while data[end] & _EXTENDED:
        end += 1
        if end - start > limit:
            raise MalformedError("a record has more than 10 DIFEs or VIFEs")
    return end + 1


def _split_header(data: bytes, start: int) -> tuple[int, int, int]:
    """Return where the VIF, the length of a plain text (or 0) and the data start."""
    dif = data[start]
    vif = _chain_end(data, start) if dif & _EXTENDED else start + 1
    has_lvar = dif & 0x0F == VARIABLE_LENGTH
    if data[vif] & 0x7F == PLAIN_TEXT:
        text, end = _split_plain_text(data, vif, has_lvar=has_lvar)
    else:
        text, end = 0, _chain_end(data, vif) if data[vif] & _EXTENDED else vif + 1
    if (end := end + has_lvar) > len(data):
        raise IndexError
    return vif, text, end


def _split_plain_text(data: bytes, vif: int, *, has_lvar: bool) -> tuple[int, int]:
    """Return where the text's length byte is, and where the VIB ends.

    The standard puts the text after the VIFEs, but most meters put it before
    them. Only one of the two readings gives a printable text.
    """
    text = vif + 1
    end = text + 1 + data[text]
    # Free text comes as FC 00: no unit and, despite the extension bit, no VIFE.
    if not data[vif] & _EXTENDED or (has_lvar and not data[text]):
        return text, end
    if not _is_text(data, text) and _is_text(data, late := _chain_end(data, vif)):
        return late, late + 1 + data[late]
    return text, _chain_end(data, end, _MAX_EXTENSIONS - 1)


def _is_text(data: bytes, at: int) -> bool:
    if at >= len(data):
        return False
    text = data[at + 1 : at + 1 + data[at]]
    return 0 < len(text) == data[at] and decode_text(text).isprintable()


# A bus repeats the same few hundred headers for years.
@lru_cache(maxsize=2048)
def _parse_header(
    raw: bytes, vif: int, text_at: int, msb_first: bool, /
) -> tuple[RecordHeader, int, Decoder]:
    """Return a header's meaning, the length of its data and their decoder."""
    dif, end = raw[0], len(raw)
    if dif & 0x0F == VARIABLE_LENGTH:
        end -= 1
        coding, length = variable_field(raw[end])
    else:
        coding, length = DATA_FIELDS[dif & 0x0F]

    if text_at:
        text_end = text_at + 1 + raw[text_at]
        text = raw[text_at + 1 : text_end]
        info = describe_value(
            raw[vif:text_at] + raw[text_end:end],
            decode_text(text[::-1] if msb_first else text),
        )
    else:
        info = describe_value(raw[vif:end])

    storage, tariff, subunit = dif >> 6 & 1, 0, 0
    for index, dife in enumerate(raw[1:vif]):
        storage |= (dife & 0x0F) << 1 + 4 * index
        tariff |= (dife >> 4 & 3) << 2 * index
        subunit |= (dife >> 6 & 1) << index
    function = _FUNCTIONS[dif >> 4 & 3]
    register = Register(
        info.quantity, storage, tariff, subunit, function, info.qualifiers
    )
    if info.profile and dif & 0x0F == VARIABLE_LENGTH:
        coding = Coding.BINARY  # Its length byte is that of a text.
    decode = decoder_for(coding, info.form, void=bool(info.error or info.profile))
    return RecordHeader(raw, register, info, coding), length, decode
