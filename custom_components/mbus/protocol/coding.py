"""The data field's codings. Every decoder takes bytes least significant first."""

from collections.abc import Callable
from datetime import date, time
from decimal import Decimal
from enum import Enum, auto
import math
import struct

from .errors import UnsupportedError
from .timepoint import decode_bcd_time_point, decode_time_point
from .vif import Form

type Value = Decimal | date | time | str | None
type Decoder = Callable[[bytes, Decimal], Value]

_REAL = struct.Struct("<f")
_MAX_INTEGER_BYTES = 8


class Coding(Enum):
    """How the data bytes hold a value."""

    NONE = auto()
    INTEGER = auto()
    REAL = auto()
    BCD = auto()
    NEGATIVE_BCD = auto()
    TEXT = auto()
    BINARY = auto()


# Coding and length by the DIF's low four bits. D has a length byte; F is no record.
VARIABLE_LENGTH = 0xD
DATA_FIELDS = {
    0x0: (Coding.NONE, 0),
    0x1: (Coding.INTEGER, 1),
    0x2: (Coding.INTEGER, 2),
    0x3: (Coding.INTEGER, 3),
    0x4: (Coding.INTEGER, 4),
    0x5: (Coding.REAL, 4),
    0x6: (Coding.INTEGER, 6),
    0x7: (Coding.INTEGER, 8),
    0x8: (Coding.NONE, 0),
    0x9: (Coding.BCD, 1),
    0xA: (Coding.BCD, 2),
    0xB: (Coding.BCD, 3),
    0xC: (Coding.BCD, 4),
    0xE: (Coding.BCD, 6),
}


def variable_field(lvar: int) -> tuple[Coding, int]:
    """Return the coding and length that an LVAR byte announces."""
    kind, length = divmod(lvar, 16)
    if kind < 0xC:
        return Coding.TEXT, lvar
    if kind == 0xC:
        return Coding.BCD, length
    if kind == 0xD:
        return Coding.NEGATIVE_BCD, length
    if kind == 0xE:
        is_number = 0 < length <= _MAX_INTEGER_BYTES
        return Coding.INTEGER if is_number else Coding.BINARY, length
    if length > 6:
        raise UnsupportedError(f"the length code {lvar:02X} is reserved")
    return Coding.BINARY, (16, 20, 24, 28, 32, 48, 64)[length]


def decode_text(data: bytes) -> str:
    """Decode text, which travels last character first, without its padding."""
    return data[::-1].decode("latin-1").strip("\0 ")


def decode_bcd(data: bytes, scale: Decimal = Decimal(1)) -> Decimal | None:
    """Decode type A. A leading F is a minus; any other hex digit marks an error."""
    digits = data[::-1].hex()
    if digits.isdigit():
        return int(digits) * scale
    if digits.startswith("f") and digits[1:].isdigit():
        return -int(digits[1:]) * scale
    return None


def _negative_bcd(data: bytes, scale: Decimal) -> Value:
    digits = data[::-1].hex()
    return -int(digits) * scale if digits.isdigit() else None


def _signed(data: bytes, scale: Decimal) -> Value:
    number = int.from_bytes(data, "little", signed=True)
    # Type B keeps its most negative number for "invalid".
    return None if number == -1 << 8 * len(data) - 1 else number * scale


def _unsigned(data: bytes, scale: Decimal) -> Value:
    return int.from_bytes(data, "little") * scale


def _natural(data: bytes, scale: Decimal) -> Value:
    return _unsigned(data, scale) if data.strip(b"\xff") else None


def _real(data: bytes, scale: Decimal) -> Value:
    (number,) = _REAL.unpack(data)
    return Decimal(number or 0) * scale if math.isfinite(number) else None


def _hex_digits(data: bytes, _scale: Decimal) -> Value:
    return data[::-1].hex().upper() or None


def _nothing(_data: bytes, _scale: Decimal) -> Value:
    return None


_DECODERS: dict[Coding, Decoder] = {
    Coding.NONE: _nothing,
    Coding.INTEGER: _signed,
    Coding.REAL: _real,
    Coding.BCD: decode_bcd,
    Coding.NEGATIVE_BCD: _negative_bcd,
    Coding.TEXT: lambda data, _: decode_text(data),
    Coding.BINARY: _hex_digits,
}
_DECODERS_BY_FORM: dict[tuple[Form, Coding], Decoder] = {
    (Form.NATURAL, Coding.INTEGER): _natural,
    (Form.UNSIGNED, Coding.INTEGER): _unsigned,
    (Form.IDENTIFIER, Coding.INTEGER): _unsigned,
    (Form.IDENTIFIER, Coding.BCD): _hex_digits,
    (Form.TIME_POINT, Coding.INTEGER): lambda data, _: decode_time_point(data),
    (Form.TIME_POINT, Coding.REAL): _nothing,
    (Form.TIME_POINT, Coding.BCD): lambda data, _: decode_bcd_time_point(data),
    (Form.TIME_POINT, Coding.NEGATIVE_BCD): _nothing,
}


def decoder_for(coding: Coding, form: Form, *, void: bool) -> Decoder:
    """Return the function that turns such data and a scale into a value."""
    if void:
        return _nothing
    return _DECODERS_BY_FORM.get((form, coding), _DECODERS[coding])
