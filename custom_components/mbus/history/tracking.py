"""Looks after the statistics of a bus's counters, whenever one of them needs it."""

import asyncio
from dataclasses import dataclass, field
import time
from weakref import WeakValueDictionary

from homeassistant.const import EVENT_RECORDER_5MIN_STATISTICS_GENERATED
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError

from ..const import LOGGER
from ..coordinator import MbusConfigEntry, MbusCoordinator
from ..meter.totals import HOUR
from .counter import Counter
from .dashboard import async_watch_dashboard
from .recorder_queue import has_recorder
from .relabelling import async_relabel_statistics

# After so long without a value, the recorder may have purged the row to go on from.
_LONG_ABSENCE = HOUR
_UNITS = "units"


@callback
def async_track_history(hass: HomeAssistant, entry: MbusConfigEntry) -> None:
    """Check each meter after its reads and the recorder's compiles, until unloaded."""
    trackers = WeakValueDictionary[str, _Tracker]()

    @callback
    def follow(coordinator: MbusCoordinator) -> None:
        tracker = trackers[coordinator.subentry.subentry_id] = _Tracker(coordinator)
        coordinator.async_add_listener(tracker.async_check)

    @callback
    def compiled(_event: Event) -> None:
        for tracker in list(trackers.values()):
            tracker.async_check()

    entry.runtime_data.followers += (follow, async_watch_dashboard)
    entry.async_on_unload(
        hass.bus.async_listen(EVENT_RECORDER_5MIN_STATISTICS_GENERATED, compiled)
    )


@dataclass
class _Tracker:
    coordinator: MbusCoordinator
    shown_at: dict[str, float] = field(default_factory=dict)
    """When each counter's sensor was last seen with a value."""
    due: dict[str, float] = field(default_factory=dict)
    """The counters whose sensor has come back, and when."""
    unrecorded: set[str] = field(default_factory=set)
    failing: set[str] = field(default_factory=set)
    task: asyncio.Task[None] | None = None
    is_wanted: bool = False

    @callback
    def async_check(self) -> None:
        coordinator = self.coordinator
        if coordinator.access.is_closed or not has_recorder(coordinator.hass):
            return
        self.is_wanted = True
        if self.task is None or self.task.done():
            # Not eager, so that the sensors have written this read-out's states.
            self.task = coordinator.config_entry.async_create_background_task(
                coordinator.hass, self._async_run(), "history", eager_start=False
            )

    async def _async_run(self) -> None:
        while self.is_wanted:
            self.is_wanted = False
            try:
                await async_relabel_statistics(self.coordinator)
            except HomeAssistantError as error:
                self._warn(_UNITS, error)
            counters, now = Counter.all_of(self.coordinator), time.time()
            for counter in counters:
                if abs(now - self.shown_at.get(counter.key, 0)) > _LONG_ABSENCE:
                    self.due.setdefault(counter.key, now)
                self.shown_at[counter.key] = now
            for counter in counters:
                key = counter.key
                has_work = key not in self.unrecorded and counter.has_work
                if (
                    key in self.due or has_work
                ) and not self.coordinator.access.is_closed:
                    await self._async_update(counter, self.due.get(key, now))
        self.task = None

    async def _async_update(self, counter: Counter, since: float) -> None:
        key = counter.key
        try:
            outcome = await counter.async_update(since)
        except HomeAssistantError as error:
            self._warn(key, error)
            return
        self.failing.discard(key)
        if outcome is None:
            self.unrecorded.add(key)
        else:
            self.unrecorded.discard(key)
        if outcome is None or outcome.is_settled:
            self.due.pop(key, None)
        else:
            self.due[key] = since

    def _warn(self, key: str, error: HomeAssistantError) -> None:
        if key not in self.failing:
            LOGGER.warning("%s (%r)", error, error.__cause__)
        self.failing.add(key)
