"""Runs a function in the recorder's thread, in turn with its own work."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import override

from homeassistant.components.recorder.core import Recorder
from homeassistant.components.recorder.tasks import RecorderTask


@dataclass(slots=True)
class _Job[T](RecorderTask):
    """A function, and the future for its result."""

    function: Callable[[Recorder], T]
    future: Future[T]

    @override
    def run(self, instance: Recorder) -> None:
        if not self.future.set_running_or_notify_cancel():
            return
        try:
            self.future.set_result(self.function(instance))
        except Exception as error:  # noqa: BLE001  # Raised again where it is awaited.
            self.future.set_exception(error)


async def async_run_job[T](recorder: Recorder, function: Callable[[Recorder], T]) -> T:
    """Run a function once all that the recorder has queued is committed."""
    future = Future[T]()
    recorder.queue_task(_Job(function, future))
    return await asyncio.wrap_future(future)
