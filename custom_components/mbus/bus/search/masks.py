"""Selections with wildcards."""

from collections.abc import Iterable
from dataclasses import dataclass

from ...protocol import SecondaryAddress
from ..target import ANY_NUMBER, Selection

EVERYONE = Selection(SecondaryAddress.from_text(ANY_NUMBER))
DECIMAL, LETTERS, HEX = range(10), range(10, 15), range(15)
COMMON_MEDIA = (0x02, 0x03, 0x04, 0x06, 0x07, 0x08, 0x0A, 0x0B, 0x0C, 0x0D, 0x16)


@dataclass(frozen=True, slots=True)
class Field:
    """The bits of a secondary address, from `shift` up, that share a wildcard."""

    shift: int
    wildcard: int
    values: range

    def of(self, address: SecondaryAddress) -> int:
        """Return its value in an address."""
        return _bits(address) >> self.shift & self.wildcard

    def is_open(self, selection: Selection) -> bool:
        """Return whether a selection has a wildcard here."""
        return self.of(selection.mask) == self.wildcard

    def narrow(self, selection: Selection, value: int) -> Selection:
        """Return a selection with this value in place of the wildcard."""
        bits = _bits(selection.mask) ^ (self.of(selection.mask) ^ value) << self.shift
        return Selection(SecondaryAddress(bits.to_bytes(8, "little")), selection.ci)

    def widen(self, selection: Selection) -> Selection:
        """Return a selection with a wildcard here."""
        return self.narrow(selection, self.wildcard)


# Numbers differ most in their last digits; where those agree, mostly in the first.
DIGITS = tuple(Field(4 * place, 0xF, HEX) for place in (0, 1, 2, 7, 3, 6, 5, 4))
MEDIUM, VERSION = Field(56, 0xFF, range(0x40)), Field(48, 0xFF, range(0xFF))
MANUFACTURER = Field(40, 0xFF, range(0x80)), Field(32, 0xFF, range(0xFF))
AFTER_NUMBER = (MEDIUM, VERSION, *MANUFACTURER)


def matching(
    selection: Selection, addresses: Iterable[SecondaryAddress]
) -> list[SecondaryAddress]:
    """Return the addresses that a selection reaches."""
    fields = (each for each in (*DIGITS, *AFTER_NUMBER) if not each.is_open(selection))
    fixed, mask = sum(f.wildcard << f.shift for f in fields), _bits(selection.mask)
    return [each for each in addresses if not (_bits(each) ^ mask) & fixed]


def open_digits(selection: Selection) -> list[Field]:
    """Return the digits that are wildcards, in the order in which to split by them."""
    return [digit for digit in DIGITS if digit.is_open(selection)]


def covers(value: int, other: int) -> bool:
    """Return whether `value` is what the line carries when both are sent at once."""
    return value & other == value


def _bits(address: SecondaryAddress) -> int:
    return int.from_bytes(address.raw, "little")
