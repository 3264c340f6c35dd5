"""Imports the dated values of a meter's read-outs as they first appear."""

import asyncio
import time

from homeassistant.core import callback
from homeassistant.exceptions import HomeAssistantError

from ..const import LOGGER
from ..coordinator import MbusCoordinator
from .database import Past
from .hours import hour_of
from .importing import async_import_past
from .pasts import is_clock_wrong, pasts_of, stored_totals
from .recorder_queue import has_recorder


@callback
def async_track_history(coordinator: MbusCoordinator) -> None:
    """Import past values whenever a read-out has new ones, until the bus is unloaded."""
    hass, entry = coordinator.hass, coordinator.config_entry
    lock = asyncio.Lock()

    async def import_news() -> None:
        async with lock:
            await _async_import_news(coordinator)

    @callback
    def updated() -> None:
        if has_recorder(hass) and any(stored_totals(coordinator)):
            # Not eager, so that the sensors have written this read-out's states.
            entry.async_create_background_task(
                hass, import_news(), f"{coordinator.name} history", eager_start=False
            )

    coordinator.async_add_listener(updated)


async def _async_import_news(coordinator: MbusCoordinator) -> None:
    pasts = pasts_of(coordinator, stored_totals(coordinator))
    news = {key: past for key, past in pasts.items() if _is_new(coordinator, key, past)}
    if not news or is_clock_wrong(coordinator, pasts.values()):
        return
    for key, past in news.items():
        try:
            if await async_import_past(coordinator.hass, past):
                _note(coordinator, key, past)
        except HomeAssistantError as error:
            LOGGER.warning("%s", error)


def _is_new(coordinator: MbusCoordinator, key: str, past: Past) -> bool:
    note = coordinator.memory.history.get(key)
    return note is None or any(
        hour < note["live_since"] and hour not in note["hours"]
        for hour, _ in past.points
    )


def _note(coordinator: MbusCoordinator, key: str, past: Past) -> None:
    """Keep when the counter went live, and the hours before that have been offered."""
    counters = coordinator.memory.history
    note = counters.get(key, {"live_since": hour_of(time.time()), "hours": []})
    hours = sorted({*note["hours"], *(hour for hour, _ in past.points)})
    counters[key] = note | {"hours": hours}
    coordinator.store.async_save()
