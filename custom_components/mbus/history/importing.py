"""The import of all that a meter remembers."""

from collections.abc import Iterable
from math import inf
import time
from typing import Any

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..coordinator import MbusCoordinator
from ..meter.totals import HOUR, dated_values
from ..models import PastTotal
from .counter import Counter, Outcome
from .hours import closing_hour
from .recorder_queue import has_recorder
from .series import Row


async def async_import_deep_history(coordinator: MbusCoordinator) -> dict[str, Any]:
    """Read all that the meter remembers, import it, and say what each sensor now has."""
    if not has_recorder(coordinator.hass):
        raise ServiceValidationError(
            translation_domain=DOMAIN, translation_key="history_needs_recorder"
        )
    await coordinator.async_read_now(full=True)
    deep, state = await _async_read_memories(coordinator), coordinator.state
    state.remember(deep, coordinator.data, time.time())
    coordinator.store.async_save()
    if state.counters.is_clock_wrong and (
        deep or any(dated_values(coordinator.data.values()))
    ):
        raise HomeAssistantError(
            translation_domain=DOMAIN,
            translation_key="history_clock_wrong",
            translation_placeholders={"name": coordinator.name},
        )
    sensors = {
        counter.entity_id: _summary(counter, outcome)
        for counter in Counter.all_of(coordinator)
        if counter.total.stored.values and (outcome := await counter.async_update(None))
    }
    if sensors:
        return {"sensors": sensors}
    reason = _reason_for_nothing(coordinator, deep)
    path = f"exceptions.history_{reason}.message"
    message = coordinator.texts.get(path, name=coordinator.name)
    return {"sensors": {}, "reason": reason, "message": message}


def _reason_for_nothing(coordinator: MbusCoordinator, deep: list[PastTotal]) -> str:
    if any(each.stored.values for each in coordinator.state.counters.totals.values()):
        return "not_recorded"
    if deep or any(each.past_of and each.value for each in coordinator.data.values()):
        return "undated"
    return "no_stored_values"


async def _async_read_memories(coordinator: MbusCoordinator) -> list[PastTotal]:
    # A turn with nothing to read would still wait out the meter's minimum gap.
    if not coordinator.profile.has_deep_memory:
        return []
    async with coordinator.command_turn() as session:
        return await coordinator.profile.read_history(session)


def _summary(counter: Counter, outcome: Outcome) -> dict[str, Any]:
    """Say how many stored values are new to the statistics, and where those begin."""
    live_since = counter.imported.live_since or inf
    had = _with_state(outcome.found) & {
        hour for hour in outcome.offered if hour < live_since
    }
    points = {each.hour for each in outcome.known.points}
    added = (_with_state(outcome.written.rows.values()) & points) - had
    hours = had | added
    since = dt_util.utc_from_timestamp(min(hours) + HOUR) if hours else None
    return {
        "found": len({closing_hour(at) for at in counter.total.stored.values}),
        "added": len(added),
        "since": since and dt_util.as_local(since).isoformat(),
    }


def _with_state(rows: Iterable[Row]) -> set[int]:
    return {row.start for row in rows if row.state is not None}
