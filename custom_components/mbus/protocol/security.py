"""The security modes of EN 13757-7. Modes 5 and 7, both AES-128-CBC, are decrypted.

Whole blocks are encrypted, from the end of the header on; records after them are
plain. A right key gives 2F 2F first. Noise often parses as records, so whatever may
be encrypted is refused, never tried.
"""

from hmac import compare_digest
from typing import NamedTuple

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.cmac import CMAC

from .authentication import Authentication
from .errors import EncryptedError, MalformedError, MissingKeyError, WrongKeyError
from .frame import LongFrame
from .header import LONG_DATA, Header
from .key import Key

_STATIC_KEY, _DERIVED_KEY = 5, 7
_BLOCK = 16
_CHECK_BYTES = b"\x2f\x2f"
_RADIO_SEND = b"\x44"  # SND_NR, the C field before a radio frame's address.

# Each mode, with the bits of the configuration field that count what it encrypts.
# Older meters fill the field with a signature, such as FFFF or B627: so a mode above
# 15 is none, and a reserved one must at least announce some blocks.
_ALWAYS, _BYTES, _BLOCKS = 0xFFFF, 0xFF, 0xF0
_MODES = {
    **dict.fromkeys((1, 4, 7, 8, 9, 10, 13, 15), _ALWAYS),
    **dict.fromkeys((2, 3), _BYTES),
    **dict.fromkeys((5, 6, 11, 12, 14), _BLOCKS),
}

_DERIVATION_BITS, _DERIVATION_A = 0x30, 0x10
_FOR_DECRYPTION, _FOR_MAC = b"\x00", b"\x01"
# The low bits of the message control field: 3 to 7 are AES-CMAC, cut to a length.
_CMAC_LENGTHS = {3: 2, 4: 4, 5: 8, 6: 12, 7: 16}


class Message(NamedTuple):
    """A reply with data, taken apart."""

    layer: Authentication | None
    frame: LongFrame
    """The reply within the authentication layer."""
    header: Header
    payload: bytes
    """What follows the configuration field."""

    @property
    def mode(self) -> int:
        """The security mode that the header names."""
        return self.header.configuration >> 8 & 0x1F


def plain_records(message: Message, key: Key | None) -> bytes:
    """Return the bytes of a reply's records, decrypted if need be."""
    configuration, mode = message.header.configuration, message.mode
    if message.layer and message.layer.is_fragment:
        raise EncryptedError("the reply is the first fragment of a secured message")
    if not configuration & _MODES.get(mode, 0):
        return message.payload
    payload = message.payload
    if mode == _DERIVED_KEY and not payload.startswith(_CHECK_BYTES):
        payload = payload[1:]  # The configuration field has a third byte.
        if message.layer and not configuration & _BLOCKS:
            return payload
    try:
        return _decrypt(message, payload, key)
    except EncryptedError, MalformedError:
        # A gateway that decrypts leaves the mode, and the check bytes show in clear.
        if payload.startswith(_CHECK_BYTES):
            return payload
        if _is_relayed(message):
            return message.payload
        raise


def _is_relayed(message: Message) -> bool:
    """Return whether plain records carry the meter's radio frame, which names it in clear.

    A receiver copies that frame's configuration field into its own header.
    """
    if message.frame.ci != LONG_DATA:
        return False
    number, rest = message.frame.data[:4], message.frame.data[4:8]
    return _RADIO_SEND + rest[:2] + number + rest[2:] in message.payload


def _decrypt(message: Message, payload: bytes, key: Key | None) -> bytes:
    encrypted = f"the records are encrypted (security mode {message.mode})"
    if obstacle := _obstacle(message):
        raise EncryptedError(f"{encrypted}, {obstacle}")
    if key is None:
        raise MissingKeyError(f"{encrypted}, and need the meter's key")

    blocks = (message.header.configuration & _BLOCKS) >> 4
    if not 0 < (end := blocks * _BLOCK) <= len(payload):
        raise MalformedError(
            f"the header announces {end} encrypted bytes, and {len(payload)} follow"
        )
    number, rest = message.frame.data[:4], message.frame.data[4:9]
    if message.mode == _STATIC_KEY:
        # Unlike in the header, the maker comes first. The access number fills it up.
        secret, vector = key.secret, rest[:2] + number + rest[2:4] + rest[4:] * 8
    else:
        secret, vector = _derive(key, _FOR_DECRYPTION, message), bytes(_BLOCK)
    decryptor = Cipher(algorithms.AES(secret), modes.CBC(vector)).decryptor()
    plain = decryptor.update(payload[:end]) + decryptor.finalize()
    if not plain.startswith(_CHECK_BYTES):
        raise WrongKeyError(f"{encrypted}, and the key is wrong")
    if message.mode == _DERIVED_KEY and not _is_authentic(message, key):
        raise MalformedError(
            "the key fits, but the reply's MAC does not match its data"
        )
    return plain + payload[end:]


def _obstacle(message: Message) -> str | None:
    """Return why no key would help."""
    layer = message.layer
    if message.mode not in (_STATIC_KEY, _DERIVED_KEY):
        return "and only modes 5 and 7 can be decrypted"
    if message.frame.ci != LONG_DATA:
        return f"and cannot be decrypted behind CI {message.frame.ci:02X}"
    if message.mode == _STATIC_KEY:
        return None
    if not layer or len(layer.counter) != 4:
        return "and the counter that their key is derived from is missing"
    if not message.payload or message.payload[0] & _DERIVATION_BITS != _DERIVATION_A:
        return "with a key derivation that is not known"
    if not layer.control or _CMAC_LENGTHS.get(layer.control[0] & 0x0F) != len(
        layer.mac
    ):
        return "with a kind of MAC that is not known"
    return None


def _cmac(secret: bytes, data: bytes) -> bytes:
    cmac = CMAC(algorithms.AES(secret))
    cmac.update(data)
    return cmac.finalize()


def _derive(key: Key, purpose: bytes, message: Message) -> bytes:
    """Return a key for this message alone, from its counter and the meter's number."""
    assert message.layer
    number = message.frame.data[:4]
    return _cmac(key.secret, purpose + message.layer.counter + number + b"\x07" * 7)


def _is_authentic(message: Message, key: Key) -> bool:
    layer, frame = message.layer, message.frame
    assert layer
    fields = layer.control + layer.key_information + layer.counter + layer.length
    mac = _cmac(
        _derive(key, _FOR_MAC, message), fields + bytes([frame.ci]) + frame.data
    )
    return compare_digest(mac[: len(layer.mac)], layer.mac)
