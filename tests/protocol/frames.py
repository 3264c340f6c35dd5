"""Frames built without the code under test."""

from custom_components.mbus.protocol import decode

HEADER = "78563412 2423 01 04 2A 00 0000"


def long_frame(data, *, ci=0x72, control=0x08, address=1):
    """Wrap hex data in a long frame."""
    body = bytes([control, address, ci]) + bytes.fromhex(data)
    return bytes([0x68, len(body), len(body), 0x68, *body, sum(body) % 256, 0x16])


def records(data):
    """Decode hex records under a plain header."""
    return [record.as_dict() for record in decode(long_frame(HEADER + data)).records]
