"""Search even and uneven lines at 2400 baud, by our method and by libmbus's."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from itertools import product
from random import Random
from statistics import fmean

from custom_components.mbus.bus import Master, search
from mbus_tools.simulator import MemoryPort, Meter
from mbus_tools.simulator.encoding import integer
from mbus_tools.simulator.timings import TIMINGS

from ._libmbus import libmbus_search
from ._loop import in_simulated_time

type Method = Callable[[str], Awaitable[set[str]]]

BUSES = {10: 20, 80: 20}
"""By the number of meters, how many buses: luck decides how many branches collide."""
LEAST_SPEED = {"unrelated": 1.0, "consecutive": 2.0}
"""In meters found a second, as times that of libmbus's method."""


@dataclass(frozen=True)
class Figures:
    """What one search took and brought."""

    seconds: float
    missed: int
    invented: int
    data_requests: int
    """Of the meter that got the most."""


def make_numbers(kind: str, count: int, seed: int) -> list[str]:
    """Return the identification numbers of a bus."""
    random = Random(seed)
    numbers = random.sample(range(10**8 - count), count)
    if kind == "consecutive":
        numbers = [numbers[0] + step for step in range(count)]
    return [f"{number:08}" for number in numbers]


def heat_meter(number: str) -> Meter:
    """Return a meter with readings of its own, in a frame of 63 bytes."""
    random = Random(number)
    records = b"".join(
        bytes([0x04, vif]) + integer(random.randrange(10**6), 4)
        for vif in (0x06, 0x13, 0x2B, 0x3B, 0x58, 0x5C, 0x60)
    )
    meter = Meter(number, records=records, delay=0.02)
    meter.access_number = random.randrange(256)
    return meter


async def our_search(url: str) -> set[str]:
    """Return the numbers found with the default settings."""
    master = Master(url)
    try:
        return {str(each.target.number) for each in (await search(master)).meters}
    finally:
        await master.close()


async def measure(method: Method, line: str, numbers: list[str]) -> Figures:
    """Run one search on a line of its own."""
    meters = [heat_meter(number) for number in numbers]
    clock = asyncio.get_running_loop().time
    with MemoryPort(TIMINGS[line](meters, Random("".join(numbers)))) as port:
        start = clock()
        found = await method(port.url)
        seconds = clock() - start
    requests = max(len(meter.data_requests) for meter in meters)
    return Figures(seconds, len({*numbers} - found), len(found - {*numbers}), requests)


def _summary(figures: list[Figures]) -> str:
    seconds = [each.seconds for each in figures]
    return (
        f"{fmean(seconds):5.1f} s ({min(seconds):.0f} to {max(seconds):.0f}),"
        f" {sum(each.missed for each in figures)} missed,"
        f" {sum(each.invented for each in figures)} invented, at most"
        f" {max(each.data_requests for each in figures)} data requests a meter"
    )


def _pace(figures: list[Figures], count: int) -> float:
    """Return the meters found a second: a search that loses a branch ends early."""
    found = sum(count - each.missed for each in figures)
    return found / sum(each.seconds for each in figures)


async def compare(count: int, line: str, kind: str) -> bool:
    """Print the figures for one kind of bus, and return whether they are good enough."""
    buses = [make_numbers(kind, count, seed) for seed in range(BUSES[count])]
    ours = [await measure(our_search, line, bus) for bus in buses]
    theirs = [await measure(libmbus_search, line, bus) for bus in buses]
    speed = _pace(ours, count) / _pace(theirs, count)
    is_right = not any(each.missed or each.invented for each in ours)
    is_good = is_right and speed >= LEAST_SPEED[kind]
    print(
        f"Search, {len(buses)} {line} buses of {count} {kind} numbers:"
        f" {speed:.2f} times as fast{'' if is_good else ', FALLS SHORT'}",
        f"  mbus              {_summary(ours)}",
        f"  libmbus's method  {_summary(theirs)}",
        sep="\n",
        flush=True,
    )
    return is_good


async def run() -> None:
    """Print the figures, and fail if a meter is wrong or a search too slow."""
    cases = product(BUSES, TIMINGS, LEAST_SPEED)
    results = [
        await asyncio.to_thread(in_simulated_time, compare(*case)) for case in cases
    ]
    if not all(results):
        raise SystemExit("The search falls short")
