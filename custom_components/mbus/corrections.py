"""Keeps long-term sums true across a counter's reset, roll-over or jump.

A sensor shows what its meter does. The recorder would book such a step as
consumption, so its sum is adjusted as soon as it has compiled that step.
"""

from decimal import Decimal

from homeassistant.components.recorder.statistics import get_last_short_term_statistics
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util

from .const import DOMAIN
from .models import Break
from .store import Correction, MeterStore

_PERIOD_SECONDS = 300
# The recorder takes a fall below this share for a new cycle, counted from zero.
_RESET_SHARE = Decimal("0.9")


def misbooked(step: Break) -> Decimal:
    """Return what has to be added to the recorder's sum to make it true."""
    is_reset = step.new < _RESET_SHARE * step.old
    return step.consumed - (step.new if is_reset else step.new - step.old)


async def async_apply_corrections(
    hass: HomeAssistant, identity: str, store: MeterStore
) -> None:
    """Adjust the sums for each of a meter's steps that the recorder has compiled."""
    recorder = get_instance(hass)
    # The recorder announces its statistics before it commits them.
    await recorder.async_block_till_done()
    pending = store.memory.corrections
    for correction in list(pending):
        start = correction.at - correction.at % _PERIOD_SECONDS
        entity_id = await _async_compiled_sensor(hass, identity, correction, start)
        if entity_id and correction in pending:
            pending.remove(correction)
            store.async_save(at_once=True)
            recorder.async_adjust_statistics(
                entity_id,
                dt_util.utc_from_timestamp(start),
                float(correction.amount),
                # The recorder takes None for a counter without a unit.
                correction.unit,  # type: ignore[arg-type]
            )


async def _async_compiled_sensor(
    hass: HomeAssistant, identity: str, correction: Correction, start: float
) -> str | None:
    """Return the sensor's entity id, once it has statistics from this period on."""
    entity_id = er.async_get(hass).async_get_entity_id(
        Platform.SENSOR, DOMAIN, f"{identity}-{correction.key}"
    )
    if entity_id is None:
        return None
    last = await get_instance(hass).async_add_executor_job(
        get_last_short_term_statistics, hass, 1, entity_id, False, set()
    )
    return entity_id if last and last[entity_id][0]["start"] >= start else None
