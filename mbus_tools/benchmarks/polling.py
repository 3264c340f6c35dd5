"""Poll 20 meters on a line with real timing, and compare with the wire's own time."""

import asyncio

from custom_components.mbus.bus import Master, Target
from custom_components.mbus.protocol import SecondaryAddress
from mbus_tools.simulator import Line, MemoryPort, Meter

from .search import BUSES, METERS, heat_meter


async def measure() -> tuple[float, float]:
    """Return the seconds of a round, and those of its bytes and the meters' delays."""
    meters = [heat_meter(number) for number in BUSES["unrelated"][0]]
    line = Line(meters, timed=True)
    clock = asyncio.get_running_loop().time

    async def poll(meter: Meter) -> None:
        target = Target(address=SecondaryAddress(meter.identification()))
        async with master.turn(target) as session:
            await session.read_out()

    with MemoryPort(line) as port:
        master = Master(port.url)
        await master.open()
        start = clock()
        await asyncio.gather(*map(poll, meters))
        seconds = clock() - start
        await master.close()
    return seconds, line.wire_time


async def run() -> None:
    """Print the figures."""
    seconds, least = await measure()
    print(
        f"Poll round, {METERS} meters: {seconds:.2f} s,"
        f" {seconds / least:.3f} times the {least:.2f} s of its bytes and delays"
    )
