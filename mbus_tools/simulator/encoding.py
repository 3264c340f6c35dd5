"""The codings of EN 13757-3, for writing the records of a simulated meter."""

from datetime import date, datetime, time
import struct

MORE = b"\x1f"
"""Ends the records of a telegram that another one follows."""


def bcd(value: int, size: int) -> bytes:
    """Return type A in `size` bytes. It rolls over; a leading F is the minus sign."""
    digits = f"{abs(value) % 100**size:0{2 * size}d}"
    return bytes.fromhex("F" + digits[1:] if value < 0 else digits)[::-1]


def integer(value: int, size: int) -> bytes:
    """Return type B or C in `size` bytes. It rolls over."""
    return (value % (1 << 8 * size)).to_bytes(size, "little")


def real(value: float) -> bytes:
    """Return type H."""
    return struct.pack("<f", value)


def text(value: str) -> bytes:
    """Return a length byte and the text, last character first."""
    return bytes([len(value)]) + value.encode("latin-1")[::-1]


def type_g(day: date) -> bytes:
    """Return a date."""
    year = day.year % 100
    return bytes([day.day | (year & 7) << 5, day.month | (year >> 3) << 4])


def type_f(moment: datetime) -> bytes:
    """Return a date with hour and minute."""
    return bytes([moment.minute, moment.hour]) + type_g(moment)


def read_type_g(data: bytes) -> date:
    """Return the date that a master sent."""
    year = data[0] >> 5 | (data[1] >> 4) << 3
    return date(2000 + year, data[1] & 0x0F, data[0] & 0x1F)


def read_type_f(data: bytes) -> datetime:
    """Return the date and time that a master sent, without a time zone."""
    day = read_type_g(data[2:])
    return datetime.combine(day, time(data[1] & 0x1F, data[0] & 0x3F))


def dif(
    coding: int,
    *,
    storage: int = 0,
    tariff: int = 0,
    subunit: int = 0,
    function: int = 0,
) -> bytes:
    """Return the DIF for a data field coding, and as many DIFEs as are needed."""
    chain = [coding | function << 4 | (storage & 1) << 6]
    storage >>= 1
    while storage or tariff or subunit:
        chain[-1] |= 0x80
        chain.append(storage & 0x0F | (tariff & 3) << 4 | (subunit & 1) << 6)
        storage, tariff, subunit = storage >> 4, tariff >> 2, subunit >> 1
    return bytes(chain)


def manufacturer_code(letters: str) -> bytes:
    """Return the two bytes that stand for a maker's three letters."""
    first, second, third = (ord(letter) - 64 for letter in letters)
    return integer(first << 10 | second << 5 | third, 2)
