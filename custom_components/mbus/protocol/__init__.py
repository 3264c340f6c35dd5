"""Wired M-Bus (EN 13757-2 and -3): bytes to values and back, without any I/O."""

from .address import SecondaryAddress
from .coding import Coding, Value
from .commands import Command
from .errors import (
    ApplicationError,
    DecodeError,
    EncryptedError,
    MalformedError,
    UnsupportedError,
)
from .frame import Ack, Frame, LongFrame, ShortFrame, frame_length, parse_frame
from .hextext import parse_hex
from .medium import medium_name
from .quantity import Quantity
from .record import Function, Record, Register, json_value
from .telegram import Telegram, decode, decode_telegram, parse_header
from .units import Unit, convert

__all__ = [
    "Ack",
    "ApplicationError",
    "Coding",
    "Command",
    "DecodeError",
    "EncryptedError",
    "Frame",
    "Function",
    "LongFrame",
    "MalformedError",
    "Quantity",
    "Record",
    "Register",
    "SecondaryAddress",
    "ShortFrame",
    "Telegram",
    "Unit",
    "UnsupportedError",
    "Value",
    "convert",
    "decode",
    "decode_telegram",
    "frame_length",
    "json_value",
    "medium_name",
    "parse_frame",
    "parse_header",
    "parse_hex",
]
