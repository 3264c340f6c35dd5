"""Wired M-Bus (EN 13757-2 and -3): bytes to values and back, without any I/O."""

from .address import SecondaryAddress
from .coding import Coding, Value
from .commands import Command
from .compact import DatedValue, expand_profile
from .errors import (
    ApplicationError,
    DecodeError,
    EncryptedError,
    MalformedError,
    MissingKeyError,
    UnsupportedError,
    WrongKeyError,
)
from .frame import Ack, Frame, LongFrame, ShortFrame, frame_length, parse_frame
from .header import parse_header
from .hextext import parse_hex
from .key import Key
from .medium import medium_name
from .quantity import Quantity
from .record import Function, Record, Register, json_value
from .telegram import ReplyFormat, Telegram, decode, decode_telegram, reply_format
from .units import Unit, convert

__all__ = [
    "Ack",
    "ApplicationError",
    "Coding",
    "Command",
    "DatedValue",
    "DecodeError",
    "EncryptedError",
    "Frame",
    "Function",
    "Key",
    "LongFrame",
    "MalformedError",
    "MissingKeyError",
    "Quantity",
    "Record",
    "Register",
    "ReplyFormat",
    "SecondaryAddress",
    "ShortFrame",
    "Telegram",
    "Unit",
    "UnsupportedError",
    "Value",
    "WrongKeyError",
    "convert",
    "decode",
    "decode_telegram",
    "expand_profile",
    "frame_length",
    "json_value",
    "medium_name",
    "parse_frame",
    "parse_header",
    "parse_hex",
    "reply_format",
]
