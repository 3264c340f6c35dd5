"""Meters for the snapshots of device pages: a module for each file of the library.

A module's `METERS` maps the name of a page to a function that makes its meter.
"""

from datetime import date, datetime
from functools import partial
import struct

from mbus_tools.simulator import Meter
from mbus_tools.simulator.encoding import type_f, type_g

NUMBER = "12345678"


def composed(header, *telegrams, status=0):
    """Return what makes a meter with a header such as "SEC 15 02", and these records.

    In the hex of a telegram, # starts a comment. 1F is added where another follows.
    """
    maker, version, medium = header.split()
    pages = [
        bytes.fromhex(" ".join(line.partition("#")[0] for line in each.splitlines()))
        for each in telegrams
    ]
    return partial(
        Meter,
        NUMBER,
        maker,
        int(version, 16),
        int(medium, 16),
        records=[*(page + b"\x1f" for page in pages[:-1]), pages[-1]],
        status=status,
    )


def text(words):
    """Return the hex of a text's length and its letters, the last one first."""
    return f"{len(words):02X} {words.encode('latin-1')[::-1].hex()}"


def number(value, length=4):
    """Return the hex of a signed integer."""
    return value.to_bytes(length, "little", signed=True).hex()


def digits(value, length=4):
    """Return the hex of a BCD number."""
    return bytes.fromhex(f"{value:0{2 * length}}")[::-1].hex()


def real(value):
    """Return the hex of a real."""
    return struct.pack("<f", value).hex()


def day(iso):
    """Return the hex of a date."""
    return type_g(date.fromisoformat(iso)).hex()


def moment(iso):
    """Return the hex of a date and time."""
    return type_f(datetime.fromisoformat(iso)).hex()
