"""The wildcard search on seeded random buses, judged by the meters that are there."""

import pytest

from mbus_tools.simulator.timings import TIMINGS

from .buses import random_line
from .meters import assert_finds_all


async def check(connect, kind, seed):
    line = random_line(kind, seed)
    lags = {"wobble": line.wobble, "hold_up": line.hold_up}
    bus = connect(*line.meters, faults=line.faults, collide=line.collide, **lags)
    await assert_finds_all(bus)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "trouble", ["slow", "lossy", "flipping", "noisy", "garbling", "namesakes"]
)
@pytest.mark.parametrize("timing", TIMINGS)
async def test_random_bus(connect, timing, trouble, seed):
    await check(connect, f"{timing} {trouble}", seed)
