"""Search 20 meters on a line with real timing, by our method and by libmbus's."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from random import Random
from statistics import fmean

from custom_components.mbus.bus import Master, Selection, search
from custom_components.mbus.bus.link import Link
from custom_components.mbus.bus.reply import Reply
from custom_components.mbus.protocol import (
    Frame,
    SecondaryAddress,
    ShortFrame,
    parse_header,
)
from custom_components.mbus.protocol.address import SELECTED_ADDRESS
from custom_components.mbus.protocol.frame import FCB, Control
from mbus_tools.simulator import Line, MemoryPort, Meter
from mbus_tools.simulator.encoding import integer

type Method = Callable[[Master], Awaitable[set[str]]]

METERS = 20
METER_DELAY = 0.02
LIBMBUS_WAIT = 0.3
# Luck decides how many branches collide, so each kind is measured on several buses.
BUSES = {
    "consecutive": [
        [str(first + step) for step in range(METERS)]
        for first in (12345601, 60418290, 73920047)
    ],
    "unrelated": [
        [f"{number:08}" for number in Random(seed).sample(range(10**8), METERS)]
        for seed in range(5)
    ],
}


@dataclass(frozen=True)
class Figures:
    """What one search took and brought."""

    seconds: float
    found: set[str]
    data_requests: int
    """Of the meter that got the most."""


def heat_meter(number: str) -> Meter:
    """Return a meter with readings of its own, in a frame of 63 bytes."""
    random = Random(number)
    records = b"".join(
        bytes([0x04, vif]) + integer(random.randrange(10**6), 4)
        for vif in (0x06, 0x13, 0x2B, 0x3B, 0x58, 0x5C, 0x60)
    )
    meter = Meter(number, records=records, delay=METER_DELAY)
    meter.access_number = random.randrange(256)
    return meter


async def our_method(master: Master) -> set[str]:
    """Search with the default settings."""
    result = await search(master)
    addresses = (meter.target.address for meter in result.meters)
    return {address.id for address in addresses if address}


async def libmbus_method(master: Master) -> set[str]:
    """Search from the leading digit, 0 to 9, asking every branch for data."""

    async def exchange(link: Link, frame: Frame) -> Reply:
        """Repeat once on silence, and wait once more after a reply."""
        for _ in range(2):
            if reply := await link.exchange(frame, LIBMBUS_WAIT, is_whole):
                await asyncio.sleep(LIBMBUS_WAIT)
                break
        return reply

    def is_whole(reply: Reply) -> bool:
        return reply.is_ack or (len(reply.data) > 4 and not reply.is_unfinished)

    async def walk(link: Link, prefix: str) -> None:
        for number in (f"{prefix}{digit}" for digit in range(10)):
            mask = SecondaryAddress.from_text(number.ljust(8, "F"))
            if not await exchange(link, Selection(mask).frame()):
                continue
            request = ShortFrame(Control.REQ_UD2 | FCB, SELECTED_ADDRESS)
            frames = (await exchange(link, request)).frames
            if frames and (address := parse_header(frames[0]).address):
                found.add(address.id)
            elif len(number) < 8:
                await walk(link, number)

    found: set[str] = set()
    async with master.reserve() as link:
        await walk(link, "")
    return found


async def measure(method: Method, numbers: list[str]) -> Figures:
    """Run one search on a line of its own."""
    meters = [heat_meter(number) for number in numbers]
    clock = asyncio.get_running_loop().time
    with MemoryPort(Line(meters, timed=True)) as port:
        master = Master(port.url)
        start = clock()
        found = await method(master)
        seconds = clock() - start
        await master.close()
    return Figures(seconds, found, max(len(meter.data_requests) for meter in meters))


async def compare(kind: str) -> str:
    """Return the figures for one kind of numbers, as text."""
    buses, rows, means = BUSES[kind], [], []
    methods = {"mbus": our_method, "libmbus's method": libmbus_method}
    runs = [
        asyncio.gather(*(measure(m, bus) for bus in buses)) for m in methods.values()
    ]
    for label, figures in zip(methods, await asyncio.gather(*runs), strict=True):
        seconds = [each.seconds for each in figures]
        means.append(fmean(seconds))
        found = sum(
            len(each.found & {*bus}) for each, bus in zip(figures, buses, strict=True)
        )
        rows.append(
            f"  {label:18}{means[-1]:5.1f} s ({min(seconds):.1f} to {max(seconds):.1f}),"
            f" {found} of {METERS * len(buses)} found, at most"
            f" {max(each.data_requests for each in figures)} data requests a meter"
        )
    title = f"Search, {len(buses)} buses of {METERS} {kind} numbers"
    return "\n".join([f"{title}: {means[1] / means[0]:.2f} times as fast", *rows])


async def run() -> None:
    """Print the figures. The searches wait rather than compute, so they run at once."""
    print(*await asyncio.gather(*map(compare, BUSES)), sep="\n")
