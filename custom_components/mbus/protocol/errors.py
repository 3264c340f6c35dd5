"""Why bytes could not be turned into values."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .frame import LongFrame

_APPLICATION_ERRORS = {
    0x00: "unspecified error",
    0x01: "CI field not implemented",
    0x02: "buffer too long",
    0x03: "too many records",
    0x04: "premature end of record",
    0x05: "more than 10 DIFEs",
    0x06: "more than 10 VIFEs",
    0x08: "too busy to answer",
    0x09: "read too often",
    0x10: "access denied",
    0x11: "command not supported",
    0x12: "parameter missing or wrong",
    0x13: "unknown receiver address",
    0x14: "decryption failed",
    0x15: "encryption method not supported",
    0x16: "signature method not supported",
}
_BUSY = 0x08


class DecodeError(Exception):
    """Base of everything that the decoder raises."""

    frame: LongFrame | None = None
    """The valid frame whose data could not be decoded, for a bug report."""


class MalformedError(DecodeError):
    """The bytes break the standard."""


class UnsupportedError(DecodeError):
    """The bytes may be valid, but the standard does not say how to read them."""


class EncryptedError(DecodeError):
    """The records are encrypted. Only with its two subclasses does a key help."""


class MissingKeyError(EncryptedError):
    """The records can be decrypted, but no key was given."""


class WrongKeyError(EncryptedError):
    """The key that was given is not this meter's."""


class ApplicationError(DecodeError):
    """The meter answered with an error (CI 70) in place of data."""

    def __init__(self, code: int) -> None:
        """Name the error by its code."""
        meaning = _APPLICATION_ERRORS.get(code, "no standard meaning")
        super().__init__(f"the meter reports application error {code}: {meaning}")
        self.code = code

    @property
    def busy(self) -> bool:
        """Whether the same request may succeed in a moment."""
        return self.code == _BUSY
