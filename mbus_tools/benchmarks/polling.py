"""Poll 20 meters on a line with real timing, and compare with the least it could take."""

import asyncio

from custom_components.mbus.bus import Master, Target
from custom_components.mbus.protocol import SecondaryAddress
from mbus_tools.simulator import Line, MemoryPort, Meter
from mbus_tools.simulator.line import Settings

from .search import heat_meter, make_numbers

METERS = 20
# A selection, its E5 and a request.
LEAST_BYTES = 17 + 1 + 5


async def measure() -> tuple[float, float, float]:
    """Return the seconds of a round, of its bytes and delays, and of the fewest such."""
    meters = [heat_meter(number) for number in make_numbers("unrelated", METERS, 0)]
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
    floor = sum(
        (LEAST_BYTES + len(meter.frame(meter.telegrams()[0]))) * Settings().byte_time
        + 2 * meter.delay
        for meter in meters
    )
    return seconds, line.wire_time, floor


async def run() -> None:
    """Print the figures."""
    seconds, least, floor = await measure()
    print(
        f"Poll round, {METERS} meters: {seconds:.2f} s,"
        f" {seconds / least:.3f} times the {least:.2f} s of its bytes and delays,"
        f" {seconds / floor:.3f} times the floor of {floor:.2f} s"
        " (one selection and one request)"
    )
