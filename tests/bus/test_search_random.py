"""The wildcard search on seeded random buses, judged by the meters that are there."""

import pytest

from mbus_tools.simulator.timings import TIMINGS

from .buses import TROUBLES, random_line
from .meters import assert_finds_all


async def check(connect, kind, seed):
    line = random_line(kind, seed)
    lags = {"wobble": line.wobble, "hold_up": line.hold_up}
    bus = connect(*line.meters, faults=line.faults, collide=line.collide, **lags)
    await assert_finds_all(bus)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("trouble", TROUBLES)
@pytest.mark.parametrize("timing", TIMINGS)
async def test_random_bus(connect, timing, trouble, seed):
    await check(connect, f"{timing} {trouble}", seed)


HARD_BUSES = {
    "a late reply drowns in another": ("Wi-Fi", 1633),
    "a late reply passes for the next probe's": ("Wi-Fi", 745),
    "a slow meter's delay wobbles": ("wobbling slow", 6),
    "a slow meter's reply is held up": ("Wi-Fi slow", 41),
    "a slow meter's first reply is lost": ("even lossy slow", 7),
    "a namesake is late when counted": ("Wi-Fi namesakes", 105),
    "a namesake is late when read": ("Wi-Fi namesakes", 14),
    "namesakes need a second reading": ("Wi-Fi namesakes", 29),
}


@pytest.mark.parametrize("name", HARD_BUSES)
async def test_hard_bus(connect, name):
    await check(connect, *HARD_BUSES[name])
