"""The order and the time of turns."""

import asyncio

import pytest

from custom_components.mbus.bus import ClosedError, NoTurnError, Request
from custom_components.mbus.bus.queue import PATIENCE

from .meters import meter, now


class Gap:
    def __init__(self, seconds, until=0):
        self.seconds, self.until = seconds, now() + until

    def ready_at(self):
        return self.until


async def take(master, order, name, gap=None, *, urgent=False, seconds=1):
    async with master.granted(Request(gap, urgent)):
        order.append(name)
        await asyncio.sleep(seconds)
        if gap:
            gap.until = now() + gap.seconds


async def test_request_that_is_not_ready_keeps_nobody_waiting(connect):
    master, order, start = connect().master, [], now()

    await asyncio.gather(
        take(master, order, "later", Gap(0, until=5), urgent=True),
        take(master, order, "poll"),
    )

    assert order == ["poll", "later"]
    assert now() - start == pytest.approx(6, abs=0.01)


async def test_every_fifth_turn_is_an_ordinary_one(connect):
    master, order = connect().master, []

    await asyncio.gather(
        *(take(master, order, "p") for _ in range(3)),
        *(take(master, order, "A", urgent=True) for _ in range(9)),
    )

    assert "".join(order) == "pAAAApAAAApA"


async def test_poll_is_overtaken_once_at_its_own_meter(connect):
    master, order, gap = connect().master, [], Gap(5, until=5)

    await asyncio.gather(
        take(master, order, "p", gap),
        *(take(master, order, "A", gap, urgent=True) for _ in range(3)),
    )

    assert "".join(order) == "ApAA"


async def test_urgent_wait_has_a_bound(connect):
    master, start = connect().master, now()
    with pytest.raises(NoTurnError):
        await take(master, [], "", Gap(0, until=PATIENCE + 1), urgent=True)
    assert now() == start

    long = asyncio.create_task(take(master, [], "", seconds=2 * PATIENCE))
    await asyncio.sleep(0)
    with pytest.raises(NoTurnError):
        await take(master, [], "", urgent=True)
    assert now() - start == pytest.approx(PATIENCE, abs=0.01)
    await long


async def test_turn_that_is_cancelled_as_it_is_granted_is_passed_on(connect):
    master, order = connect().master, []
    async with master.reserve():
        first = asyncio.create_task(take(master, order, 1))
        second = asyncio.create_task(take(master, order, 2))
        await asyncio.sleep(0)
    first.cancel()

    await second

    assert order == [2]


async def test_bus_that_is_shut_down_stays_closed(connect):
    simulated = meter()
    bus = connect(simulated)
    turns = [
        asyncio.create_task(each)
        for each in (bus.read(simulated), take(bus.master, [], "", Gap(0, until=60)))
    ]
    await asyncio.sleep(0.1)

    await bus.master.shut_down()

    errors = await asyncio.gather(*turns, bus.read(simulated), return_exceptions=True)
    assert [type(error) for error in errors] == [ClosedError] * 3
    assert (bus.line.in_use, bus.port.opened) == (False, 1)


async def test_shutting_down_waits_for_a_port_that_is_opening(connect):
    bus = connect()
    bus.port.connect_time = 2
    opening = asyncio.create_task(bus.master.open())
    await asyncio.sleep(1)

    await bus.master.shut_down()

    assert (bus.line.in_use, bus.port.opened) == (False, 1)
    with pytest.raises(ClosedError):
        await opening
