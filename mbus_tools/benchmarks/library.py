"""Load the library of profiles, as Home Assistant does when it imports the integration."""

import asyncio
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context
from statistics import median
import sys
import time
from types import FrameType

from ..launcher import skip_integration_setup

ROUNDS = 5
LIMIT_SECONDS = 0.2

_CATALOG = "custom_components.mbus.models.catalog"


def _first_load() -> float:
    """Return the processor time of the load that the import makes, with its Python."""
    started = 0.0

    def watch(frame: FrameType, _event: str, _argument: object) -> None:
        nonlocal started
        if frame.f_code.co_name == "load_library":
            sys.settrace(None)
            started = time.process_time()

    skip_integration_setup()
    # Importing the package loads the library, so no timer can be put around that alone.
    sys.settrace(watch)
    import_module(_CATALOG)
    return time.process_time() - started


async def run() -> None:
    """Print the figures. Each round has a new process, so that nothing is cached."""
    loop = asyncio.get_running_loop()
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        times = [await loop.run_in_executor(pool, _first_load) for _ in range(ROUNDS)]
    catalog = import_module(_CATALOG)
    files = len(list(catalog.LIBRARY_FOLDER.rglob("*.yaml")))
    print(
        f"Loading {len(catalog.PROFILES)} profiles from {files} files:"
        f" {median(times):.3f} s ({min(times):.3f} to {max(times):.3f});"
        f" the goal is {LIMIT_SECONDS} s"
    )
