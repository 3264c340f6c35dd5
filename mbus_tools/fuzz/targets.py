"""What must hold for any input. A target raises if it does not."""

from collections.abc import Callable
from contextlib import suppress
import json
from typing import NamedTuple

from custom_components.mbus.protocol import (
    DecodeError,
    LongFrame,
    decode,
    frame_length,
    parse_frame,
    parse_hex,
)
from custom_components.mbus.protocol.frame import MAX_DATA_LENGTH, Control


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
    with suppress(DecodeError):
        telegram = decode(frame.to_bytes())
        json.dumps(telegram.as_dict(), allow_nan=False, ensure_ascii=False).encode()
        assert sum(len(record.data) for record in telegram.records) <= len(frame.data)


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
    "frame": Target(check_frame, lambda reply: reply),
    "hex": Target(check_hex, lambda reply: reply.hex(" ").encode()),
}
