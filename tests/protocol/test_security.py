"""Encrypted replies. The frames are the examples of OMS annex N and CEN/TR 17167."""

from dataclasses import replace
import random

import pytest

from custom_components.mbus.protocol import (
    DecodeError,
    EncryptedError,
    Key,
    MalformedError,
    MissingKeyError,
    WrongKeyError,
    decode,
    decode_telegram,
    parse_frame,
    parse_header,
    reply_format,
)
from custom_components.mbus.protocol.redaction import redact
from mbus_tools.simulator import EncryptingMeter

from .frames import HEADER, long_frame

KEY = Key(bytes(range(16)))
RADIO_KEY = Key.from_text("0102030405060708090A0B0C0D0E0F11")
PARTLY = bytes.fromhex(
    "682C2C6808FD7288776655934455080004100500DFE2A782146D1513581CD2F83F39040CFD1078563412"
    "0C78443322112616"
)
MODE_5 = bytes.fromhex(
    "682F2F6808FD7278563412931533032A0020255923C95AAA26D1B2E7493B013EC4A6F6D3529B520EDFF0"
    "EA6DEFC99D6D69EBF32316"
)
MODE_7 = bytes.fromhex(
    "6841416808FD900F002C25B30A0000AF5D74DF73A600D972785634129315330375002007109058475F4B"
    "C91DF878B80A1B0F98B629024AAC727942BFC549233C0140829B93E716"
)
GAS = "0C1427048502 046D32371F15 02FD170000"
GAS_VALUES = [28504.27, "2008-05-31T23:50", 0]
LAYER = "0F 002C 25 B30A0000 AF5D74DF73A600D9"
EXAMPLES = [
    (PARTLY, KEY, [1234, "2007-04-30", 23456, "12345678", "11223344"]),
    (MODE_5, RADIO_KEY, GAS_VALUES),
    (MODE_7, KEY, GAS_VALUES),
]
IDS = ["partly", "mode 5", "mode 7"]


def values(telegram):
    return [record["value"] for record in telegram.as_dict()["records"]]


@pytest.mark.parametrize(("raw", "key", "expected"), EXAMPLES, ids=IDS)
def test_example(raw, key, expected):
    frame = parse_frame(raw)
    telegram = decode_telegram(frame, key)

    assert values(telegram) == expected
    assert decode_telegram(telegram.frame) == telegram
    assert parse_header(frame).address == telegram.address
    assert reply_format(frame) == "encrypted"
    with pytest.raises(MissingKeyError, match="need the meter's key"):
        decode(raw)
    with pytest.raises(WrongKeyError, match="the key is wrong"):
        decode(raw, Key(bytes(16)))


def test_simulator_sends_the_examples():
    """It knows no synchronous bit, which the example of mode 5 has set."""
    options = {"records": bytes.fromhex(GAS), "primary": 0xFD}
    five = EncryptingMeter("12345678", "ELS", 0x33, 3, key=RADIO_KEY.secret, **options)
    five.access_number = 0x2A
    assert five.respond()[19:-2] == MODE_5[19:-2]
    seven = EncryptingMeter(
        "12345678", "ELS", 0x33, 3, key=KEY.secret, mode=7, **options
    )
    seven.access_number, seven.counter = 0x75, 0x0AB2
    assert seven.respond() == MODE_7


def test_mode_7_gives_no_value_that_was_changed_on_the_way():
    meter = EncryptingMeter(
        "12345678", key=KEY.secret, mode=7, records=bytes.fromhex(GAS)
    )
    meter.plain_records = bytes.fromhex("012B07")
    frame = parse_frame(meter.respond())
    assert values(decode_telegram(frame, KEY)) == [*GAS_VALUES, 7]
    with pytest.raises(MalformedError, match="MAC"):
        decode_telegram(replace(frame, data=frame.data[:-1] + b"\x08"), KEY)


@pytest.mark.parametrize("mode", range(1, 16))
def test_noise_is_never_taken_for_records(mode):
    noise = random.Random(mode)
    for _ in range(50):
        raw = long_frame(f"{HEADER[:-4]} 20{mode:02X}" + noise.randbytes(33).hex())
        for key in (None, KEY):
            with pytest.raises(EncryptedError, match=f"mode {mode}"):
                decode(raw, key)


@pytest.mark.parametrize(
    ("ci", "data", "cause"),
    [
        (0x72, HEADER[:-4] + "100F", "only modes 5 and 7"),
        (0x7A, "2A 00 1005", "behind CI 7A"),
        (0x72, HEADER[:-4] + "1007 10", "counter"),
        (0x90, f"{LAYER} 72 {HEADER[:-4]} 1007 20", "derivation"),
        (0x90, f"{LAYER.replace('25', '28')} 72 {HEADER[:-4]} 1007 10", "kind of MAC"),
        (0x90, f"02 0140 72 {HEADER}", "first fragment"),
        (0x90, "02 0200", "later fragment"),
        (0x90, "7F", "not known"),
        (0x90, f"{LAYER} 90 {LAYER} 72 {HEADER}", "twice"),
    ],
)
def test_where_no_key_helps(ci, data, cause):
    with pytest.raises(EncryptedError, match=cause) as caught:
        decode(long_frame(data + "AA" * 16, ci=ci), KEY)
    assert type(caught.value) is EncryptedError


def test_fewer_blocks_than_announced():
    with pytest.raises(MalformedError, match="32 encrypted bytes, and 16 follow"):
        decode(long_frame(HEADER[:-4] + "2005" + "AA" * 16), KEY)


@pytest.mark.parametrize("key", [None, KEY])
@pytest.mark.parametrize(
    ("ci", "data"),
    [
        (0x72, HEADER),
        (0x72, HEADER[:-4] + "2005 2F2F"),
        (0x72, HEADER[:-4] + "2007 2F2F"),
        (0x72, HEADER[:-4] + "2007 10 2F2F"),
        (0x90, f"{LAYER} 72 {HEADER[:-4]} 2007 10 2F2F"),
        (0x90, f"{LAYER} 72 {HEADER[:-4]} 0007 10"),
        (0x90, f"{LAYER} 72 {HEADER}"),
    ],
)
def test_plain_records_with_or_without_a_key(ci, data, key):
    raw = long_frame(data + GAS + "2F" * 13, ci=ci)
    assert values(decode(raw, key)) == GAS_VALUES
    assert reply_format(parse_frame(raw)) == "plain"


@pytest.mark.parametrize("key", [None, KEY])
@pytest.mark.parametrize("configuration", ["2005", "20A5"])
def test_receiver_that_copies_the_mode_of_the_frame_it_relays(configuration, key):
    def reply(number):
        radio = f"2E 44 2423 {number} 01 04 7A 2A 00 2005 {'C3' * 32}"
        return long_frame(f"{HEADER[:-4]} {configuration} 01 FD 71 B0 0F {radio}")

    assert [each.value for each in decode(reply("78563412"), key).records] == [-80]
    with pytest.raises(EncryptedError):
        decode(reply("79563412"), key)


@pytest.mark.parametrize(
    ("ci", "data", "expected"),
    [
        (0xB7, "00", "unknown"),
        (0x72, HEADER + "0413", "unknown"),
        (0x70, "08", "plain"),
    ],
)
def test_reply_format(ci, data, expected):
    assert reply_format(parse_frame(long_frame(data, ci=ci))) == expected


def test_redaction_finds_the_number_behind_ci_90():
    frame = redact(parse_frame(MODE_7), "90000001")
    assert parse_header(frame).address.id == "90000001"
    assert frame.data[:16] == bytes.fromhex(LAYER)


@pytest.mark.parametrize(
    "text",
    [
        "000102030405060708090a0b0c0d0e0f\n",
        "0x000102030405060708090A0B0C0D0E0F",
        " 0001 0203 0405 0607 0809 0A0B 0C0D 0E0F",
        "00:01:02:03:04:05:06:07:08:09:0A:0B:0C:0D:0E:0F",
    ],
)
def test_key_as_typed(text):
    assert Key.from_text(text) == KEY
    assert repr(KEY) == "Key()"


@pytest.mark.parametrize(
    "text", ["", "C0FFEE", "C0FFEE" * 5 + "1", "C0FFEE" * 5 + "1O"]
)
def test_bad_key_is_not_repeated(text):
    with pytest.raises(ValueError, match="32 hex digits") as caught:
        Key.from_text(text)
    assert "C0FFEE" not in str(caught.value)
    assert not isinstance(caught.value, DecodeError)
