"""Keeps long-term sums true across a counter's reset, roll-over or jump.

A sensor shows what its meter does. The recorder would book such a step as
consumption, so its sum is adjusted as soon as it has compiled that step.
"""

from functools import partial
import time

from homeassistant.components.recorder.core import Recorder
from homeassistant.components.recorder.statistics import get_last_short_term_statistics
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..storage.meter import MeterStore
from .recorder_queue import async_run_job

_PERIOD_SECONDS = 300


async def async_apply_corrections(
    hass: HomeAssistant, identity: str, store: MeterStore
) -> None:
    """Adjust the sums for each of a meter's steps that the recorder has compiled."""
    recorder = get_instance(hass)
    pending = store.memory.corrections
    for correction in list(pending):
        start = correction.at - correction.at % _PERIOD_SECONDS
        if time.time() < start + _PERIOD_SECONDS:
            continue
        entity_id = er.async_get(hass).async_get_entity_id(
            Platform.SENSOR, DOMAIN, f"{identity}-{correction.key}"
        )
        # A job, as the recorder announces its statistics before it commits them.
        compiled = await async_run_job(recorder, partial(_last_period, entity_id))
        if correction not in pending or (compiled is not None and compiled < start):
            continue
        pending.remove(correction)
        store.async_save(at_once=True)
        # A sensor without statistics, such as a disabled one, starts after the step.
        if entity_id and compiled is not None:
            recorder.async_adjust_statistics(
                entity_id,
                dt_util.utc_from_timestamp(start),
                float(correction.amount),
                # The recorder takes None for a counter without a unit.
                correction.unit,  # type: ignore[arg-type]
            )


def _last_period(entity_id: str | None, recorder: Recorder) -> float | None:
    """Return the start of the row that the sensor's sum goes on from, if it has one."""
    if entity_id is None:
        return None
    last = get_last_short_term_statistics(recorder.hass, 1, entity_id, False, set())
    return last[entity_id][0]["start"] if last else None
