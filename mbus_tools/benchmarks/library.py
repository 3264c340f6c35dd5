"""Load the library of profiles, as Home Assistant does when it imports the integration."""

import time

from custom_components.mbus.models.catalog import LIBRARY_FOLDER, load_library

ROUNDS = 10
LIMIT_SECONDS = 0.2


async def run() -> None:
    """Print the figures."""
    times = []
    for _ in range(ROUNDS):
        start = time.process_time()
        catalog = load_library()
        times.append(time.process_time() - start)
    files = len(list(LIBRARY_FOLDER.rglob("*.yaml")))
    print(
        f"Loading {len(catalog.profiles)} profiles from {files} files:"
        f" {min(times):.3f} to {max(times):.3f} s (the goal is {LIMIT_SECONDS} s)"
    )
