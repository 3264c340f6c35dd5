"""Presetting a counter, without the step being booked as consumption."""

from dataclasses import replace
from decimal import Decimal
import time
from typing import Any

from ..bus import Session
from ..coordinator import MbusCoordinator
from ..meter.totals import Break, Sample, Total, misbooked
from ..models.commands import Answer
from ..models.values import in_unit
from ..storage.memory import Correction
from .turn import async_command_turn


async def async_preset_counter(
    coordinator: MbusCoordinator, **fields: Any
) -> Answer | None:
    """Set a counter, and let its sensor follow at once."""
    async with async_command_turn(coordinator) as session:
        before = await _async_counters(coordinator, session)
        answer = await coordinator.profile.operations["preset_counter"](
            session, **fields
        )
        after = await _async_counters(coordinator, session)
    # The other counters have moved by no more than the use of a few seconds.
    steps = {key: abs(after[key] - before[key]) for key in before.keys() & after.keys()}
    if steps and steps[key := max(steps, key=steps.__getitem__)]:
        _restart_total(coordinator, key, before[key], after[key])
    return answer


async def _async_counters(
    coordinator: MbusCoordinator, session: Session
) -> dict[str, Decimal]:
    """Return the lifetime counters as the meter sends them, in their sensors' units."""
    profile, state = coordinator.profile, coordinator.memory.state
    readings = profile.readings((await profile.read(session, full=True)).telegrams)
    values = {
        key: in_unit(readings[key], state.units.get(key)).value
        for key in readings.keys() & state.totals.keys()
    }
    return {key: value for key, value in values.items() if isinstance(value, Decimal)}


def _restart_total(
    coordinator: MbusCoordinator, key: str, before: Decimal, after: Decimal
) -> None:
    memory, now = coordinator.memory, time.time()
    total = memory.state.totals[key]
    shown = total.accepted.value
    consumed = Decimal(0) if total.held else max(before, shown) - shown
    amount = misbooked(Break(shown, after, consumed))
    memory.state.totals[key] = Total.starting_at(Sample(now, after))
    memory.corrections.append(Correction(key, now, amount, memory.state.units.get(key)))
    coordinator.store.async_save(at_once=True)
    # The step and its correction must fall in the same period of the statistics.
    if key in coordinator.data:
        coordinator.data[key] = replace(coordinator.data[key], value=after)
        coordinator.async_update_listeners()
