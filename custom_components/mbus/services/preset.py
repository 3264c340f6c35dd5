"""Presetting a counter, without the step being booked as consumption."""

import time
from typing import Any

from ..coordinator import MbusCoordinator
from ..meter.totals import Sample
from ..models.commands import Answer


async def async_preset_counter(
    coordinator: MbusCoordinator, **fields: Any
) -> Answer | None:
    """Set a counter, and carry its total on from the new value."""
    profile, state = coordinator.profile, coordinator.state
    async with coordinator.command_turn() as session:
        before = state.registers(
            profile, (await profile.read(session, full=True)).telegrams
        )
        answer = await profile.operations["preset_counter"](session, **fields)
        read_out = await profile.read(session, full=True)
    after = state.registers(profile, read_out.telegrams)
    # The other counters have moved by no more than the use of a few seconds.
    steps = {key: abs(after[key] - before[key]) for key in before.keys() & after.keys()}
    if steps and steps[key := max(steps, key=steps.__getitem__)]:
        new = Sample(time.time(), after[key])
        state.counters.preset(key, before[key], new, coordinator.data)
    coordinator.async_take(read_out, full=True, scheduled=False)
    return answer
