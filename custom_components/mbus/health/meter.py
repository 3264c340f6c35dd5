"""Passes on how one meter's reads go: to its bus, to the silences and as faults."""

from typing import TYPE_CHECKING

from homeassistant.core import CALLBACK_TYPE, callback

from .faults import FaultAnnouncer

if TYPE_CHECKING:
    from ..coordinator import MbusCoordinator


class MeterHealth:
    """The one place where a coordinator reports."""

    def __init__(self, coordinator: MbusCoordinator) -> None:
        """Report nothing until `async_start`."""
        bus = coordinator.config_entry.runtime_data
        self.faults = FaultAnnouncer(coordinator)
        self._coordinator = coordinator
        self.bus, self._silences = bus.health, bus.silences

    @callback
    def async_start(self) -> list[CALLBACK_TYPE]:
        """Follow a meter that has its device, until the returned functions are called."""
        coordinator = self._coordinator
        # Its port may have been closed for a while, with no poll due.
        if not coordinator.memory.schedule.failures:
            self._silences.async_doubt(str(coordinator.device_id))
        return [
            coordinator.async_add_listener(self.bus.async_show),
            *self.faults.async_start(),
        ]

    @callback
    def async_note_read(self, *, failed: bool) -> None:
        """Take the outcome of a read that the schedule has counted."""
        coordinator = self._coordinator
        device_id, schedule = str(coordinator.device_id), coordinator.memory.schedule
        self.bus.async_count_read(failed=failed)
        is_news = False
        if not failed:
            self.bus.watch.note_reply()
            is_news = self._silences.async_end(device_id)
        elif schedule.has_failed and (since := schedule.failing_since) is not None:
            is_news = self._silences.async_begin(device_id, since)
        # After a crash, both files must tell the same story.
        if is_news:
            coordinator.store.async_save(at_once=True)
