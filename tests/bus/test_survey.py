"""Baud rates, primary addresses and wake-ups in a search; and looking up one meter."""

import asyncio
from random import Random

import pytest

from custom_components.mbus.bus import (
    PortSettingsError,
    SearchResult,
    WakeUp,
    identify,
    search,
)
from mbus_tools.simulator import faults, quirks

from .meters import assert_finds_all, consecutive, meter, meters, now, target_of, volume

ZEROS = {"pattern": bytes(210), "parity": "E", "stays_awake": 0.3}


def primary_only(address, number="12345678", **options):
    return meter(number, quirks.PrimaryOnlyMeter, primary=address, **options)


@pytest.mark.parametrize("adjustable", [True, False])
@pytest.mark.parametrize("line", [{}, {"echo": True}, {"echo": True, "latency": 0.1}])
async def test_empty_bus_is_reported_within_half_a_minute(connect, line, adjustable):
    bus, start = connect(**line), now()
    bus.master._link.port.is_adjustable = adjustable
    assert await search(bus.master) == SearchResult([], [])
    assert now() - start < 29


@pytest.mark.parametrize("baudrate", [300, 600, 1200, 4800, 9600, 19200, 38400])
@pytest.mark.parametrize("make", [meter, lambda **rate: primary_only(7, **rate)])
async def test_lone_meter_at_another_baud_rate(connect, make, baudrate):
    result = await assert_finds_all(connect(make(baudrates=[baudrate])))
    assert result.meters[0].target.baudrate == baudrate


async def test_each_meter_keeps_its_own_baud_rate(connect):
    fast = meters(*consecutive(3), baudrates=[9600])
    result = await assert_finds_all(connect(*fast, meter(baudrates=[300])))
    assert [found.target.baudrate for found in result.meters] == [9600] * 3 + [300]


@pytest.mark.parametrize("delay", [0, 1.1])
@pytest.mark.parametrize("address", [0, 250])
async def test_lone_primary_only_meter(connect, address, delay):
    bus, start = connect(primary_only(address, delay=delay)), now()
    (found,) = (await assert_finds_all(bus)).meters
    assert found.target.route == address
    assert now() - start < 60


@pytest.mark.parametrize("count", [0, 3])
async def test_gateway_that_hangs_up_after_an_idle_second(connect, count):
    loop, timers = asyncio.get_running_loop(), []

    def restart_timer(_request, reply):
        if timers:
            timers.pop().cancel()
        timers.append(loop.call_later(1, bus.port.hang_up))
        return reply

    bus = connect(*meters(*consecutive(count)), faults=[restart_timer])
    assert len((await search(bus.master, wake_up=WakeUp.NONE)).meters) == count
    assert bus.port.opened > 1
    timers.pop().cancel()


async def test_test_address_is_given_the_standard_s_time_before_the_sweep(connect):
    sent_at = {}

    def record(request, reply):
        sent_at.setdefault(request.address, now())
        return reply

    bus = connect(faults=[record])
    bus.master._link.port.is_adjustable = False
    await search(bus.master)
    assert sent_at[0] - sent_at[0xFE] > 330 / 2400 + 0.05


async def test_primary_only_meters(connect):
    simulated = [primary_only(a, f"{a:08}", records=volume(a)) for a in (1, 3, 200)]
    await assert_finds_all(connect(*simulated))


@pytest.mark.parametrize("seed", range(10))
async def test_primary_only_meters_whose_delay_wobbles(connect, seed):
    simulated = [primary_only(a, f"{a:08}", records=volume(a)) for a in (1, 6)]
    random = Random(seed)
    await assert_finds_all(connect(*simulated, wobble=lambda: random.uniform(0, 0.18)))


async def test_primary_scan_gives_each_address_the_standard_s_time(connect):
    # The slow one is not heard at the test address, so nothing tells of its delay.
    slow = meter("22222222", quirks.DormantMeter, primary=9, delay=330 / 2400 + 0.05)
    await assert_finds_all(connect(primary_only(1), slow), thorough=True)


async def test_primary_only_meter_whose_first_frame_is_damaged(connect):
    damage = faults.on_frames(faults.flipped_bit(), 1)
    await assert_finds_all(connect(primary_only(3), faults=[damage]))


async def test_dormant_meter_is_found_by_its_own_address(connect):
    simulated = meter(kind=quirks.DormantMeter, primary=77)
    (found,) = (await assert_finds_all(connect(simulated))).meters
    assert found.target.primary == 77


async def test_meter_that_answers_only_at_the_test_address(connect):
    (found,) = (await assert_finds_all(connect(primary_only(251)))).meters
    assert found.target.route == 0xFE


async def test_thorough_search_does_everything_regardless(connect):
    bus = connect(
        *meters(*consecutive(3), baudrates=[300, 2400]),
        meter("22222222", baudrates=[9600], delay=1.1),
        primary_only(9, "33333333"),
        primary_only(10, "44444444", baudrates=[9600]),
        timed=False,
    )
    assert len((await search(bus.master)).meters) == 3
    result = await assert_finds_all(bus, thorough=True)
    assert result.meters[0].target.baudrate == 2400


async def test_thorough_search_finds_crowds_that_cancel_each_other(connect):
    crowd = meters(*consecutive(20, 12345600))
    bus = connect(*crowd, timed=False, collide=faults.collide_as_silence)
    await assert_finds_all(bus, thorough=True)


@pytest.mark.parametrize("explicit", [True, False])
@pytest.mark.parametrize("echo", [True, False])
@pytest.mark.parametrize(
    ("wake_up", "needs"), [(WakeUp.ALTERNATING, {}), (WakeUp.ZEROS, ZEROS)]
)
async def test_optical_head(connect, wake_up, needs, echo, explicit):
    bus = connect(meter(kind=quirks.OpticalMeter, **needs), echo=echo)
    result = await assert_finds_all(bus, wake_up=wake_up if explicit else None)
    assert result.meters[0].target.wake_up is wake_up


async def test_optical_head_that_needs_the_long_pattern(connect):
    simulated = meter(kind=quirks.OpticalMeter, pattern=b"\x55" * 720)
    await assert_finds_all(connect(simulated), wake_up=WakeUp.ALTERNATING)


async def test_no_wake_up_is_tried_against_the_user_s_choice(connect):
    bus = connect(meter(kind=quirks.OpticalMeter))
    assert (await search(bus.master, wake_up=WakeUp.NONE)).meters == []


async def test_port_with_fixed_settings(connect):
    bus = connect(meter(kind=quirks.OpticalMeter, **ZEROS))
    bus.port.fixed = True
    await assert_finds_all(bus)
    with pytest.raises(PortSettingsError):
        await search(bus.master, wake_up=WakeUp.ALTERNATING)


@pytest.mark.parametrize("count", [0, 12])
async def test_progress_never_goes_back(connect, count):
    fractions = []
    bus = connect(*meters(*consecutive(count)), timed=False)
    await search(bus.master, on_progress=fractions.append)
    assert fractions == sorted(fractions)
    assert 0 < fractions[0] < 0.1
    assert 0.5 < fractions[-2] < fractions[-1] == 1


@pytest.mark.parametrize("seconds", [4, 8, 1000])
async def test_each_data_request_is_reported_even_if_cancelled(connect, seconds):
    simulated, heard = meters(*consecutive(12)), []
    for address, each in enumerate(simulated):
        each.primary = address
    master = connect(*simulated, timed=False).master
    task = asyncio.create_task(search(master, thorough=True, on_request=heard.append))
    await asyncio.wait([task], timeout=seconds)
    task.cancel()
    await asyncio.wait([task])
    targets = [target_of(each, primary=each.primary) for each in simulated]
    counts = [sum(hears(target) for hears in heard) for target in targets]
    assert counts == [len(each.data_requests) for each in simulated]
    assert all(counts)


@pytest.mark.parametrize(
    "address", ["12345678", "123456782D4D0104", "123456782d4d0104", 5]
)
@pytest.mark.parametrize("options", [{}, {"delay": 1.1}, {"baudrates": [300]}], ids=str)
async def test_identify(connect, address, options):
    wanted, other = meter(primary=5, **options), meter("87654321")
    (found,) = await identify(connect(wanted, other).master, address)
    assert found.target.address == target_of(wanted).address
    assert (len(wanted.data_requests), len(other.data_requests)) == (1, 0)


async def test_identify_gives_all_meters_with_a_number(connect):
    bus = connect(meter(), meter(medium=3, records=volume(12345)))
    found = await identify(bus.master, "12345678")
    assert sorted(each.target.address.medium for each in found) == [3, 4]


async def test_identify_a_meter_that_sends_its_most_significant_byte_first(connect):
    (found,) = await identify(
        connect(meter(kind=quirks.MsbFirstMeter)).master, "12345678"
    )
    assert found.target.address.id == "12345678"


async def test_identify_does_not_take_a_number_for_its_mirror_image(connect):
    assert await identify(connect(meter("78563412")).master, "12345678") == []


@pytest.mark.parametrize("address", ["99999999", 9, 0])
async def test_identify_finds_nobody_or_a_shared_primary_address(connect, address):
    assert await identify(connect(*meters(*consecutive(2))).master, address) == []


@pytest.mark.parametrize("address", [-1, 251, "", "1234", "1234567G"])
async def test_identify_refuses_what_is_no_address(connect, address):
    bus = connect()
    with pytest.raises(ValueError):
        await identify(bus.master, address)
    assert bus.port.opened == 0
