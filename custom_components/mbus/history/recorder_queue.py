"""Not outrunning the recorder's queue."""

import asyncio
from contextlib import suppress

from homeassistant.core import CoreState, HomeAssistant
from homeassistant.helpers.recorder import get_instance

_LONG_BACKLOG = 300
# A backup or a migration can hold the recorder for minutes.
_PATIENCE_SECONDS = 1


def has_recorder(hass: HomeAssistant) -> bool:
    """Return whether Home Assistant keeps statistics."""
    return "recorder" in hass.config.components


async def async_let_recorder_catch_up(hass: HomeAssistant) -> None:
    """Wait briefly if the queue is long: each new entity puts several events in it."""
    # The recorder takes nothing from its queue until Home Assistant has started.
    if hass.state is not CoreState.running or not has_recorder(hass):
        return
    # A recorder that has changed must not keep the meters from starting.
    with suppress(TimeoutError, AttributeError):
        if (recorder := get_instance(hass)).backlog > _LONG_BACKLOG:
            async with asyncio.timeout(_PATIENCE_SECONDS):
                await recorder.async_block_till_done()
