"""Home Assistant's core and recorder in this process, with no network integration."""

import asyncio
from collections.abc import AsyncIterator, Callable, Coroutine
from concurrent.futures import ProcessPoolExecutor
from contextlib import asynccontextmanager
import gc
from itertools import cycle
import logging
from multiprocessing import get_context
import sys
from tempfile import TemporaryDirectory
from types import MappingProxyType
from typing import Any
from unittest.mock import Mock

from homeassistant import bootstrap, loader
from homeassistant.components.recorder.tasks import CommitTask
from homeassistant.config_entries import ConfigEntries, ConfigEntry, ConfigSubentryData
from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import async_initialize_recorder, get_instance
from homeassistant.setup import async_setup_component
import psutil  # type: ignore[import-untyped]

from mbus_tools.simulator import Meter
from mbus_tools.simulator.families.generic import HeatMeter, WaterMeter
from mbus_tools.simulator.families.ista import PulseAdapter, Sensonic
from mbus_tools.simulator.families.sharky import Sharky

from ._loop import SkippingLoop

SIZES = (25, 250)
KINDS = (Sensonic, PulseAdapter, Sharky, HeatMeter, WaterMeter)
PLATFORMS = ("binary_sensor", "button", "event", "sensor")
"""Home Assistant loads these at every start, with or without us."""


def make_meters(count: int) -> list[Meter]:
    """Return equally many meters of each kind."""
    numbers = range(10_000_001, 10_000_001 + count)
    return [
        kind(str(number)) for number, kind in zip(numbers, cycle(KINDS), strict=False)
    ]


def make_entry(url: str, meters: list[Meter]) -> ConfigEntry[Any]:
    """Return a bus with these meters, as the config flow would make it."""
    # Imported only now, so that the integration's code counts towards its memory.
    from custom_components.mbus.bus import Target  # noqa: PLC0415
    from custom_components.mbus.const import DOMAIN, SUBENTRY_METER  # noqa: PLC0415
    from custom_components.mbus.meter.config import MeterConfig, address_key  # noqa: PLC0415
    from custom_components.mbus.protocol import SecondaryAddress  # noqa: PLC0415

    targets = {
        meter.number: Target(address=SecondaryAddress(meter.identification()))
        for meter in meters
    }
    return ConfigEntry(
        domain=DOMAIN,
        title="Benchmark",
        data={"device": url},
        subentries_data=[
            ConfigSubentryData(
                data=MeterConfig.for_target(target).as_data(),
                subentry_type=SUBENTRY_METER,
                title=f"Meter {number}",
                unique_id=address_key(target),
            )
            for number, target in targets.items()
        ],
        discovery_keys=MappingProxyType({}),
        options={},
        source="user",
        unique_id=None,
        version=1,
        minor_version=1,
    )


@asynccontextmanager
async def booting_home(folder: str) -> AsyncIterator[HomeAssistant]:
    """Load an instance, with its SQLite database, up to where integrations are set up."""
    hass = HomeAssistant(folder)
    hass.config.skip_pip = True
    loader.async_setup(hass)
    hass.config_entries = ConfigEntries(hass, {})
    await bootstrap.async_load_base_functionality(hass)
    # Loaded, but not set up: they would start the web server.
    for domain in ("http", "usb"):
        await (await loader.async_get_integration(hass, domain)).async_get_component()
        hass.config.components.add(domain)
    hass.http = Mock(spec=["register_view"])
    async_initialize_recorder(hass)
    try:
        for domain in ("recorder", *PLATFORMS):
            await async_setup_component(hass, domain, {"recorder": {}})
        yield hass
    finally:
        await hass.async_stop()


@asynccontextmanager
async def empty_home(folder: str | None = None) -> AsyncIterator[HomeAssistant]:
    """Run an instance, by default in a temporary folder."""
    with TemporaryDirectory() as temporary:
        async with booting_home(folder or temporary) as hass:
            await hass.async_start()
            await get_instance(hass).async_recorder_ready.wait()
            yield hass


def _run[T](measure: Callable[..., Coroutine[Any, Any, T]], *arguments: object) -> T:
    # Its only message is that the integration is a custom one.
    logging.getLogger("homeassistant.loader").setLevel(logging.ERROR)
    result = asyncio.run(measure(*arguments), loop_factory=SkippingLoop)
    sys.stdout.flush()
    return result


async def in_new_process[T](
    measure: Callable[..., Coroutine[Any, Any, T]], *arguments: object
) -> T:
    """Take a measurement where memory and caches start afresh."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return await asyncio.wrap_future(pool.submit(_run, measure, *arguments))


async def settle(hass: HomeAssistant, *, polls: bool = True) -> None:
    """Wait for the recorder and, with `polls`, for the polls and imports under way."""
    await hass.async_block_till_done(wait_background_tasks=polls)
    recorder = get_instance(hass)
    recorder.queue_task(CommitTask())
    await asyncio.to_thread(recorder.block_till_done)


def sockets() -> int:
    """Return how many network sockets this process has open."""
    return len(psutil.Process().net_connections())


def megabytes() -> float:
    """Return the resident memory of this process."""
    gc.collect()
    return float(psutil.Process().memory_info().rss) / 1e6
