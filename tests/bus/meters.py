"""Meters and checks that the tests of the master share."""

import asyncio
from random import Random

from custom_components.mbus.bus import Target, search
from custom_components.mbus.protocol import SecondaryAddress, decode_telegram
from mbus_tools.simulator import Meter
from mbus_tools.simulator.encoding import MORE, dif, integer


def now():
    return asyncio.get_running_loop().time()


def volume(cubic_metres, storage=0):
    return dif(0x04, storage=storage) + b"\x16" + integer(cubic_metres, 4)


def pages(*values):
    """Return a telegram for each value, with a storage number of its own."""
    telegrams = [volume(value, storage) for storage, value in enumerate(values)]
    return [telegram + MORE for telegram in telegrams[:-1]] + telegrams[-1:]


def meter(number="12345678", kind=Meter, **options):
    """Return a meter that reads 7 m³ unless told otherwise."""
    return kind(number, **{"records": volume(7), **options})


def meters(*numbers, **options):
    """Return meters with unrelated readings."""
    return [
        meter(number, records=volume(Random(index).randrange(10**9)), **options)
        for index, number in enumerate(numbers)
    ]


def consecutive(count, first=12345601):
    return [str(first + step) for step in range(count)]


def unrelated(count, seed=0):
    return [f"{number:08}" for number in Random(seed).sample(range(10**8), count)]


def target_of(simulated, **options):
    return Target(address=SecondaryAddress(simulated.identification()), **options)


async def assert_finds_all(bus, **options):
    """Search; each meter must be found once, and be readable as it was found."""
    result = await search(bus.master, **options)

    def identity(each, number):
        return number, each.manufacturer, each.version, each.medium

    expected = {identity(each, each.number): each for each in bus.line.meters}
    addresses = [found.target.address for found in result.meters]
    identities = [identity(address, address.id) for address in addresses]
    assert sorted(identities) == sorted(expected)
    assert result.clashes == []
    bus.line.faults.clear()
    for key, found in zip(identities, result.meters, strict=True):
        async with bus.master.turn(Target.from_dict(found.target.as_dict())) as session:
            telegram = await session.request()
        assert telegram.records == decode_telegram(found.frame).records
        assert expected[key].commands == []
    return result
