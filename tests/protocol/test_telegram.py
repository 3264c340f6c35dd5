"""Headers by their CI field, and that no bytes can break the decoder."""

from contextlib import suppress
import json

from hypothesis import given, settings, strategies as st
import pytest

from custom_components.mbus.models import PROFILES
from custom_components.mbus.protocol import (
    ApplicationError,
    DecodeError,
    EncryptedError,
    MalformedError,
    UnsupportedError,
    decode,
    parse_frame,
    parse_hex,
)
from custom_components.mbus.protocol.redaction import redact

from .frames import HEADER, long_frame

SEEDED = settings(derandomize=True, max_examples=400, deadline=None, database=None)


def summary(data, ci):
    telegram = decode(long_frame(data, ci=ci)).as_dict()
    values = [
        (each["value"], each["unit"], each["storage"]) for each in telegram["records"]
    ]
    header = [
        telegram[key] for key in ("id", "manufacturer", "version", "medium", "status")
    ]
    return header, values


@pytest.mark.parametrize(
    ("ci", "data", "header", "values"),
    [
        (0x72, "78563412 2423 01 04 2A 10 0000 0A5A 1306", ["12345678", "HYD", 1, 4, 16], [(61.3, "°C", 0)]),
        (0x76, "12345678 2324 01 04 2A 10 0000 0A5A 0613", ["12345678", "HYD", 1, 4, 16], [(61.3, "°C", 0)]),
        (0x76, "12345678 2324 01 04 2A 00 0000 026C 3C1F 0D7C024142 024344", ["12345678", "HYD", 1, 4, 0], [("2024-12-31", None, 0), ("CD", "AB", 0)]),
        (0x78, "0A5A 1306", [None] * 5, [(61.3, "°C", 0)]),
        (0x7A, "2A 04 0000 0A5A 1306", [None] * 4 + [4], [(61.3, "°C", 0)]),
        # Water in litres, and the same at the last fixed date.
        (0x73, "78563412 0A 00 E97E 01000000 35010000", ["12345678", None, None, 7, 0], [(0.001, "m³", 0), (0.135, "m³", 1)]),
        # The same, with a filler.
        (0x73, "78563412 0A 00 E97E 01000000 35010000 2F", ["12345678", None, None, 7, 0], [(0.001, "m³", 0), (0.135, "m³", 1)]),
        # Heat in binary kWh and litres, both stored.
        (0x73, "78563412 0A 03 0569 00010000 10000000", ["12345678", None, None, 4, 3], [(256, "kWh", 1), (0.016, "m³", 1)]),
        # Medium B is heat with the most significant byte first; unit 3A is reserved.
        (0x73, "78563412 0A 00 C5BA 00001234 00000007", ["12345678", None, None, 4, 0], [(1234, "kWh", 0), (7, None, 0)]),
    ],
)  # fmt: skip
def test_header(ci, data, header, values):
    assert summary(data, ci) == (header, values)


@pytest.mark.parametrize(
    ("data", "more", "block"),
    [
        ("012B1F", False, ""),
        ("012B07 1F", True, ""),
        ("0F 012B1F", False, "012B1F"),
        ("1F 2F00", True, "2F00"),
    ],
)
def test_manufacturer_block(data, more, block):
    telegram = decode(long_frame(HEADER + data)).as_dict()

    assert (telegram["more"], telegram["manufacturer_data"]) == (more, block)


@pytest.mark.parametrize(
    ("signature", "data"), [("27B6", ""), ("FFFF", ""), ("0005", ""), ("1005", "2F2F")]
)
def test_signature_that_does_not_encrypt(signature, data):
    assert summary(HEADER[:-4] + signature + data + "012B07", 0x72)[1] == [(7, "W", 0)]


@pytest.mark.parametrize(
    ("ci", "data", "error", "cause"),
    [
        (0x72, HEADER[:-4] + "1005" + "012B07" * 6, EncryptedError, "mode 5"),
        (0x7A, "2A 00 1002" + "012B07" * 6, EncryptedError, "mode 2"),
        (0x70, "09", ApplicationError, "read too often"),
        (0x70, "", ApplicationError, "unspecified"),
        (0x6F, HEADER + "08", ApplicationError, "too busy"),
        (0x72, "78563412", MalformedError, "header is cut short"),
        (0x73, "78563412", MalformedError, "16 bytes"),
        (0xB7, "00", UnsupportedError, "CI B7"),
    ],
)
def test_refused(ci, data, error, cause):
    with pytest.raises(error, match=cause):
        decode(long_frame(data, ci=ci))


def test_short_frame_has_no_data():
    with pytest.raises(UnsupportedError):
        decode(b"\xe5")


# Purely random bytes seldom get past the first record.
LIKELY = st.sampled_from(
    bytes.fromhex("000102040c0d0506137c7d7f84fbfcfdff6d6c3dc2e82f")
)
PAYLOADS = st.lists(LIKELY | st.integers(0, 255), max_size=240).map(bytes)


@SEEDED
@given(st.binary(max_size=300), st.text(max_size=40))
def test_any_bytes_or_text_raise_only_our_error(raw, text):
    with suppress(DecodeError):
        assert parse_frame(raw).to_bytes() == raw
    with suppress(DecodeError):
        assert len(parse_hex(text)) <= len(text)


@SEEDED
@given(st.sampled_from([0x70, 0x72, 0x73, 0x76, 0x78, 0x7A]), PAYLOADS)
def test_any_payload_decodes_or_raises_our_error(ci, payload):
    raw = long_frame(("" if ci == 0x78 else HEADER) + payload.hex(), ci=ci)

    assert len(redact(parse_frame(raw), "90000001").to_bytes()) == len(raw)
    with suppress(DecodeError):
        telegram = decode(raw)
        assert len(telegram.records) <= len(raw) // 2
        json.dumps(telegram.as_dict(), allow_nan=False)


@st.composite
def whole_records(draw):
    """Return a record whose length is right, whatever it means."""
    field, length = draw(
        st.sampled_from([(0, 0), (1, 1), (2, 2), (4, 4), (5, 4), (6, 6), (12, 4)])
    )
    dif = bytes([draw(st.integers(0, 7)) << 4 | field])
    chain = draw(st.lists(st.integers(0, 127), min_size=1, max_size=3))
    chain = [*draw(st.sampled_from([[], [0x7B], [0x7D], [0x7F]])), *chain]
    chain[0] = 0x6D if chain[0] == 0x7C else chain[0]
    vib = bytes([*(code | 0x80 for code in chain[:-1]), chain[-1]])
    return dif + vib + draw(st.binary(min_size=length, max_size=length))


@SEEDED
@given(st.lists(whole_records(), max_size=12))
def test_no_record_costs_its_neighbours_or_breaks_a_profile(parts):
    telegram = decode(long_frame(HEADER + b"".join(parts).hex()))

    assert [each.header.raw + each.data for each in telegram.records] == parts
    for kind in PROFILES.values():
        profile = kind(telegram.address)
        assert all(
            key == each.key for key, each in profile.readings([telegram]).items()
        )
        assert all(profile.active_faults([telegram], frozenset()))
        profile.versions([telegram])
