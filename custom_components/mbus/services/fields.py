"""Validators for the actions' fields."""

from collections.abc import Callable
import re
from typing import Any

import probatio

from ..meter.config import LONGEST_INTERVAL_MINUTES
from ..protocol import DecodeError, parse_hex
from ..protocol.frame import MAX_DATA_LENGTH


def _whole_number(value: object) -> int:
    """Take 80, the 80.0 of a number selector, "80" or "0x50"."""
    text = str(value).strip().lower().removesuffix(".0")
    if not re.fullmatch(r"[0-9]{1,9}|0x[0-9a-f]{1,8}", text):
        raise probatio.Invalid("expected a whole number, such as 80 or 0x50")
    return int(text, 16 if text.startswith("0x") else 10)


def between(lowest: int, highest: int) -> Callable[[object], Any]:
    """Return a validator for the whole numbers of a range."""
    return probatio.All(_whole_number, probatio.Range(lowest, highest))


def one_of(numbers: tuple[int, ...]) -> Callable[[object], Any]:
    """Return a validator for these whole numbers."""
    return probatio.All(_whole_number, probatio.In(numbers))


def real_number(value: object) -> float:
    """Take a number, but not the true or false that Python counts as 1 or 0."""
    try:
        return float(str(value))
    except ValueError as error:
        raise probatio.Invalid("expected a number, such as 1250.5") from error


def minutes(value: object) -> float:
    """Take an interval. NaN fails the comparison."""
    if not 0 < (number := real_number(value)) <= LONGEST_INTERVAL_MINUTES:
        raise probatio.Invalid(f"expected up to {LONGEST_INTERVAL_MINUTES} minutes")
    return number


def identification_number(value: object) -> str:
    """Take eight digits."""
    if not re.fullmatch(r"[0-9]{8}", text := str(value)):
        raise probatio.Invalid("expected eight digits, in quotes if the first is 0")
    return text


def hex_data(value: object) -> bytes:
    """Take the data of one frame. What YAML has read as a number has lost its digits."""
    if not isinstance(value, str):
        raise probatio.Invalid("expected hex bytes in quotes")
    try:
        data = parse_hex(value)
    except DecodeError as error:
        raise probatio.Invalid(str(error)) from error
    if len(data) > MAX_DATA_LENGTH:
        raise probatio.Invalid(f"a frame holds at most {MAX_DATA_LENGTH} bytes of data")
    return data
