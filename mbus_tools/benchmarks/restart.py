"""What a restart of Home Assistant costs for each meter, with 25 and with 250."""

import gc
from importlib import import_module
from tempfile import TemporaryDirectory
import time
from urllib.parse import urlsplit

from homeassistant.helpers.recorder import get_instance
from homeassistant.setup import async_setup_component

from mbus_tools.simulator import Line, serve_tcp

from ._home import (
    PLATFORMS,
    SIZES,
    booting_home,
    empty_home,
    in_new_process,
    make_entry,
    make_meters,
    settle,
)

ROUNDS = 3


def _treat_as_large() -> None:
    """Give a meter the same entities on a bus of any size."""
    entities = import_module("custom_components.mbus.lifecycle.entities")
    vars(entities)["LARGE_BUS"] = 0


async def _add_bus(folder: str, count: int) -> int:
    """Leave a bus's files and database in a folder, and return its gateway's port."""
    _treat_as_large()
    line = Line(make_meters(count))
    async with serve_tcp(line) as url, empty_home(folder) as hass:
        await hass.config_entries.async_add(make_entry(url, line.meters))
        await settle(hass)
    return urlsplit(url).port or 0


async def _restart(folder: str, count: int, port: int) -> float:
    """Return the processor time from set-up until every state is in the database."""
    _treat_as_large()
    for platform in PLATFORMS:
        import_module(f"custom_components.mbus.{platform}")
    async with serve_tcp(Line(make_meters(count)), port), booting_home(folder) as hass:
        gc.collect()
        start = time.process_time()
        await async_setup_component(hass, "mbus", {})
        await hass.async_start()
        await get_instance(hass).async_recorder_ready.wait()
        await settle(hass, polls=False)
        seconds = time.process_time() - start
        (entry,) = hass.config_entries.async_entries("mbus")
        meters = entry.runtime_data.coordinators.values()
        assert sum(bool(meter.data) for meter in meters) == count
        # Home Assistant would close the database under a query.
        await settle(hass)
    return seconds


async def _best_restart(count: int) -> float:
    with TemporaryDirectory() as folder:
        port = await in_new_process(_add_bus, folder, count)
        return min(
            [await in_new_process(_restart, folder, count, port) for _ in range(ROUNDS)]
        )


async def run() -> None:
    """Print the figures, less what a bus without meters costs."""
    empty = await _best_restart(0)
    print(f"Restart, best of {ROUNDS}: {empty:.2f} s of processor time without meters")
    each = []
    for count in SIZES:
        seconds = await _best_restart(count) - empty
        each.append(seconds / count)
        print(
            f"  {count} meters: {seconds:.2f} s more, {each[-1] * 1000:.1f} ms a meter,"
            f" {each[-1] / each[0]:.2f} times as much as with {SIZES[0]}"
        )
