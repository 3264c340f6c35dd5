"""Selections with wildcards, and what a collision gives away about its meters."""

from dataclasses import dataclass, replace

from ...protocol import SecondaryAddress
from ..target import ANY_NUMBER, Selection

ANYONE = SecondaryAddress.from_text(ANY_NUMBER)
DECIMAL = range(10)

_HEADER = slice(7, 15)


@dataclass(frozen=True, slots=True)
class Field:
    """A part of the secondary address that has a wildcard of its own."""

    start: int
    """Where it stands in the address's sixteen hex digits."""
    width: int
    values: range

    @property
    def wildcard(self) -> int:
        """The value that matches any."""
        return (1 << 4 * self.width) - 1

    def of(self, address: SecondaryAddress) -> int:
        """Return its value in an address."""
        return int(str(address)[self.start : self.start + self.width], 16)

    def is_open(self, selection: Selection) -> bool:
        """Return whether a selection has a wildcard here."""
        return self.of(selection.mask) == self.wildcard

    def narrow(self, selection: Selection, value: int) -> Selection:
        """Return a selection with this value in place of the wildcard."""
        text, end = str(selection.mask), self.start + self.width
        text = f"{text[: self.start]}{value:0{self.width}X}{text[end:]}"
        return replace(selection, mask=SecondaryAddress.from_text(text))


# Numbers differ most in their last digits; where those agree, mostly in the first.
DIGITS = tuple(Field(start, 1, range(15)) for start in (7, 6, 0, 5, 1, 4, 2, 3))
MEDIUM = Field(14, 2, range(0x40))
MAKER_AND_VERSION = (
    Field(10, 2, range(0x80)),
    Field(8, 2, range(0xFF)),
    Field(12, 2, range(0xFF)),
)
COMMON_MEDIA = (0x02, 0x03, 0x04, 0x06, 0x07, 0x08, 0x0A, 0x0B, 0x0C, 0x0D, 0x16)


def batch_of(address: SecondaryAddress) -> str:
    """Return the digits that meters share which were made together."""
    return address.id[:4]


def covers(value: int, other: int) -> bool:
    """Return whether `value` is what the line carries when both are sent at once."""
    return value & other == value


def overlaid_address(garbled: bytes) -> SecondaryAddress | None:
    """Return the bitwise AND of the addresses in a collision, if its start is intact."""
    if garbled[:1] == garbled[3:4] == b"\x68" and len(garbled) >= _HEADER.stop:
        return SecondaryAddress(garbled[_HEADER])
    return None
