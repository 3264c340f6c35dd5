"""Frames, addresses and commands, against bytes from the makers' manuals."""

from datetime import date, datetime

import pytest

from custom_components.mbus.protocol import (
    Ack,
    Command,
    LongFrame,
    MalformedError,
    SecondaryAddress,
    ShortFrame,
    commands,
    frame_length,
    parse_frame,
    parse_hex,
)
from custom_components.mbus.protocol.timepoint import encode_date

FRAMES = [
    ("E5", Ack()),
    ("10 5B FE 59 16", ShortFrame(0x5B, 0xFE)),
    ("68 03 03 68 53 01 50 A4 16", LongFrame(0x53, 1, 0x50)),
    (
        "68 06 06 68 53 FE 51 01 7A 05 22 16",
        LongFrame(0x53, 0xFE, 0x51, b"\x01\x7a\x05"),
    ),
]


@pytest.mark.parametrize(("text", "frame"), FRAMES)
def test_both_ways(text, frame):
    raw = bytes.fromhex(text)

    assert parse_frame(raw) == frame
    assert frame.to_bytes() == raw
    assert frame_length(raw[:4]) == frame_length(raw + b"\xe5") == len(raw)


@pytest.mark.parametrize("start", ["", "68", "68 06 06"])
def test_length_needs_more_bytes(start):
    assert frame_length(bytes.fromhex(start)) is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "cut short"),
        ("A5", "not A5"),
        ("68 71 70 68", "length bytes differ"),
        ("68 03 03 69", "second start byte"),
        ("68 02 02 68 08 01 09 16", "no room"),
        ("10 5B FE 59", "4 of 5 bytes"),
        ("10 5B FE 59 16 16", "too long"),
        ("10 5B FE 59 17", "stop byte"),
        ("10 5B FE 58 16", "checksum is 58, but the bytes add up to 59"),
    ],
)
def test_malformed(text, cause):
    with pytest.raises(MalformedError, match=cause):
        parse_frame(bytes.fromhex(text))


@pytest.mark.parametrize(
    "text",
    [
        "105bFE5916",
        "\ufeff10 5B\tFE 59 16\r\n",
        "0x10, 0X5b, 0xfe, 0x59, 0x16,",
        "0x100x5B0xFE0x590x16",
        "$10 $5B $FE $59 $16",
        "10h 5Bh FEH 59h 16h",
        "10:5B:FE:59:16",
        "10-5B-FE-59-16",
        "[0x10,\u00a00x5B, 0xFE, 0x59, 0x16]",
        r'"\x10\x5b\xfe\x59\x16"',
    ],
)
def test_hex_as_pasted(text):
    assert parse_hex(text) == b"\x10\x5b\xfe\x59\x16"


def test_lone_digit_needs_its_prefix():
    assert parse_hex("0x8 8h") == b"\x08\x08"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("10 5 B", "odd number"),
        ("10 5G", "'5G' is not hex"),
        ("１０", "not hex"),
        ("0" * 10_002, "longer"),
    ],
)
def test_text_that_is_not_hex(text, cause):
    with pytest.raises(MalformedError, match=cause):
        parse_hex(text)


def test_secondary_address():
    address = SecondaryAddress(bytes.fromhex("78563412 B434 01 07"))

    assert (address.id, address.manufacturer) == ("12345678", "MET")
    assert (address.version, address.medium) == (1, 7)
    assert SecondaryAddress.from_text(str(address)) == address
    assert address.swapped().raw.hex() == "1234567834b40107"
    assert SecondaryAddress.from_text("1F34FF78").matches(address)
    assert not SecondaryAddress.from_text("1F34FF79").matches(address)
    assert not SecondaryAddress.from_text("FFFFFFFFFFFFFF04").matches(address)


@pytest.mark.parametrize(
    ("command", "ci", "data"),
    [
        (
            commands.set_clock(datetime.fromisoformat("2011-03-22T08:30")),
            0x51,
            "046D 1E087613",
        ),
        (commands.set_primary_address(5), 0x51, "017A 05"),
        (commands.set_identification("12345678"), 0x51, "0C79 78563412"),
        (commands.application_reset(0xC0), 0x50, "C0"),
        (commands.application_reset(), 0x50, ""),
        (commands.set_baud_rate(9600), 0xBD, ""),
    ],
)
def test_command(command, ci, data):
    assert command == Command(ci, bytes.fromhex(data))


@pytest.mark.parametrize(
    "make",
    [
        lambda: commands.set_primary_address(251),
        lambda: commands.set_identification("1234567F"),
        lambda: Command(0x51, bytes(253)),
        lambda: encode_date(date(1999, 12, 31)),
        lambda: SecondaryAddress(bytes(7)),
        lambda: SecondaryAddress.from_text("1234"),
    ],
)
def test_what_cannot_be_sent(make):
    with pytest.raises(ValueError):
        make()
