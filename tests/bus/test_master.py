"""Taking turns on one connection."""

import asyncio

import pytest

from custom_components.mbus.bus import PortError, search

from .meters import consecutive, meter, meters, now, pages, target_of


async def test_turns_do_not_mix_and_share_one_connection(connect):
    first = meter("11111111", records=pages(1, 2))
    second = meter("22222222", records=pages(3, 4))
    bus = connect(first, second)
    assert await asyncio.gather(bus.read(first), bus.read(second)) == [[1, 2], [3, 4]]
    assert bus.port.opened == 1


async def test_urgent_turn_goes_before_waiting_polls(connect):
    simulated, order = meter(), []
    bus = connect(simulated)

    async def take(name, *, urgent=False):
        async with bus.master.turn(target_of(simulated), urgent=urgent):
            order.append(name)

    await asyncio.gather(take(1), take(2), take(3), take("action", urgent=True))
    assert order == [1, "action", 2, 3]


@pytest.mark.parametrize("after", [0.01, 0.1, 0.25, 0.35, 0.45])
async def test_cancelled_turn_leaves_the_master_usable(connect, after):
    first, second = meter("11111111", records=pages(1, 2, 3)), meter(delay=0.02)
    bus = connect(first, second)
    with pytest.raises(TimeoutError):
        await asyncio.wait_for(bus.read(first), after)
    assert await bus.read(second) == [7]
    assert bus.master.statistics.bad_frames == bus.master.statistics.timeouts == 0


async def test_close_ends_running_and_waiting_turns_and_frees_the_port(connect):
    simulated = meter()
    bus = connect(simulated)
    turns = [asyncio.create_task(bus.read(simulated)) for _ in range(3)]
    await asyncio.sleep(0.1)
    await bus.master.close()
    errors = await asyncio.gather(*turns, return_exceptions=True)
    assert [type(error) for error in errors] == [PortError] * 3
    assert not bus.line.in_use
    assert await bus.read(simulated) == [7]


async def test_close_while_the_port_is_opening(connect):
    bus = connect()
    bus.port.connect_time = 2
    opening = asyncio.create_task(bus.master.open())
    await asyncio.sleep(1)
    await bus.master.close()
    with pytest.raises(PortError, match="closed"):
        await opening
    assert not bus.line.in_use


async def test_polls_go_on_during_a_search(connect):
    polled = meter()
    bus = connect(polled, *meters(*consecutive(8)))
    searching = asyncio.create_task(search(bus.master))
    while not searching.done():
        start = now()
        assert await bus.read(polled) == [7]
        assert now() - start < 4
    assert len(searching.result().meters) == 9


async def test_round_of_polls_takes_little_more_than_its_wire_time(connect):
    simulated = meters(*consecutive(10), delay=0.02)
    bus, start = connect(*simulated), now()
    await asyncio.gather(*map(bus.read, simulated))
    # Two selections, a reset and a request, three E5, a frame, and four delays.
    least = 10 * ((2 * 17 + 2 * 5 + 3 + 27) * 11 / 2400 + 4 * 0.02)
    least += 39 * 0.02  # The pause after each reply but the last.
    assert least <= now() - start <= 1.05 * least
