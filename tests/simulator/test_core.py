"""The simulator's meter, line and codings, against bytes worked out from the standard."""

import asyncio
from datetime import date, datetime

import pytest

from mbus_tools.simulator import ACK, Line, Meter, ReplayMeter, Request, encoding
from mbus_tools.simulator.families.generic import (
    ElectricityMeter,
    GasMeter,
    HeatMeter,
    WaterMeter,
)
from mbus_tools.simulator.line import Settings
from tests.virtual_time import virtual_time

h = bytes.fromhex
FRAME = h("68 11 11 68 08 05 72 78563412 2440 01 07 00 00 0000 AABB 64 16")


def sample(**options):
    return Meter(
        "12345678", "PAD", 1, 7, **{"primary": 5, "records": h("AABB")} | options
    )


@pytest.mark.parametrize(
    ("coded", "expected"),
    [
        (encoding.bcd(1234, 3), "341200"),
        (encoding.bcd(-99, 4), "990000F0"),
        (encoding.bcd(10001, 2), "0100"),
        (encoding.integer(-2, 2), "FEFF"),
        (encoding.real(1.0), "0000803F"),
        (encoding.text("ab"), "026261"),
        (encoding.type_g(date(2011, 12, 31)), "7F1C"),
        (encoding.type_f(datetime.fromisoformat("2011-03-22 08:30")), "1E087613"),
        (encoding.dif(0x0C, storage=3, tariff=1), "CC11"),
        (encoding.dif(0x04, subunit=2, function=1), "948040"),
    ],
)
def test_codings(coded, expected):
    assert coded == h(expected)


def test_reply_to_a_data_request():
    assert sample().hear(Request(0x7B, 5)) == FRAME
    assert sample().hear(Request(0x7B, 6)) is None
    assert sample().hear(Request(0x7B, 0xFF)) is None


@pytest.mark.parametrize(
    ("mask", "reply"),
    [
        ("78563412 2440 01 07", ACK),
        ("F8FFFF1F FFFF FF 07", ACK),
        ("F9FFFFFF FFFF FF FF", None),
        ("78563412 2440 0F 07", None),
    ],
)
def test_selection(mask, reply):
    meter = sample()
    meter.selected = True
    assert meter.hear(Request(0x53, 0xFD, 0x52, h(mask))) == reply
    assert meter.hear(Request(0x7B, 0xFD)) == (reply and FRAME)


def test_unchanged_fcb_repeats_and_a_reset_starts_over():
    meter = sample(records=[b"a", b"b", b"c"])
    replies = [meter.hear(Request(c, 5)) for c in (0x7B, 0x7B, 0x5B, 0x40, 0x7B)]
    assert [reply[19:-2] for reply in replies] == [b"a", b"a", b"b", b"", b"a"]
    assert len(meter.data_requests) == 4


def test_standard_commands_and_the_clock(freezer):
    meter = sample()
    for record in ("046D 1E087613", "046D 00000000", "0C79 21436587", "017A 09"):
        assert meter.hear(Request(0x43, 5, 0x51, h(record))) == ACK
    meter.hear(Request(0x53, 9, 0xBD))
    freezer.tick(60)
    assert (meter.number, meter.baudrates) == ("87654321", {9600})
    assert meter.now().isoformat() == "2011-03-22T08:31:00"


def test_replay_is_byte_for_byte():
    meter = ReplayMeter(FRAME)
    assert meter.hear(Request(0x53, 0xFD, 0x52, FRAME[7:15])) == ACK
    assert [meter.hear(Request(c, 5)) for c in (0x7B, 0x5B)] == [FRAME, FRAME]


@pytest.mark.parametrize("kind", [HeatMeter, WaterMeter, GasMeter, ElectricityMeter])
def test_plain_meters_count(freezer, kind):
    meter = kind("12345678")
    before = meter.telegrams()[0][2:6]
    freezer.tick(3600)
    assert meter.telegrams()[0][2:6][::-1] > before[::-1]


async def test_line_overlays_replies_and_takes_the_wire_s_time():
    line = Line([sample(delay=0.1), sample(delay=0.1, records=h("0FF0"))], timed=True)
    heard = []
    with virtual_time():
        clock = asyncio.get_running_loop().time
        line.attach(lambda data: heard.append((clock() - start, data)))
        start = clock()
        for piece in ("00 68 10 7B", "05 80 16"):
            line.write(h(piece), Settings())
        await asyncio.sleep(1)
    assert b"".join(data for _, data in heard) == FRAME[:-4] + h("0AB0 64 16")
    assert heard[-1][0] == pytest.approx((7 + 23) * 11 / 2400 + 0.1)


@pytest.mark.parametrize("settings", [Settings(9600, "E"), Settings(2400, "N")])
async def test_meter_does_not_understand_other_settings(settings):
    meter = sample()
    Line([meter]).write(h("10 7B 05 80 16"), settings)
    assert not meter.log
