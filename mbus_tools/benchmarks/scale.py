"""25 and 250 meters in Home Assistant, behind a gateway on the loopback interface."""

import asyncio
from collections.abc import Coroutine
from contextlib import AsyncExitStack
import logging
from random import Random
import sys
import time
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from homeassistant.core import HomeAssistant
from homeassistant.helpers.registry import SAVE_DELAY

from mbus_tools.simulator import Line, serve_tcp
from mbus_tools.simulator.families.sharky import Sharky
from mbus_tools.simulator.faults import cut, flipped_bit, lost, sometimes

from ._home import (
    SIZES,
    empty_home,
    in_new_process,
    make_entry,
    make_meters,
    megabytes,
    settle,
    sockets,
)
from ._loop import SkippingLoop, timed_callbacks

if TYPE_CHECKING:
    from custom_components.mbus.coordinator import MbusConfigEntry

DAYS = 4
"""The first one fills the day's read counts; SQLite's cache takes longer to fill."""
PERIOD = 300
PERIODS_AN_HOUR = 12
ACTIONS = 5


async def measure_start(count: int) -> None:
    """Print what it takes to add a bus, to set it up again, and to get an action in."""
    line = Line(make_meters(count))
    async with serve_tcp(line) as url, empty_home() as hass:
        entries, empty = hass.config_entries, megabytes()
        entry = make_entry(url, line.meters)
        print(f"{count} meters, in an instance of {empty:.0f} MB")

        await _time_setup("First set-up", hass, entry, entries.async_add(entry))
        # Writing the entity registry takes memory that it then keeps.
        await asyncio.sleep(SAVE_DELAY + 2)
        enabled = len(hass.states.async_all())
        print(
            f"  {enabled} enabled entities, {enabled / count:.1f} a meter:"
            f" {megabytes() - empty:+.0f} MB"
        )
        await entries.async_unload(entry.entry_id)
        await settle(hass)
        setup = entries.async_setup(entry.entry_id)
        await _time_setup("Reload", hass, entry, setup)

        round_seconds, line.timed = line.wire_time, True
        print(
            f"  Slowest of {ACTIONS} read_meter actions in a round of polls at 2400 baud:"
            f" {await _action_wait(hass, entry):.1f} s"
            f" (the first round: {round_seconds:.0f} s on the wire)"
        )


async def _time_setup(
    title: str,
    hass: HomeAssistant,
    entry: MbusConfigEntry,
    setup: Coroutine[Any, Any, Any],
) -> None:
    with timed_callbacks() as holds:
        start, processor = time.perf_counter(), time.process_time()
        await asyncio.create_task(setup)
        returned = time.perf_counter() - start
        await settle(hass)
    meters = entry.runtime_data.coordinators.values()
    print(
        f"  {title} returns in {returned:.2f} s;"
        f" {sum(bool(meter.data) for meter in meters)} meters have values and history"
        f" after {time.process_time() - processor:.1f} s of processor time\n"
        f"    Longest callback {holds.longest * 1000:.0f} ms ({holds.name}),"
        f" longest garbage collection {holds.collection * 1000:.0f} ms"
        f" (of {holds.collections:.1f} s in all)"
    )


async def _action_wait(hass: HomeAssistant, entry: MbusConfigEntry) -> float:
    """Return the longest that an action takes while every other meter waits for a poll."""
    meters = list(entry.runtime_data.coordinators.values())
    asked = meters[-ACTIONS:]
    for meter in meters:
        # It is the wait for the bus that counts here, not that for a minimum gap.
        meter.memory.schedule.asked_at = None
        if meter not in asked:
            entry.async_create_background_task(hass, meter.async_refresh(), "poll")
    waits = []
    for meter in asked:
        await asyncio.sleep(0.5)
        start = time.perf_counter()
        fields = {"device_id": meter.device_id}
        await hass.services.async_call(
            entry.domain, "read_meter", fields, blocking=True
        )
        waits.append(time.perf_counter() - start)
    return max(waits)


async def measure_days(count: int) -> None:
    """Print what is left over after each day on a bad line."""
    loop = asyncio.get_running_loop()
    assert isinstance(loop, SkippingLoop)
    line, random = Line(make_meters(count)), Random(0)
    # Each outage is logged, as it should be.
    logging.getLogger("custom_components.mbus").setLevel(logging.CRITICAL)
    async with AsyncExitStack() as gateway, empty_home() as hass:
        url = await gateway.enter_async_context(serve_tcp(line))
        entry = make_entry(url, line.meters)
        await hass.config_entries.async_add(entry)
        await settle(hass)
        print(f"{count} meters, for days with bad frames, silent meters and outages")
        with loop.skipping():
            for day in range(1, DAYS + 1):
                for hour in range(24):
                    _disturb(line, random, calm=hour >= 20)
                    if hour % 6 == 1:
                        await gateway.aclose()
                        await _pass_an_hour(hass)
                        serving = serve_tcp(line, urlsplit(url).port or 0)
                        await gateway.enter_async_context(serving)
                    else:
                        await _pass_an_hour(hass)
                print(f"  Day {day}: {await _census(hass, entry, line)}")


def _disturb(line: Line, random: Random, *, calm: bool) -> None:
    """Choose an hour's faults."""
    damage = () if calm else (flipped_bit(random.getrandbits(8)), cut(slice(20)), lost)
    line.faults = [sometimes(0.03, fault, random.getrandbits(16)) for fault in damage]
    for meter in line.meters:
        meter.silent = not calm and random.random() < 0.1
        if isinstance(meter, Sharky):
            meter.set_error("leak", active=not calm and random.random() < 0.2)


async def _pass_an_hour(hass: HomeAssistant) -> None:
    for _ in range(PERIODS_AN_HOUR):
        await asyncio.sleep(PERIOD)
        await settle(hass, polls=False)


async def _census(hass: HomeAssistant, entry: MbusConfigEntry, line: Line) -> str:
    await settle(hass)
    requests = sum(len(meter.data_requests) for meter in line.meters)
    # The simulated meters keep logs, which would look like a leak.
    line.meters = make_meters(len(line.meters))
    meters = entry.runtime_data.coordinators.values()
    memory = megabytes()
    return (
        f"{requests} requests, {sum(each.last_update_success for each in meters)} meters"
        f" available; {len(asyncio.all_tasks())} tasks,"
        f" {sockets()} sockets,"
        f" {sys.getallocatedblocks()} allocations, {memory:.0f} MB"
    )


async def run() -> None:
    """Print the figures."""
    for count in SIZES:
        await in_new_process(measure_start, count)
    await in_new_process(measure_days, SIZES[0])
