"""Echo, stray bytes, noise, wake-ups and the log."""

import asyncio
import logging

import pytest

from custom_components.mbus.bus import LineFaultError, WakeUp
from mbus_tools.simulator import faults, quirks
from mbus_tools.simulator.line import Pieces

from .meters import meter, now, pages, volume

LINES = {
    "echo": {"echo": True},
    "echo in pieces": {"echo": True, "pieces": Pieces(2, 0.02)},
    "frames in pieces": {"pieces": Pieces(14, 0.3)},
    "whole frames at once": {"pieces": Pieces(261, 0)},
    "gateway delay": {"latency": 0.5},
    "echo and delay": {"echo": True, "latency": 0.5},
    "stray byte": {"faults": [faults.stray_bytes(b"\x00")]},
    "stray start bytes": {"faults": [faults.stray_bytes(b"\x68\x10")]},
    "FD for E5": {"faults": [faults.garbled_ack(0xFD)]},
    "bytes after the reply": {
        "faults": [lambda _, reply: reply and reply + b"\x68\xff"]
    },
}


@pytest.mark.parametrize("timed", [True, False])
@pytest.mark.parametrize("line", LINES)
async def test_line_needs_no_setting_and_no_extra_request(connect, line, timed):
    simulated = meter(records=pages(1, 2, 3))
    bus = connect(simulated, timed=timed, **LINES[line])
    assert [await bus.read(simulated) for _ in range(2)] == [[1, 2, 3]] * 2
    assert len(simulated.data_requests) == 6


async def test_echo_that_holds_an_e5_is_no_acknowledgement(connect):
    simulated = meter(primary=0xE5)
    bus = connect(simulated, echo=True)
    assert await bus.read(simulated, primary=0xE5) == [7]
    assert bus.master.statistics.requests == 2


@pytest.mark.parametrize("echo", [True, False])
async def test_data_that_looks_like_an_echo_or_a_frame_is_kept(connect, echo):
    inner = bytes.fromhex("10 7B FD 78 16") + meter().frame(volume(99))
    simulated = meter(records=volume(7) + b"\x0f" + inner)
    assert await connect(simulated, echo=echo).read(simulated) == [7]


async def test_rest_of_an_old_frame_does_not_put_the_receiver_out_of_step(connect):
    simulated = meter()
    bus = connect(simulated)
    await bus.master.open()
    bus.line.inject(bytes.fromhex("68 F0 F0 68 08 00") + bytes(60))
    await asyncio.sleep(0.05)
    assert await bus.read(simulated) == [7]
    assert bus.master.statistics.bad_frames == 0


@pytest.mark.parametrize("head_start", [0, 1])
@pytest.mark.parametrize(("size", "pause"), [(10, 0.045), (1, 0.05)])
async def test_endless_noise_is_a_line_fault(connect, size, pause, head_start):
    async def make_noise():
        while True:
            bus.line.inject(bytes(size))
            await asyncio.sleep(pause)

    bus = connect(meter())
    await bus.master.open()
    noise = asyncio.create_task(make_noise())
    await asyncio.sleep(head_start)
    start = now()
    with pytest.raises(LineFaultError):
        await bus.read(meter())
    assert now() - start < 12
    noise.cancel()


@pytest.mark.parametrize("echo", [True, False])
@pytest.mark.parametrize(
    ("wake_up", "needs"),
    [
        (WakeUp.ALTERNATING, {"pattern": b"\x55" * 480}),
        (WakeUp.ALTERNATING, {"pattern": b"\x55" * 720}),
        (WakeUp.ZEROS, {"pattern": bytes(210), "parity": "E", "stays_awake": 0.3}),
    ],
)
async def test_optical_interface_is_woken(connect, wake_up, needs, echo):
    simulated = meter(kind=quirks.OpticalMeter, records=pages(1, 2), **needs)
    bus = connect(simulated, echo=echo)
    for _ in range(2):
        assert await bus.read(simulated, wake_up=wake_up) == [1, 2]
        await asyncio.sleep(60)
    assert len(simulated.data_requests) == 4


async def test_request_follows_the_wake_up_within_11_to_330_bit_times(connect):
    times = {}
    simulated = meter()
    simulated.overhear = lambda _byte, _parity, end: times.update(pattern=end)

    def note(_, reply):
        times.setdefault("request", now())
        return reply

    await connect(simulated, faults=[note]).read(simulated, wake_up=WakeUp.ALTERNATING)
    assert 11 <= (times["request"] - times["pattern"]) * 2400 <= 330


async def test_log_shows_what_is_sent_and_heard(connect, caplog):
    caplog.set_level(logging.DEBUG, "custom_components.mbus.bus")
    simulated = meter()
    bus = connect(simulated)
    await bus.read(simulated, primary=0)
    prefix = f"{bus.port.url} at 2400 baud: "
    assert [text.removeprefix(prefix)[:20] for text in caplog.messages] == [
        "sent 10 40 00 40 16",
        "heard E5",
        "sent 10 7B 00 7B 16",
        "heard 68 15 15 68 08",
    ]


@pytest.mark.parametrize("timed", [True, False])
@pytest.mark.parametrize("baudrate", [300, 2400, 38400])
async def test_meter_that_is_deaf_for_20_ms_misses_no_request(connect, baudrate, timed):
    simulated = meter(records=pages(1, 2, 3), baudrates=[baudrate])
    simulated.deaf_time = 0.02
    bus = connect(simulated, timed=timed)
    for _ in range(2):
        assert await bus.read(simulated, baudrate=baudrate) == [1, 2, 3]
    assert bus.master.statistics.requests == len(simulated.log)


async def test_meter_that_is_deaf_for_longer_is_asked_again(connect):
    simulated = meter()
    simulated.deaf_time = 0.05
    bus = connect(simulated)
    assert await bus.read(simulated, primary=0) == [7]
    assert bus.master.statistics.timeouts == 1
