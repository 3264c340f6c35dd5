"""A meter that encrypts its records."""

from typing import Any, override

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.cmac import CMAC

from .frames import long_frame
from .meter import CI_VARIABLE_DATA, Meter

CI_AUTHENTICATION = 0x90


def _encrypted(key: bytes, vector: bytes, plain: bytes) -> bytes:
    return Cipher(algorithms.AES128(key), modes.CBC(vector)).encryptor().update(plain)


def _signed(key: bytes, *parts: bytes) -> bytes:
    signer = CMAC(algorithms.AES128(key))
    for part in parts:
        signer.update(part)
    return signer.finalize()


class EncryptingMeter(Meter):
    """Uses security mode 7 behind CI 90, or else the cipher of mode 5 under any number."""

    def __init__(self, *args: Any, key: bytes, mode: int = 5, **options: Any) -> None:
        """Make a meter with a key of 16 bytes."""
        super().__init__(*args, **options)
        self.key = key
        self.mode = mode
        self.counter = 0
        """Mode 7 numbers its messages."""
        self.plain_records = b""
        """What follows the encrypted blocks."""

    @override
    def frame(self, records: bytes) -> bytes:
        blocks = (len(records) + 17) // 16
        plain = (b"\x2f\x2f" + records).ljust(16 * blocks, b"\x2f")
        who, access = self.identification(), bytes([self.access_number])
        self.access_number = (self.access_number + 1) % 256
        header = who + access + bytes([self.status, blocks << 4, self.mode])
        if self.mode == 7:
            return self._authenticated(header, plain)
        vector = who[4:6] + who[0:4] + who[6:8] + 8 * access
        data = header + _encrypted(self.key, vector, plain) + self.plain_records
        return long_frame(self.primary, CI_VARIABLE_DATA, data)

    def _authenticated(self, header: bytes, plain: bytes) -> bytes:
        self.counter += 1
        counter = self.counter.to_bytes(4, "little")
        cipher_key, mac_key = (
            _signed(self.key, bytes([use]), counter, header[:4], bytes([7] * 7))
            for use in (0, 1)
        )
        secret = _encrypted(cipher_key, bytes(16), plain)
        reply = bytes([CI_VARIABLE_DATA, *header, 0x10]) + secret + self.plain_records
        mac = _signed(mac_key, b"\x25", counter, reply)[:8]
        layer = bytes.fromhex("0F 002C 25") + counter + mac
        return long_frame(self.primary, CI_AUTHENTICATION, layer + reply)
