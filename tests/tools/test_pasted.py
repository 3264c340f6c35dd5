"""Frames in whatever people paste."""

import base64
import json
import pprint
import random
import textwrap

import pytest

from custom_components.mbus.protocol import MalformedError
from mbus_tools.cli.pasted import find_frames
from mbus_tools.simulator import long_frame

from .command import ROOT

ACK, REQUEST = b"\xe5", bytes.fromhex("107BFD7816")
LOG = (
    "2026-12-21 10:16:10.068 DEBUG (MainThread) [custom_components.mbus.bus.link]"
    " socket://10.0.0.68:10001 at 2400 baud:"
)


def found(text):
    return [
        str(each) if isinstance(each, MalformedError) else each.to_bytes()
        for _, each in find_frames(text.splitlines(keepends=True))
    ]


def frames(count=25):
    """Yield frames of any length, rich in bytes that look like something else."""
    dice = random.Random(12)
    for _ in range(count):
        likely = dice.choice(
            [bytes(range(256)), b"\0\x10\x16\xe5'\"\\ |", b"0123456789abc"]
        )
        yield long_frame(
            1, 0x72, bytes(dice.choices(likely, k=dice.randrange(12, 120)))
        )


def rows(data, form, width=16):
    return "\n".join(
        form(at, data[at : at + width]) for at in range(0, len(data), width)
    )


def shown(data):
    return "".join(chr(byte) if 32 <= byte < 127 else "." for byte in data)


def halves(row):
    return f"{row[:8].hex(' ')}  {row[8:].hex(' ')}"


def escaped(data, form):
    return "".join(
        chr(byte) if 32 <= byte < 127 and byte not in b'"\\' else form(byte)
        for byte in data
    )


STYLES = {
    "own log": lambda data: f"{LOG} heard {data.hex(' ').upper()}",
    "coloured": lambda data: f"\x1b[0;36m[D][uart_debug:114]: <<< {data.hex(':')}\x1b[0m",
    "dotted with count": lambda data: f"[D][mbus:42]: {data.hex('.')} ({len(data)})",
    "bars": lambda data: f"telegram=|{data[:19].hex()}_{data[19:].hex()}|+12",
    "sentence": lambda data: f"I get `{data.hex()}` from it, and it's a bad one.",
    "comment": lambda data: f"# my meter\n{data.hex(' ')} // 2400 8E1\n\nThanks",
    "fenced": lambda data: f"Hello,\n```\n{data.hex('-')}\n```",
    "node": lambda data: f"<Buffer {data.hex(' ')}>",
    "brackets": lambda data: "".join(f"<{byte:02X}>" for byte in data),
    "no zeros": lambda data: " ".join(f"{byte:X}" for byte in data),
    "hex list": lambda data: str([hex(byte) for byte in data]),
    "decimal": lambda data: f"data = {list(data)}",
    "decimal, spaces": lambda data: "RX: " + " ".join(map(str, data)),
    "decimal, a line each": lambda data: json.dumps(list(data), indent=1),
    "java": lambda data: str([(byte + 128) % 256 - 128 for byte in data]),
    "repr": lambda data: f"It's {data!r}",
    "bytearray": lambda data: repr(bytearray(data)),
    "pprint": lambda data: pprint.pformat(data, width=60),
    "escaped": lambda data: "".join(f"\\x{byte:02x}" for byte in data),
    "base64": lambda data: f"payload: {base64.b64encode(data).decode()}",
    "base64, wrapped": lambda data: base64.encodebytes(data).decode(),
    "csv": lambda data: f'2026-12-21 10:00:00;7;"{data.hex()}";10',
    "wrapped": lambda data: rows(data, lambda _, row: row.hex(" ")),
    "wrapped narrowly": lambda data: rows(data, lambda _, row: row.hex(" ") + "\n", 3),
    "wrapped within bytes": lambda data: textwrap.fill(data.hex(), 37),
    "wrapped log": lambda data: textwrap.fill(f"{LOG} heard {data.hex(' ')}", 72),
    "quoted": lambda data: rows(data, lambda _, row: f"> {row.hex(' ')}"),
    "log in pieces": lambda data: rows(data, lambda _, row: f"{LOG} {row.hex(' ')}", 7),
    "times": lambda data: rows(data, lambda _, row: f"12:00:01.123 {row.hex(' ')}"),
    "arduino": lambda data: rows(data, lambda _, row: f"12:00:01.123 -> {row.hex(' ')}"),
    "c": lambda data: "uint8_t frame[] = {\n"
    + rows(data, lambda _, row: "".join(f"0x{byte:02X}, " for byte in row), 8)
    + "\n};",
    "hexdump": lambda data: rows(
        data, lambda at, row: f"{at:08x}  {halves(row):48}  |{shown(row)}|"
    )
    + f"\n{len(data):08x}",
    "xxd": lambda data: rows(
        data, lambda at, row: f"{at:08x}: {row.hex(' ', -2):39}  {shown(row)}"
    ),
    "od": lambda data: rows(data, lambda at, row: f"{at:07o} {row.hex(' ')}"),
    "wireshark": lambda data: rows(
        data, lambda at, row: f"{at:04x}   {row.hex(' '):47}   {shown(row)}"
    ),
    "tcpdump": lambda data: rows(
        data, lambda at, row: f"\t0x{at:04x}:  {row.hex(' ', -2):39}  {shown(row)}"
    ),
    "plain hexdump": lambda data: rows(
        data + bytes(len(data) % 2),
        lambda at, row: f"{at:07x} " + " ".join(reversed(row[::-1].hex(" ", 2).split())),
    ),
    "dump with bars": lambda data: rows(data, lambda at, row: f"{at:04X} | {row.hex(' '):48}| {shown(row)}"),
    "dump with brackets": lambda data: rows(data, lambda at, row: f"[{at:04X}] {row.hex(' '):50}{shown(row)}"),
    "short offsets": lambda data: rows(data, lambda at, row: f"{at:02X}: {row.hex(' '):50}{shown(row)}"),
    "no offsets": lambda data: rows(data, lambda _, row: f" {row.hex(' '):48} {shown(row)}"),
    "ruler": lambda data: f"{'':10}{bytes(range(16)).hex(' ')}\n" + STYLES["wireshark"](data),
    "line numbers": lambda data: rows(data, lambda at, row: f"{at // 16 + 1:6}\t{row.hex(' ')}"),
    "ser2net": lambda data: rows(data, lambda _, row: f"2026/12/21 10:00:00 term {row.hex(' '):24} |{shown(row)}|", 8),
    "annotated": lambda data: rows(data, lambda at, row: f"{row.hex(' ')}   from {at} on", 5),
    "c with comments": lambda data: rows(data, lambda at, row: "".join(f"0x{byte:02X}, " for byte in row) + f"// {at}", 8),
    "c with suffixes": lambda data: "{" + ", ".join(f"0x{byte:02X}U" for byte in data) + "}",
    "no separators": lambda data: "RX: " + "".join(f"0x{byte:02X}" for byte in data),
    "hashes": lambda data: "".join(f"#{byte:02X}" for byte in data),
    "syslog": lambda data: f"Dec 21 10:16:10 ha hass[68]: #033[36m{LOG} heard {data.hex(' ')}#033[0m",
    "strace": lambda data: f'read(3, "{escaped(data, lambda byte: f"\\{byte:03o}")}", 261) = {len(data)}',
    "esphome string": lambda data: '<<< "' + escaped(data, lambda byte: "\\e" if byte == 27 else f"\\x{byte:02X}") + '"',
    "curled quotes": lambda data: "b“" + escaped(data, "\\x{:02x}".format) + "”",
    "repr in JSON": lambda data: json.dumps({"raw": repr(data)}),
}  # fmt: skip


@pytest.mark.parametrize("style", STYLES)
def test_style(style):
    sent = list(frames(3 if "a line each" in style else 25))
    assert found("\n".join(map(STYLES[style], sent))) == sent


@pytest.mark.parametrize(
    "style", ["own log", "decimal", "repr", "wrapped", "wrapped narrowly", "hexdump"]
)
def test_whole_conversation_as_one_stream(style):
    sent = [each for frame in frames(8) for each in (ACK, REQUEST, frame)]
    assert found(STYLES[style](b"".join(sent))) == sent


@pytest.mark.parametrize("offset", ["{:08x} ", "{:08x}:", "{:07o}", "> {:07d}"])
def test_equal_rows_that_a_dump_leaves_out(offset):
    frame = long_frame(1, 0x78, b"\x0f" * 9 + bytes(64) + b"\xff" * 48)
    lines = [
        f"{offset.format(at)} {frame[at : at + 16].hex(' ')}" if at is not None else "*"
        for at in (0, 16, None, 80, None, 128)
    ]
    assert found("\n".join(lines)) == [frame]
    # Without offsets, nothing says how many rows a star stands for.
    bare = [line[-47:] for line in lines[:-1]] + [frame[128:].hex(" ")]
    assert found("\n".join(bare)) == ["the frame is cut short: 50 of 130 bytes"]


def test_own_debug_log():
    first, second = frames(2)
    spoilt = first[:-2] + bytes([first[-2] ^ 1, 0x16])
    lines = [
        "2026-12-21 10:16:09.000 INFO (MainThread) [homeassistant.setup] Took 10 s",
        f"{LOG} sent {REQUEST.hex(' ')}",
        f"{LOG} heard nothing",
        f"{LOG} heard E5",
        f"{LOG} heard 7F 00 E5",
        f"{LOG} heard {first[:20].hex(' ')}",
        f"{LOG} sent {REQUEST.hex(' ')}",
        f"{LOG} heard {spoilt.hex(' ')}",
        "Traceback (most recent call last):",
        '  File "link.py", line 229, in exchange',
        "The voltage is 229",
        f"{LOG} heard {REQUEST.hex(' ')} {second.hex(' ')}",
    ]
    findings = list(find_frames(lines))
    assert [each.line for each in findings] == [2, 4, 6, 7, 8, 12, 12]
    assert found("\n".join(lines)) == [
        REQUEST,
        ACK,
        f"the frame is cut short: 20 of {len(first)} bytes",
        REQUEST,
        f"the checksum is {spoilt[-2]:02X}, but the bytes add up to {first[-2]:02X}",
        REQUEST,
        second,
    ]


@pytest.mark.parametrize("style", ["own log", "wrapped", "decimal", "xxd", "repr"])
def test_damage_is_reported_and_costs_no_other_frame(style):
    dice = random.Random(5)
    for frame in frames():
        at = dice.randrange(6, len(frame) - 1)
        changed = frame[:at] + bytes([frame[at] ^ 4]) + frame[at + 1 :]
        for damaged in (changed, frame[:at], frame[:at] + frame[at + 1 :]):
            error, good = found(f"{STYLES[style](damaged)}\n{STYLES[style](frame)}")
            assert (type(error), good) == (str, frame)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("68 04 04 68 53 FE 5O 10 B1 16", "'5O' is not hexadecimal"),
        ("68 O4 04 68 53 FE 50 10 B1 16", "'O4' is not hexadecimal"),
        ("RECV: 68 04 05 68 53 FE 50 10 B1 16", "length bytes differ"),
        ("10 7B FD 79 16", "checksum is 79"),
        ("2E44931578563412330333637A2A0020", "starts with E5, 10 or 68"),
        ("Nothing to see here.\nNor here.", "no frame was found"),
    ],
)
def test_cause(text, cause):
    (error,) = found(text)
    assert cause in error


def test_cut_frame_does_not_swallow_the_next_even_if_the_checksum_fits():
    good = long_frame(1, 0x78, b"\x01\x2b\x07")
    # With this one byte before it, the sum is again the good frame's own.
    cut = bytes([0x68, 11, 11, 0x68, -sum(good[:4]) % 256])
    assert found(f"{cut.hex(' ')}\n{good.hex(' ')}")[1:] == [good]


def test_frame_within_a_frame_is_data():
    outer = long_frame(1, 0x78, bytes(9) + long_frame(2, 0x78, b"\x0f" * 7) + REQUEST)
    assert found(outer.hex()) == [outer]


def test_samples_of_other_programs():
    samples = sorted((ROOT.parent / "shared/corpus/pasted").glob("*.txt"))
    if not samples:
        pytest.skip("the collection of pasted logs is absent")
    frame = bytes.fromhex(samples[0].with_name("wrapped.txt").read_text())
    for sample in samples:
        before = [ACK] if sample.stem == "two-on-line" else []
        assert found(sample.read_text()) == [*before, frame], sample.name
