"""What must hold for any input. A target raises if it does not."""

from collections.abc import Callable
from contextlib import suppress
import json
from typing import NamedTuple

from custom_components.mbus.bus.port_text import clean_port
from custom_components.mbus.protocol import (
    DecodeError,
    Key,
    LongFrame,
    MalformedError,
    decode,
    decode_telegram,
    frame_length,
    parse_frame,
    parse_hex,
)
from custom_components.mbus.protocol.frame import MAX_DATA_LENGTH, Control
from custom_components.mbus.protocol.redaction import redact, without_keys

from ..cli.pasted import find_frames
from ..simulator import EncryptingMeter

KEY = Key(bytes(range(16)))
# A storage's date and volume, then the header of a compact profile of that volume.
_PROFILE_START = bytes.fromhex("84046D00204111 840413E8030000 8D0493")


def check_frame(data: bytes) -> None:
    """Bytes are refused, or are a frame that is written back the same."""
    with suppress(DecodeError):
        assert parse_frame(data).to_bytes() == data
        assert frame_length(data) == len(data)
        decode(data)


def check_records(data: bytes) -> None:
    """A CI field and user data are refused, or give records that are valid JSON."""
    if not data:
        return
    # The frame is built here, or hardly any input would get past its checksum.
    frame = LongFrame(Control.RSP_UD, 0, data[0], data[1:][:MAX_DATA_LENGTH])
    assert len(redact(frame, "90000001").data) == len(frame.data)
    with suppress(DecodeError):
        telegram = decode(frame.to_bytes(), KEY)
        json.dumps(telegram.as_dict(), allow_nan=False, ensure_ascii=False).encode()
        assert sum(len(record.data) for record in telegram.records) <= len(frame.data)
        assert decode_telegram(telegram.frame).records == telegram.records
        assert len(without_keys(telegram).records) == len(telegram.records)


def check_compact(data: bytes) -> None:
    """The same holds for a compact profile's VIFE and data."""
    body = data[1:180]
    check_records(b"\x78" + _PROFILE_START + data[:1] + bytes([len(body)]) + body)


def _encrypted(reply: bytes) -> bytes:
    """Return a reply's CI field and data in mode 5 or 7, which its length decides."""
    mode = 5 + 2 * (len(reply) % 2)
    meter = EncryptingMeter("12345678", key=KEY.secret, mode=mode)
    # Whole records would not always fit, and the maker's block has no structure.
    return meter.frame(b"\x01\x2b\x07\x0f" + reply[19:-2][:100])[6:-2]


def check_pasted(data: bytes) -> None:
    """Any text gives findings in order, and never hides a frame on the next line."""
    frame = LongFrame(Control.RSP_UD, 1, 0x78, b"\x01\x2b\x07")
    lines = [*data.decode(errors="replace").split("\n"), frame.to_bytes().hex(" ")]
    findings = list(find_frames(lines))
    numbers = [finding.line for finding in findings]
    assert numbers == sorted(numbers)
    assert (len(lines), frame) in findings
    for _, content in findings:
        assert isinstance(content, MalformedError) or parse_frame(content.to_bytes())


def check_port(data: bytes) -> None:
    """Cleaning a port adds nothing but a scheme."""
    text = data.decode(errors="replace")
    assert len(clean_port(text)) <= len("socket://" + text.lower())


def check_hex(data: bytes) -> None:
    """Text is refused, or gives at most a byte for every two characters."""
    text = data.decode(errors="replace")
    with suppress(DecodeError):
        assert 2 * len(parse_hex(text)) <= len(text)


class Target(NamedTuple):
    """A check, and how a meter's reply becomes a first input for it."""

    check: Callable[[bytes], None]
    seed: Callable[[bytes], bytes]


TARGETS = {
    "records": Target(check_records, lambda reply: reply[6:-2]),
    "encrypted": Target(check_records, _encrypted),
    "compact": Target(check_compact, lambda reply: b"\x1f\x61\xfe" + reply[19:-2]),
    "pasted": Target(
        check_pasted, lambda reply: b"RX: " + reply[:40].hex(" ").encode()
    ),
    "port": Target(check_port, lambda reply: b"socket://127.0.0.1:%d" % len(reply)),
    "frame": Target(check_frame, lambda reply: reply),
    "hex": Target(check_hex, lambda reply: reply.hex(" ").encode()),
}
