"""Random homes through the real recorder, against what their meters truly counted.

`MBUS_HOMES=50` runs more of them.
"""

import os
from random import Random

import pytest

from mbus_tools.simulator import Meter
from mbus_tools.simulator.encoding import bcd

from ..home import HOUR, add_bus, restart, wait
from ..host import crash
from ..meter.lives import Life
from ..recorder import bars
from .household import booked, half_past, set_price, skip_days, switched_off, with_cost

HOMES = int(os.environ.get("MBUS_HOMES", "1"))
METERS = 10
CHAPTERS = 2
# A false value passes for use if it is up to eight times a burst, and is then undone.
LARGEST_HOUR = 8 * 100


def show(meter, value):
    meter.silent = value is None
    meter.records = b"\x0c\x06" + bcd(value or 0, 4)


@pytest.mark.databases
@pytest.mark.parametrize("seed", range(HOMES))
async def test_sum_and_cost_are_the_true_ones(
    recorded, port, freezer, hass_storage, seed
):
    random = Random(seed)
    lives = {Meter(f"{n + 1:08}"): Life(seed * METERS + n) for n in range(METERS)}
    for meter, life in lives.items():
        show(meter, life.hours.pop(0).sent)
    entry = await add_bus(recorded, port, *lives)
    await set_price(recorded, *(meter.number for meter in lives))
    await half_past(recorded)

    async def live():
        length = max(len(life.hours) for life in lives.values())
        for life in lives.values():
            life.go(length - len(life.hours))
        for _ in range(length):
            for meter, life in lives.items():
                show(meter, life.hours.pop(0).sent)
            await wait(recorded, random.uniform(0, 0.95) * HOUR)
            if (luck := random.random()) < 0.1:
                await restart(recorded, entry)
            elif luck < 0.2:
                await crash(recorded, entry, hass_storage)
            await half_past(recorded)

    async def be_away():
        for meter in lives:
            meter.silent = True
        await wait(recorded, 2 * HOUR)
        await skip_days(recorded, freezer, days := random.choice([1, 11, 40]))
        for meter, life in lives.items():
            life.use(random.randint(0, 24 * days * life.load))
            show(meter, life.register)

    for chapter in range(CHAPTERS):
        if chapter and random.random() < 0.5:
            await be_away()
        elif chapter:
            async with switched_off(recorded, entry):
                await be_away()
        for life in lives.values():
            life.go(4)
            life.episode()
            life.episode()
        await live()
    await wait(recorded, 3 * HOUR)

    assert {meter.number: await booked(recorded, meter.number) for meter in lives} == {
        meter.number: with_cost(life.used) for meter, life in lives.items()
    }
    assert not {
        (meter.number, hour, bar)
        for meter in lives
        for hour, bar in (await bars(recorded, meter.number, "energy")).items()
        if abs(bar) > LARGEST_HOUR
    }
