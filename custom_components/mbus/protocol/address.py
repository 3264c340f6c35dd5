"""Primary and secondary addresses."""

from dataclasses import dataclass
from typing import Self, override

MAX_PRIMARY_ADDRESS = 250
SELECTED_ADDRESS = 0xFD

_ANY_MANUFACTURER = b"\xff\xff"
_ANY = 0xFF


@dataclass(frozen=True, slots=True, order=True)
class SecondaryAddress:
    """A meter's identity, or with F digits and FF bytes a mask for many.

    It keeps the eight bytes, least significant first as in CI 52 and 72, because
    real meters send hex digits and maker codes that no letters can spell.
    """

    raw: bytes

    def __post_init__(self) -> None:
        """Refuse anything but eight bytes."""
        if len(self.raw) != 8:
            raise ValueError(f"a secondary address has 8 bytes, not {len(self.raw)}")

    @classmethod
    def from_text(cls, text: str) -> Self:
        """Parse 16 hex digits as `str` gives them, or a number with any maker."""
        if len(text) not in (8, 16):
            raise ValueError("a secondary address has 8 or 16 hex digits")
        raw = bytes.fromhex(text.ljust(16, "F"))
        return cls(raw[3::-1] + raw[4:])

    @override
    def __str__(self) -> str:
        """Return the number, then the other four bytes as they are sent."""
        return self.id + self.raw[4:].hex().upper()

    @property
    def id(self) -> str:
        """The eight-character identification number."""
        return self.raw[3::-1].hex().upper()

    @property
    def manufacturer(self) -> str | None:
        """The maker's three letters. The fixed data structure has none."""
        if self.raw[4:6] == _ANY_MANUFACTURER:
            return None
        code = int.from_bytes(self.raw[4:6], "little")
        return "".join(chr(64 + (code >> shift & 0x1F)) for shift in (10, 5, 0))

    @property
    def version(self) -> int:
        """The maker's number for the model."""
        return self.raw[6]

    @property
    def medium(self) -> int:
        """The device type code."""
        return self.raw[7]

    def with_id(self, number: str) -> Self:
        """Return the same address with another identification number."""
        return self.from_text(number + str(self)[8:])

    def swapped(self) -> Self:
        """Return the bytes in the other order, as in CI 56 and 76."""
        return type(self)(self.raw[3::-1] + self.raw[5:3:-1] + self.raw[6:])

    def matches(self, address: SecondaryAddress) -> bool:
        """Whether this mask selects the address."""
        return all(
            mine in ("F", theirs)
            for mine, theirs in zip(self.id, address.id, strict=True)
        ) and all(
            mine in (_ANY, theirs)
            for mine, theirs in zip(self.raw[4:], address.raw[4:], strict=True)
        )
