"""An event loop that times its callbacks, and can skip its waits."""

import asyncio
from collections.abc import Callable, Coroutine, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo
import gc
from selectors import DefaultSelector, SelectorKey
import time
from typing import Any, override
from unittest.mock import patch

from homeassistant.helpers import event
from homeassistant.util import dt as dt_util


@dataclass
class Holds:
    """The longest callback and garbage collection, in seconds of processor time."""

    longest: float = 0
    name: str = ""
    collection: float = 0
    collections: float = 0
    """Of all collections together."""


@contextmanager
def timed_callbacks() -> Iterator[Holds]:
    """Time each callback, less the collections that happen to fall in it."""
    holds = Holds()
    collecting = collection_start = 0.0
    run = asyncio.Handle._run  # noqa: SLF001

    def timed_run(handle: asyncio.Handle) -> None:
        nonlocal collecting
        collecting, start = 0, time.thread_time()
        run(handle)
        if (seconds := time.thread_time() - start - collecting) > holds.longest:
            holds.longest, holds.name = seconds, _name_of(handle)

    def on_collection(phase: str, _: dict[str, int]) -> None:
        nonlocal collecting, collection_start
        if phase == "start":
            collection_start = time.thread_time()
            return
        seconds = time.thread_time() - collection_start
        holds.collection = max(holds.collection, seconds)
        holds.collections += seconds
        if asyncio._get_running_loop():  # noqa: SLF001
            collecting += seconds

    gc.callbacks.append(on_collection)
    try:
        with patch.object(asyncio.Handle, "_run", timed_run):
            yield holds
    finally:
        gc.callbacks.remove(on_collection)


def _name_of(handle: Any) -> str:
    callback = handle._callback  # noqa: SLF001
    if isinstance(task := getattr(callback, "__self__", None), asyncio.Task):
        callback = task.get_coro()
    return str(getattr(callback, "__qualname__", callback))


class _SkippingSelector(DefaultSelector):
    """Adds the time that it would have waited to `skipped`."""

    skipped = 0.0
    may_skip: Callable[[], bool] = bool

    @override
    def select(self, timeout: float | None = None) -> list[tuple[SelectorKey, int]]:
        if not timeout or not self.may_skip():
            return super().select(timeout)
        if not (events := super().select(0)):
            self.skipped += timeout
        return events


class SkippingLoop(asyncio.SelectorEventLoop):
    """A loop whose clock can jump to the next timer."""

    def __init__(self) -> None:
        """Start in real time."""
        self._skipper = _SkippingSelector()
        self._jobs: set[asyncio.Future[Any]] = set()
        super().__init__(self._skipper)

    @override
    def time(self) -> float:
        return super().time() + self._skipper.skipped

    @override
    def run_in_executor(self, *args: Any) -> asyncio.Future[Any]:  # type: ignore[override]
        job = super().run_in_executor(*args)
        self._jobs.add(job)
        job.add_done_callback(self._jobs.discard)
        return job

    @contextmanager
    def skipping(self) -> Iterator[None]:
        """Skip each wait but that for an executor, with the wall clock in step."""
        real_time = time.time

        def timestamp() -> float:
            return real_time() + self._skipper.skipped

        def now(zone: tzinfo | None = None) -> datetime:
            zone = zone or dt_util.get_default_time_zone()
            return datetime.fromtimestamp(timestamp(), zone)

        def utcnow() -> datetime:
            return now(UTC)

        with (
            patch.object(self._skipper, "may_skip", lambda: not self._jobs),
            patch.object(time, "time", timestamp),
            patch.multiple(dt_util, now=now, utcnow=utcnow),
            patch.multiple(
                event, time_tracker_timestamp=timestamp, time_tracker_utcnow=utcnow
            ),
        ):
            yield


class _SimulatedLoop(SkippingLoop):
    """A loop on which only waiting takes time, so that each run is the same."""

    def __init__(self) -> None:
        super().__init__()
        self._skipper.may_skip = lambda: not self._jobs

    @override
    def time(self) -> float:
        return self._skipper.skipped


def in_simulated_time[T](work: Coroutine[Any, Any, T]) -> T:
    """Run a coroutine on a clock that jumps to the next timer."""
    with closing(_SimulatedLoop()) as loop:
        return loop.run_until_complete(work)
