"""Hex as people paste it from manuals, logs and other programs."""

import re

from .errors import MalformedError

MAX_TEXT_LENGTH = 10_000

_SEPARATORS = re.compile(r"[\s,;:\-\[\](){}\"'\ufeff\u200b]+")
_NEXT_PREFIX = re.compile(r"(?=0x|\\x|\$)|(?<=[0-9a-f]h)", re.IGNORECASE)
_GROUP = re.compile(r"(0x|\\x|\$)?([0-9a-f]+)(h)?", re.IGNORECASE | re.ASCII)


def parse_hex(text: str) -> bytes:
    """Return the bytes, with any separators, 0x or $ prefixes and h suffixes."""
    if len(text) > MAX_TEXT_LENGTH:
        raise MalformedError(f"the text is longer than {MAX_TEXT_LENGTH} characters")
    return b"".join(
        _parse_group(group)
        for word in _SEPARATORS.split(text)
        for group in _NEXT_PREFIX.split(word)
        if group
    )


def _parse_group(group: str) -> bytes:
    shown = repr(group if len(group) <= 20 else f"{group[:20]}…")
    if not (match := _GROUP.fullmatch(group)):
        raise MalformedError(f"{shown} is not hexadecimal")
    prefix, digits, suffix = match.groups()
    # Only a prefix or suffix shows that a lone digit is a whole byte.
    if len(digits) == 1 and (prefix or suffix):
        digits = f"0{digits}"
    if len(digits) % 2:
        raise MalformedError(f"{shown} has an odd number of hex digits")
    return bytes.fromhex(digits)
