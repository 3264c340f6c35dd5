"""Reading and commanding one meter."""

from itertools import count

import pytest

from custom_components.mbus.bus import (
    MAX_TELEGRAMS,
    BadReplyError,
    BusError,
    MeterError,
    NoReplyError,
    Selection,
    Statistics,
    Target,
    WrongMeterError,
)
from custom_components.mbus.protocol import (
    ApplicationError,
    Command,
    EncryptedError,
    UnsupportedError,
    commands,
)
from mbus_tools.simulator import Meter, ReplayMeter, faults, long_frame, quirks
from mbus_tools.simulator.encoding import MORE

from .meters import meter, now, pages, target_of, volume

ROUTES = pytest.mark.parametrize(
    "route", [{}, {"primary": 0}], ids=["select", "primary"]
)


def controls(simulated):
    return [heard.request.control for heard in simulated.data_requests]


def refuse_after(allowance):
    calls = count(1)

    def gate():
        if next(calls) > allowance:
            raise BusError("spent")

    return gate


@ROUTES
async def test_read_out_toggles_the_fcb_and_writes_nothing(connect, route):
    simulated = meter(records=pages(1, 2, 3))
    assert await connect(simulated).read(simulated, **route) == [1, 2, 3]
    assert controls(simulated) == [0x7B, 0x5B, 0x7B]
    assert simulated.commands == []


@ROUTES
@pytest.mark.parametrize("kind", [Meter, quirks.PageKeepingMeter])
async def test_read_out_starts_at_the_first_telegram(connect, kind, route):
    simulated = meter(kind=kind, records=pages(1, 2, 3))
    bus = connect(simulated)
    async with bus.master.turn(target_of(simulated, **route)) as session:
        read_out = await session.read_out(limit=1)
    assert (len(read_out.telegrams), read_out.complete) == (1, True)
    assert await bus.read(simulated, **route) == [1, 2, 3]


async def test_repeat_is_told_by_layout_although_its_counter_moves(connect):
    counter = count(1)
    simulated = meter(records=lambda: volume(next(counter)) + MORE)
    assert await connect(simulated).read(simulated) == [1]
    assert len(simulated.data_requests) == 2


async def test_pages_without_records_are_told_apart_by_their_bytes(connect):
    simulated = meter(records=[volume(1) + MORE, MORE + b"a", MORE + b"b", MORE + b"a"])
    async with connect(simulated).master.turn(target_of(simulated)) as session:
        telegrams = (await session.read_out()).telegrams
    assert [each.manufacturer_data for each in telegrams] == [b"", b"a", b"b"]


async def test_read_out_stops_at_the_limit(connect):
    simulated = meter(records=pages(*range(100)))
    assert await connect(simulated).read(simulated) == list(range(MAX_TELEGRAMS))
    assert len(simulated.data_requests) == MAX_TELEGRAMS


async def test_proprietary_page_ends_the_read_out_and_keeps_the_rest(connect):
    first, proprietary = meter().frame(volume(1) + MORE), long_frame(0, 0xB7, bytes(20))
    simulated = ReplayMeter(first, proprietary)
    async with connect(simulated).master.turn(target_of(simulated)) as session:
        read_out = await session.read_out()
    assert [each.frame.to_bytes() for each in read_out.telegrams] == [first]
    assert not read_out.complete
    assert len(simulated.data_requests) == 2


async def test_page_that_is_absent_once_comes_back(connect):
    simulated = meter(records=pages(1, 2))
    bus = connect(simulated, faults=[faults.on_frames(faults.lost, 2, 3, 4)])
    assert await bus.read(simulated) == [1]
    assert await bus.read(simulated) == [1, 2]


@pytest.mark.parametrize(
    "fault",
    [
        faults.lost,
        faults.flipped_bit(),
        faults.cut(slice(-5)),
        faults.cut(slice(14, None)),
        lambda _, reply: reply[:2] + bytes([reply[2] - 1]) + reply[3:],
    ],
    ids=["lost", "flipped bit", "end cut", "start cut", "lengths differ"],
)
async def test_bad_frame_is_asked_for_again_with_the_same_fcb(connect, fault):
    simulated = meter(records=pages(1, 2, 3))
    bus = connect(simulated, faults=[faults.on_frames(fault, 2)])
    assert await bus.read(simulated) == [1, 2, 3]
    assert controls(simulated) == [0x7B, 0x5B, 0x5B, 0x7B]
    lost = fault is faults.lost
    expected = Statistics(requests=7, timeouts=lost, bad_frames=not lost)
    assert bus.master.statistics_of(target_of(simulated)) == expected
    assert bus.master.statistics == expected


@pytest.mark.parametrize("kind", [quirks.SleepyMeter, quirks.RestingMeter])
async def test_meter_that_ignores_a_request_is_read(connect, kind):
    simulated = meter(kind=kind)
    bus = connect(simulated)
    assert [await bus.read(simulated) for _ in range(2)] == [[7], [7]]
    assert set(controls(simulated)) == {0x7B}


@pytest.mark.parametrize("seconds", [0.3, 2.0])
async def test_slow_data_costs_no_second_request(connect, seconds):
    simulated = meter(kind=quirks.SlowDataMeter)
    simulated.data_delay = seconds
    assert await connect(simulated).read(simulated) == [7]
    assert len(simulated.data_requests) == 1


@ROUTES
@pytest.mark.parametrize("delay", [0.25, 0.5, 1.1, 2.0])
async def test_meter_slower_than_its_learnt_delay_is_read(connect, delay, route):
    simulated = meter(records=pages(1, 2, 3), delay=delay)
    assert await connect(simulated).read(simulated, **route) == [1, 2, 3]
    assert len(simulated.data_requests) == 3


async def test_reply_after_its_time_out_is_not_taken_for_the_next_page(connect):
    simulated = meter(kind=quirks.SlowDataMeter, records=pages(1, 2, 3))
    simulated.data_delay = 3.0
    assert await connect(simulated).read(simulated) == [1, 2, 3]


async def test_late_reply_is_not_taken_for_the_next_meter(connect):
    late = meter("11111111", quirks.SlowDataMeter, records=volume(1))
    late.data_delay = 8.0
    other = meter("22222222", quirks.SlowDataMeter, records=volume(2))
    other.data_delay = 1.0
    bus = connect(late, other)
    with pytest.raises(NoReplyError):
        await bus.read(late)
    assert await bus.read(other) == [2]
    assert len(other.data_requests) == 1


async def test_selection_that_survived_is_undone(connect):
    sticky, other = meter("11111111", quirks.StickyMeter), meter(records=volume(2))
    bus = connect(sticky, other)
    assert [await bus.read(sticky), await bus.read(other)] == [[7], [2]]
    assert len(sticky.data_requests) == 1


async def test_meter_that_is_dormant_after_a_power_cut_is_reset(connect):
    simulated = meter(kind=quirks.DormantMeter, primary=9)
    selection = Selection(target_of(simulated).address)
    assert await connect(simulated).read(simulated, selection=selection, primary=9) == [
        7
    ]


async def test_silent_meter_is_named_quickly_and_costs_no_data_request(connect):
    simulated = meter()
    simulated.silent = True
    bus, start = connect(simulated), now()
    with pytest.raises(NoReplyError, match="12345678 does not answer at 2400 baud"):
        async with bus.master.turn(target_of(simulated), gate=refuse_after(0)):
            pass
    assert now() - start < 3.5
    assert bus.master.statistics.timeouts == 3


async def test_meter_that_acknowledges_but_sends_no_data(connect):
    simulated = meter()
    bus, start = connect(simulated, faults=[faults.cut(slice(0))]), now()
    with pytest.raises(NoReplyError):
        await bus.read(simulated)
    assert len(simulated.data_requests) == 3
    assert now() - start < 8


async def test_frames_that_are_always_cut(connect):
    simulated = meter()
    with pytest.raises(BadReplyError):
        await connect(simulated, faults=[faults.cut(slice(-1))]).read(simulated)


@pytest.mark.parametrize("kind", [Meter, quirks.HeaderlessMeter])
async def test_another_meter_at_the_primary_address_is_refused(connect, kind):
    swapped = meter("87654321", kind, primary=5)
    with pytest.raises(WrongMeterError, match="in place of meter 12345678"):
        await connect(swapped).read(meter(), primary=5)
    assert len(swapped.data_requests) == 2


async def test_headerless_reply_must_come_from_the_address_asked(connect):
    target = Target(address=None, primary=5)
    simulated = ReplayMeter(long_frame(5, 0x78, volume(7)))
    bus = connect(simulated)
    async with bus.master.turn(target) as session:
        assert (await session.request()).records[0].value == 7
        simulated.records = [long_frame(6, 0x78, volume(8))]
        with pytest.raises(WrongMeterError, match="primary address 5"):
            await session.request()


@pytest.mark.parametrize(
    ("reply", "error", "requests"),
    [
        (long_frame(0, 0x70, b"\x09"), ApplicationError, 1),
        (long_frame(0, 0x70, b"\x08"), ApplicationError, 3),
        (long_frame(0, 0xB7, b""), UnsupportedError, 1),
        (
            long_frame(0, 0x72, meter().identification() + b"\0\0\x10\x05" + bytes(16)),
            EncryptedError,
            1,
        ),
    ],
    ids=["read too often", "busy", "unknown CI", "encrypted"],
)
async def test_first_telegram_that_cannot_be_decoded(connect, reply, error, requests):
    simulated = ReplayMeter(reply)
    with pytest.raises(error):
        await connect(simulated).read(meter(), primary=0)
    assert len(simulated.data_requests) == requests


async def test_busy_meter_is_asked_again(connect):
    simulated = ReplayMeter(long_frame(0, 0x70, b"\x08"), meter().frame(volume(7)))
    assert await connect(simulated).read(meter(), primary=0) == [7]


async def test_gate_counts_retries_and_keeps_the_good_telegrams(connect):
    simulated = meter(records=pages(1, 2, 3))
    bus = connect(simulated, faults=[faults.on_frames(faults.lost, 1)])
    async with bus.master.turn(target_of(simulated), gate=refuse_after(3)) as session:
        read_out = await session.read_out()
        with pytest.raises(BusError, match="spent"):
            await session.read_out()
    assert (len(read_out.telegrams), read_out.complete) == (2, False)
    assert len(simulated.data_requests) == 3


async def test_application_reset_on_request_starts_a_new_read_out(connect):
    simulated = meter(records=pages(1, 2, 3))
    async with connect(simulated).master.turn(target_of(simulated)) as session:
        await session.request()
        await session.send(commands.application_reset(0x50))
        telegrams = (await session.read_out()).telegrams
    assert [each.records[0].value for each in telegrams] == [1, 2, 3]
    assert [(each.ci, each.data) for each in simulated.commands] == [(0x50, b"\x50")]


async def test_command_whose_ack_is_damaged_is_obeyed_once(connect):
    obeyed, simulated = [], meter()
    simulated.write = obeyed.append
    bus = connect(simulated)
    async with bus.master.turn(target_of(simulated)) as session:
        replies = iter([b"\xa5"])
        bus.line.faults.append(lambda _, reply: next(replies, reply))
        await session.send(commands.data_send(b"a"))
        await session.send(commands.data_send(b"b"))
    assert obeyed == [b"a", b"b"]
    assert [each.control for each in simulated.commands] == [0x73, 0x73, 0x53]


async def test_no_command_goes_to_the_address_of_all_meters(connect):
    simulated = meter()
    target = target_of(simulated, primary=0xFE)
    async with connect(simulated).master.turn(target) as session:
        with pytest.raises(MeterError, match="all meters"):
            await session.send(commands.application_reset())
    assert simulated.commands == []


async def test_query_is_answered_by_data_or_by_an_ack(connect):
    class LiveValues(Meter):
        def command(self, ci, data):
            return self.frame(volume(230)) if ci == 0xB1 else super().command(ci, data)

    simulated = meter(kind=LiveValues)
    async with connect(simulated).master.turn(target_of(simulated)) as session:
        assert (await session.query(Command(0xB1))).records[0].value == 230
        assert await session.query(Command(0xB2)) is None


async def test_retarget_follows_a_change_of_baud_rate_and_can_fall_back(connect):
    simulated = meter()
    async with connect(simulated).master.turn(target_of(simulated)) as session:
        await session.send(commands.set_baud_rate(9600))
        with pytest.raises(NoReplyError):
            await session.retarget(target_of(simulated))
        await session.retarget(target_of(simulated, baudrate=9600))
        assert (await session.request()).records[0].value == 7
