"""A meter's AES key."""

from dataclasses import dataclass, field
from typing import Self

from .errors import MalformedError
from .hextext import parse_hex

KEY_LENGTH = 16


@dataclass(frozen=True, slots=True)
class Key:
    """Sixteen bytes that stay out of every repr, and so out of logs and errors."""

    secret: bytes = field(repr=False)

    def __post_init__(self) -> None:
        """Refuse anything but AES-128."""
        if len(self.secret) != KEY_LENGTH:
            raise ValueError(f"a key has 32 hex digits, not {2 * len(self.secret)}")

    @classmethod
    def from_text(cls, text: str) -> Self:
        """Parse hex in any grouping. The error does not repeat the text."""
        try:
            return cls(parse_hex(text))
        except MalformedError:
            raise ValueError("a key has 32 hex digits: 0 to 9 and A to F") from None
