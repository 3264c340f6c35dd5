"""The import of one sensor's past, and of all that a meter remembers."""

from functools import partial
import time
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util
from sqlalchemy.exc import SQLAlchemyError

from ..const import DOMAIN
from ..coordinator import MbusCoordinator
from ..messages.errors import READ_ERRORS, translated
from ..models import PastTotal, Profile
from ..models.commands import single_out
from .database import Outcome, Past, write_past
from .hours import HOUR
from .pasts import is_clock_wrong, pasts_of, stored_totals
from .recorder_queue import async_run_job, has_recorder


async def async_import_past(hass: HomeAssistant, past: Past) -> Outcome | None:
    """Import a sensor's past. Return None if it has no live value to lead up to yet."""
    recorder = get_instance(hass)
    # By then, the recorder has queued the statistics that it missed while it was off.
    await recorder.async_recorder_ready.wait()
    try:
        return await async_run_job(recorder, partial(write_past, past, time.time()))
    except SQLAlchemyError as error:
        raise HomeAssistantError(
            translation_domain=DOMAIN,
            translation_key="history_not_written",
            translation_placeholders={"entity_id": past.entity_id},
        ) from error


async def async_import_deep_history(coordinator: MbusCoordinator) -> dict[str, Any]:
    """Read all that the meter remembers, import it, and say what each sensor now has."""
    hass = coordinator.hass
    if not has_recorder(hass):
        raise ServiceValidationError(
            translation_domain=DOMAIN, translation_key="history_needs_recorder"
        )
    await coordinator.async_read_now(full=True)
    deep = await _async_read_memories(coordinator)
    pasts = pasts_of(coordinator, [*stored_totals(coordinator), *deep]).values()
    if pasts and is_clock_wrong(coordinator, pasts):
        raise HomeAssistantError(
            translation_domain=DOMAIN,
            translation_key="history_clock_wrong",
            translation_placeholders={"name": coordinator.name},
        )
    return {
        "sensors": {
            past.entity_id: _summary(past, await async_import_past(hass, past))
            for past in pasts
        }
    }


async def _async_read_memories(coordinator: MbusCoordinator) -> list[PastTotal]:
    # A turn with nothing to read would still wait out the meter's minimum gap.
    if type(coordinator.profile).read_history is Profile.read_history:
        return []
    try:
        async with coordinator.turn() as session:
            await single_out(session, coordinator.config.target)
            return await coordinator.profile.read_history(session)
    except READ_ERRORS as error:
        raise translated(HomeAssistantError, error) from error


def _summary(past: Past, outcome: Outcome | None) -> dict[str, Any]:
    hours, added = outcome or Outcome([], 0)
    since = dt_util.utc_from_timestamp(hours[0] + HOUR) if hours else None
    return {
        "found": len({point.hour for point in past.points}),
        "added": added,
        "since": since and dt_util.as_local(since).isoformat(),
    }
