"""The wildcard search on good and bad lines."""

from collections import Counter
from itertools import chain, repeat
from random import Random

import pytest

from custom_components.mbus.bus import LineFaultError, search
from mbus_tools.benchmarks.search import heat_meter, make_numbers
from mbus_tools.simulator import Meter, ReplayMeter, faults, long_frame, quirks
from mbus_tools.simulator.frames import REQ_UD2
from mbus_tools.simulator.line import Pieces, overlay
from mbus_tools.simulator.timings import TIMINGS

from .meters import (
    assert_finds_all,
    consecutive,
    meter,
    meters,
    now,
    pages,
    unrelated,
    volume,
)


def acks_cancel(replies):
    return overlay(replies) if replies[0][1:] else b""


def frames_cancel(replies):
    return b"" if replies[0][1:] else overlay(replies)


LINES = {
    "overlaid": {},
    "garbage": {"collide": faults.collide_as_garbage},
    "silence": {"collide": faults.collide_as_silence},
    "strongest": {"collide": faults.collide_as_strongest},
    "silent acks": {"collide": acks_cancel},
    "silent frames": {"collide": frames_cancel},
    "echo in pieces": {"echo": True, "pieces": Pieces(3, 0.02)},
    "gateway delay": {"echo": True, "latency": 0.4},
    "FD for E5": {"faults": [faults.garbled_ack(0xFD)]},
    "stray before replies": {"faults": [faults.stray_bytes(b"\xfe")]},
    "stray after requests": {"faults": [faults.stray_bytes(b"\0", in_silence=True)]},
}


@pytest.mark.parametrize("numbers", [consecutive(12), unrelated(12), unrelated(1)])
@pytest.mark.parametrize("line", LINES)
async def test_kinds_of_line(connect, line, numbers):
    await assert_finds_all(connect(*meters(*numbers), timed=False, **LINES[line]))


@pytest.mark.parametrize("line", ["silence", "strongest"])
@pytest.mark.parametrize(
    "numbers",
    [
        consecutive(20),
        consecutive(20)[::-1],
        ["12345677", "87654327"],
        ["11213982", "02291982", *consecutive(6, 21213982)],
        ["75131377", "78837457", *consecutive(8, 85131377)],
        *(unrelated(20, seed) for seed in range(3)),
    ],
)
async def test_crowds_that_leave_no_trace_of_their_collision(connect, line, numbers):
    await assert_finds_all(connect(*meters(*numbers), timed=False, **LINES[line]))


@pytest.mark.parametrize("other_loss", ["data", "proof"])
async def test_any_lost_reply_makes_silence_suspect(connect, other_loss):
    simulated, lost = meters(*consecutive(12)), Counter()
    branch = bytes.fromhex("F5FFFFFF FFFFFFFF")
    proof = simulated[2].identification()

    def lose(request, reply):
        if request.data == branch:
            key, times = "branch", 2
        elif reply[1:] if other_loss == "data" else request.data == proof:
            key, times = "other", 1
        else:
            return reply
        lost[key] += 1
        return b"" if lost[key] <= times else reply

    await assert_finds_all(connect(*simulated, faults=[lose]))


async def test_meters_that_cancel_each_other_are_not_asked_at_every_digit(connect):
    bus = connect(*meters("12345678", "87654321"), **LINES["silence"])
    assert len((await search(bus.master)).meters) == 2
    assert max(len(each.data_requests) for each in bus.line.meters) <= 4


def staggered(numbers):
    """Return meters that answer one after the other, within the standard's time."""
    simulated = meters(*numbers)
    for index, each in enumerate(simulated):
        each.delay = 0.02 + index * 0.01
    return simulated


async def test_slow_meter_behind_more_acknowledgements_than_a_frame_has_bytes(connect):
    slow = meter("99999993", delay=1.1)
    await assert_finds_all(connect(slow, *staggered(consecutive(12))))


async def test_branches_are_probed_once_where_the_acknowledgements_add_up(connect):
    simulated, masks = staggered(["11111101", "22222211", "33333332"]), []

    def record(request, reply):
        masks.append(request.data)
        return reply

    assert len((await search(connect(*simulated, faults=[record]).master)).meters) == 3
    assert masks.count(bytes.fromhex("51FFFFFF FFFFFFFF")) == 1


async def test_garbled_acknowledgement_is_believed_once_data_has_followed_one(connect):
    simulated = meters("11111101", "22222202")
    await search(connect(*simulated, **LINES["FD for E5"]).master)
    masks = [heard.request.data for heard in simulated[1].log]
    assert masks.count(bytes.fromhex("F2FFFFFF FFFFFFFF")) == 1


async def test_namesakes_in_garbage_are_not_tried_with_every_maker(connect):
    pair = meter(), meter(records=volume(12345), version=2)
    bus, start = connect(*pair, **LINES["garbage"]), now()
    await assert_finds_all(bus)
    every_value = 64 + 128 + 255 + 255
    assert now() - start < every_value * (17 * 11 / 2400 + 0.04)


@pytest.mark.parametrize(
    ("numbers", "seconds"), [(consecutive(20), 78 / 1.8), (unrelated(20), 80 / 1.5)]
)
async def test_twenty_meters_take_little_bus_time_and_battery(
    connect, numbers, seconds
):
    bus, start = connect(*meters(*numbers, delay=0.05)), now()
    assert len((await search(bus.master)).meters) == 20
    assert now() - start < seconds
    assert max(len(each.data_requests) for each in bus.line.meters) <= 4


async def test_numbers_that_differ_only_in_the_middle_cost_no_more_battery(connect):
    bus = connect(*meters("12345678", "12355678"))
    assert len((await search(bus.master)).meters) == 2
    assert max(len(each.data_requests) for each in bus.line.meters) <= 4


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("numbers", [consecutive(10), unrelated(10)])
@pytest.mark.parametrize("timing", TIMINGS)
async def test_uneven_lines(connect, timing, numbers, seed):
    line = TIMINGS[timing](meters(*numbers), Random(seed))
    await assert_finds_all(
        connect(*line.meters, wobble=line.wobble, hold_up=line.hold_up)
    )


@pytest.mark.parametrize("seed", [41, 49, 97, 148])
async def test_late_reply_among_meters_of_mixed_makes(connect, seed):
    numbers = make_numbers("unrelated" if seed == 49 else "consecutive", 10, seed)
    simulated, random = list(map(heat_meter, numbers)), Random("".join(numbers))
    line = TIMINGS["Wi-Fi"](simulated, random)
    TIMINGS["mixed"](simulated, random)
    await assert_finds_all(connect(*simulated, hold_up=line.hold_up))


@pytest.mark.parametrize("seconds", [0.1, 0.3])
@pytest.mark.parametrize("victim", range(8, 80, 10))
async def test_late_reply_puts_only_the_probes_around_it_in_doubt(
    connect, victim, seconds
):
    async def requests(late):
        lags = chain(repeat(0, victim), [late], repeat(0))
        bus = connect(*meters(*unrelated(10), delay=0.03), hold_up=lambda: next(lags))
        assert len((await search(bus.master)).meters) == 10
        return bus.master.statistics.requests

    # At worst, one false collision is split: ten branches, three times.
    assert await requests(seconds) <= await requests(0) + 30


async def test_late_reply_does_not_make_namesakes_of_close_numbers(connect):
    simulated, lags = meters("60329669", "00282669", delay=0.03), [0.2]
    branch = bytes.fromhex("69F6FF6F FFFFFFFF")

    def hold_up():
        is_victim = lags and simulated[0].log[-1].request.data == branch
        return lags.pop() if is_victim else 0

    bus, start = connect(*simulated, hold_up=hold_up), now()
    assert len((await search(bus.master)).meters) == 2
    assert not lags
    # Trying every version alone takes 255 selections.
    assert now() - start < 255 * (17 * 11 / 2400 + 0.06)


@pytest.mark.parametrize("timing", ["even", "mixed", "Wi-Fi"])
@pytest.mark.parametrize("numbers", [consecutive(80), unrelated(80), unrelated(30)])
async def test_progress_and_finds_come_evenly(connect, numbers, timing):
    line = TIMINGS[timing](meters(*numbers), Random(0))
    bus = connect(*line.meters, hold_up=line.hold_up)
    start, steps, finds = now(), [], []
    await search(
        bus.master,
        on_progress=lambda done: steps.append((now() - start, done)),
        on_found=lambda _: finds.append(now() - start),
    )
    total = now() - start
    bound = 0.2 if timing == "even" and len(numbers) == 80 else 0.25
    assert max(abs(seconds / total - done) for seconds, done in steps) < bound
    assert len(finds) == len(numbers)
    assert finds[len(numbers) // 4] < total / 2


@pytest.mark.parametrize("others", [0, 3])
@pytest.mark.parametrize("ci", [0x90, 0xA5])
async def test_meter_in_an_unknown_format_is_found_by_its_number(connect, ci, others):
    odd = meter("00345678")
    odd.frame = lambda records: long_frame(0, ci, records)
    result = await search(connect(odd, *meters(*consecutive(others))).master)
    numbers = [found.target.number for found in result.meters]
    assert numbers == ["00345678", *consecutive(others)]


async def test_full_bus(connect):
    await assert_finds_all(connect(*meters(*consecutive(250)), timed=False))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", ["flipped", "lost", "cut", "stray"])
async def test_one_reply_in_ten_is_damaged(connect, kind, seed):
    fault = {
        "flipped": faults.flipped_bit(seed),
        "lost": faults.lost,
        "cut": faults.cut(slice(12)),
        "stray": faults.stray_bytes(b"\0", in_silence=True),
    }[kind]
    simulated = meters(*unrelated(8, seed), *consecutive(4))
    damage = faults.sometimes(0.1, fault, seed)
    await assert_finds_all(connect(*simulated, timed=False, faults=[damage]))


@pytest.mark.parametrize("victim", range(12))
async def test_one_overlap_arrives_as_silence(connect, victim):
    collisions = iter(range(10_000))

    def collide(replies):
        return b"" if next(collisions) == victim else overlay(replies)

    crowd = [f"{step}3{step}4571{step % 2}" for step in range(9)]
    await assert_finds_all(connect(*meters(*crowd, "55555555"), collide=collide))


@pytest.mark.parametrize("timed", [True, False])
@pytest.mark.parametrize("delay", [0.15, 1.1, 2.0])
async def test_slow_meter_among_quick_ones(connect, delay, timed):
    slow = meter("99999993", delay=delay)
    result = await assert_finds_all(
        connect(slow, *meters(*consecutive(5)), timed=timed)
    )
    assert result.meters[-1].target.delay == pytest.approx(delay, abs=0.09)
    assert result.meters[0].target.delay < 0.01


@pytest.mark.parametrize("timed", [True, False])
@pytest.mark.parametrize("seed", range(5))
async def test_meters_whose_delay_varies(connect, seed, timed):
    simulated, random = meters(*unrelated(2 + seed, seed)), Random(seed)

    def vary(_, reply):
        for each in simulated:
            each.delay = random.uniform(0.005, 0.15)
        return reply

    await assert_finds_all(connect(*simulated, timed=timed, faults=[vary]))


@pytest.mark.parametrize(
    "numbers",
    [
        ["1234567A", "1234567B"],
        ["12345671", "12345672", "1234567E"],
        ["A2345678", "B2345678"],
        ["1234567F", "1234561F"],
        ["1234567F", "87654321"],
        ["10000000", "20000000", "00000000"],
    ],
    ids=str,
)
async def test_awkward_numbers(connect, numbers):
    await assert_finds_all(connect(*meters(*numbers)))


@pytest.mark.parametrize(
    "numbers",
    [
        ["12345670", "12345671"],
        ["12345671", "12345672"],
        ["12345600", "12345610", "12345601"],
        ["11111111", "33333333"],
        consecutive(20),
    ],
    ids=str,
)
@pytest.mark.parametrize("reading", range(4))
async def test_twins_whose_frames_add_up_to_a_valid_one(connect, numbers, reading):
    twins = [meter(number, records=volume(reading)) for number in numbers]
    await assert_finds_all(connect(*twins, timed=False))


@pytest.mark.parametrize("reading", range(8))
@pytest.mark.parametrize("medium", [6, 7, 12])
async def test_namesakes_whose_frames_add_up_now_and_then(connect, medium, reading):
    pair = [meter(medium=each, records=volume(reading)) for each in (4, medium)]
    await assert_finds_all(
        connect(*pair, meter("87654321", medium=medium), timed=False)
    )


async def test_valid_frame_of_a_meter_that_does_not_exist(connect):
    phantom = meter("12345670").frame(volume(0))

    def collide(replies):
        return phantom if replies[0][1:] else replies[0]

    await assert_finds_all(connect(*meters("12345671", "12345672"), collide=collide))


async def test_valid_overlay_is_not_kept_as_the_reading_of_a_real_meter(connect):
    wrong = meter("12345670").frame(volume(0))

    def collide(replies):
        return wrong if replies[0][1:] else replies[0]

    await assert_finds_all(connect(*meters("12345670", "12345671"), collide=collide))


@pytest.mark.parametrize("collide", [overlay, faults.collide_as_garbage])
@pytest.mark.parametrize(
    "other",
    [
        {"medium": 7},
        {"medium": 3},
        {"manufacturer": "ABC"},
        {"manufacturer": "SIB"},
        {"version": 2},
        {"medium": 7, "delay": 1.1},
    ],
    ids=str,
)
async def test_equal_numbers(connect, other, collide):
    pair = meter(), meter(records=volume(12345), **other)
    await assert_finds_all(connect(*pair, timed=False, collide=collide))


@pytest.mark.parametrize(
    ("field", "first", "second", "both"),
    [("medium", 3, 4, 0), ("manufacturer", "ACC", "AFC", "ABC"), ("version", 3, 5, 1)],
)
async def test_overlay_of_namesakes_is_no_meter(connect, field, first, second, both):
    pair = meter(**{field: first}), meter(**{field: second})
    phantom = meter(**{field: both}).frame(volume(0))

    def collide(replies):
        return phantom if replies[0][1:] else replies[0]

    await assert_finds_all(connect(*pair, timed=False, collide=collide))


@pytest.mark.parametrize("collide", [overlay, faults.collide_as_garbage, frames_cancel])
async def test_true_clash_is_named(connect, collide):
    simulated = meters("12345678", "12345678", "87654321")
    result = await search(connect(*simulated, timed=False, collide=collide).master)
    assert [found.target.address.id for found in result.meters] == ["87654321"]
    assert result.clashes == ["12345678"]


@pytest.mark.parametrize("others", [0, 4])
@pytest.mark.parametrize(
    "kind",
    [
        quirks.NumberOnlyMeter,
        quirks.StickyMeter,
        quirks.SleepyMeter,
        quirks.RestingMeter,
        quirks.SlowDataMeter,
        quirks.PageKeepingMeter,
    ],
)
async def test_quirky_meter(connect, kind, others):
    quirky = meter("12345612", kind, records=pages(1, 2, 3))
    quirky.page = 1
    await assert_finds_all(connect(quirky, *meters(*consecutive(others))))


@pytest.mark.parametrize("others", [0, 4])
@pytest.mark.parametrize("ci", [0x52, 0x56])
async def test_meter_that_sends_its_most_significant_byte_first(connect, ci, others):
    simulated = meter("87654321", quirks.MsbFirstMeter)
    simulated.selection_ci = ci
    result = await assert_finds_all(connect(simulated, *meters(*consecutive(others))))
    selection = result.meters[-1].target.selection
    assert (selection.ci, selection.mask.raw.hex()) == (ci, "876543214d2d0104")


@pytest.mark.parametrize("others", [0, 1, 5])
async def test_meter_that_sends_no_data_is_no_clash(connect, others):
    mute = meter("12345617")
    mute.respond = lambda: None
    bus = connect(mute, *meters(*consecutive(others)), timed=False)
    result = await search(bus.master)
    assert (len(result.meters), result.clashes) == (others, [])


async def test_meter_that_obeys_only_the_widest_selection(connect):
    class Careless(Meter):
        def matches(self, ci, mask):
            return mask == b"\xff" * 8

    await assert_finds_all(connect(meter(kind=Careless)))


async def test_meter_that_is_selected_by_another_version_than_it_sends(connect):
    class Misprinted(Meter):
        def matches(self, ci, mask):
            return mask[6] == 0xFF and super().matches(ci, mask)

    (found,) = (await assert_finds_all(connect(meter(kind=Misprinted)))).meters
    assert str(found.target.selection.mask) == "12345678FFFFFFFF"


async def test_headerless_meter_is_reached_by_its_number(connect):
    bus = connect(meter(kind=quirks.HeaderlessMeter, primary=4), *meters("87654321"))
    target = (await search(bus.master)).meters[0].target
    assert (target.address, target.primary) == (None, 4)
    assert target.selection.mask.id == "12345678"


async def test_encrypted_and_busy_meters_are_found(connect):
    class Busy(Meter):
        def respond(self):
            busy = len(self.data_requests) % 2
            return long_frame(0, 0x70, b"\x08") if busy else super().respond()

    encrypted = meter("11111111", records=bytes(range(16)))
    encrypted.signature = b"\x10\x05"
    result = await search(connect(encrypted, meter(kind=Busy)).master)
    assert [found.target.address.id for found in result.meters] == [
        "11111111",
        "12345678",
    ]


async def test_fixed_data_structure(connect):
    frame = long_frame(5, 0x73, bytes.fromhex("78563412 0A 00 E97E 01000000 35010000"))
    simulated = ReplayMeter(frame)
    simulated.identification = meter().identification
    result = await search(connect(simulated, *meters("87654321")).master)
    assert result.meters[0].frame.to_bytes() == frame


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("size", [1, 3, 20, 300])
async def test_shorted_line_is_reported_soon(connect, size, seed):
    bus, start = connect(meter(), timed=False, faults=[faults.noise(size, seed)]), now()
    with pytest.raises(LineFaultError, match="short circuit"):
        await search(bus.master)
    assert now() - start < 30


async def test_line_that_acknowledges_everything(connect):
    with pytest.raises(LineFaultError):
        await search(connect(faults=[lambda *_: b"\xe5"]).master)


async def test_collisions_without_any_meter_come_to_an_end(connect):
    def answer(request, _reply):
        is_anyone = request.is_selection and request.data[4:6] != bytes(2)
        return b"\xe5" if is_anyone else bytes(30) * (request.function == REQ_UD2)

    bus, start = connect(timed=False, faults=[answer]), now()
    with pytest.raises(LineFaultError):
        await search(bus.master)
    assert now() - start < 600


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("rate", [0.6, 1])
async def test_line_that_fails_during_the_search(connect, rate, seed):
    bus, start = connect(*meters(*consecutive(12)), timed=False), now()
    noise = faults.sometimes(rate, faults.noise(20, seed), seed)
    bus.line.faults.append(
        lambda request, reply: noise(request, reply) if now() > start + 5 else reply
    )
    with pytest.raises(LineFaultError):
        await search(bus.master)
    assert now() - start < 600
