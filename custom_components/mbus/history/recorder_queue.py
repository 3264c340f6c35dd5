"""The recorder's queue: taking a turn in it, and not outrunning it."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from typing import override

from homeassistant.components.recorder.core import Recorder
from homeassistant.components.recorder.tasks import RecorderTask
from homeassistant.core import CoreState, HomeAssistant
from homeassistant.helpers.recorder import get_instance

_LONG_BACKLOG = 300
# A backup or a migration can hold the recorder for minutes.
_PATIENCE_SECONDS = 1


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


def has_recorder(hass: HomeAssistant) -> bool:
    """Return whether Home Assistant keeps statistics."""
    return "recorder" in hass.config.components


async def async_let_recorder_catch_up(hass: HomeAssistant) -> None:
    """Wait briefly if the queue is long: each new entity puts several events in it."""
    # The recorder takes nothing from its queue until Home Assistant has started.
    if hass.state is not CoreState.running or not has_recorder(hass):
        return
    if (recorder := get_instance(hass)).backlog > _LONG_BACKLOG:
        with suppress(TimeoutError):
            async with asyncio.timeout(_PATIENCE_SECONDS):
                await recorder.async_block_till_done()


async def async_run_job[T](recorder: Recorder, function: Callable[[Recorder], T]) -> T:
    """Run a function once all that the recorder has queued is committed."""
    future = Future[T]()
    recorder.queue_task(_Job(function, future))
    return await asyncio.wrap_future(future)
