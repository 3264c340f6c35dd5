"""Keeps the meters that run in step with the subentries, each on its own."""

from .entities import async_add_meter_entities
from .meters import async_follow_entry, async_stop_bus, async_unload_meters
from .names import async_keep_names
from .removal import async_remove_meters, async_watch_entries

__all__ = [
    "async_add_meter_entities",
    "async_follow_entry",
    "async_keep_names",
    "async_remove_meters",
    "async_stop_bus",
    "async_unload_meters",
    "async_watch_entries",
]
