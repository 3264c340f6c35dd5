"""The bus as a device, and what its entities show."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr

from ..bus import Master
from ..bus.watch import Watch
from ..const import DOMAIN
from ..meter.clock import now
from ..meter.totals import HOUR

_HOURS_COUNTED = 24


class BusHealth:
    """Whether the port is there, and how the reads go."""

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, master: Master, model: str
    ) -> None:
        """Watch a port that is open."""
        self._hass, self._entry, self._model = hass, entry, model
        self._listeners: list[Callable[[], None]] = []
        self._reads = Counter[tuple[int, bool]]()
        """By hour, and by whether they failed."""
        spawn = partial(entry.async_create_background_task, hass, name="reconnect")
        self.watch = Watch(master, spawn, self.async_show)
        self.device_id = self.async_update_device()

    @callback
    def async_update_device(self) -> str:
        """Register the device under the entry's name, and return its id."""
        return (
            dr.async_get(self._hass)
            .async_get_or_create(
                config_entry_id=self._entry.entry_id,
                identifiers={(DOMAIN, self._entry.entry_id)},
                name=self._entry.title,
                model=self._model,
            )
            .id
        )

    @property
    def failed_share(self) -> float | None:
        """The percentage of the last day's reads that failed."""
        if not (reads := self._reads.total()):
            return None
        failed = sum(count for (_, failed), count in self._reads.items() if failed)
        return round(100 * failed / reads, 1)

    @callback
    def async_count_read(self, *, failed: bool) -> None:
        """Count a poll, a retry or a read that someone asked for."""
        hour = int(now() // HOUR)
        self._reads[hour, failed] += 1
        for old in [key for key in self._reads if key[0] <= hour - _HOURS_COUNTED]:
            del self._reads[old]

    @callback
    def async_add_listener(self, listener: Callable[[], None]) -> CALLBACK_TYPE:
        """Call a function at each change, until the returned one is called."""
        self._listeners.append(listener)
        return partial(self._listeners.remove, listener)

    @callback
    def async_show(self) -> None:
        """Update the bus's entities."""
        for listener in self._listeners:
            listener()
