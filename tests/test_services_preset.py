"""A preset counter, as the real recorder books it."""

from datetime import timedelta

from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.statistics import get_last_short_term_statistics
from homeassistant.components.recorder.tasks import StatisticsTask
from homeassistant.helpers import issue_registry as ir
from homeassistant.util import dt as dt_util
import pytest
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from mbus_tools.simulator.families.sensycal import SensyCal

from .home import add_bus, call, configure, entities, state, wait

NUMBER = "30000003"


async def compiled(hass):
    """Sit out the running five minutes, and return the energy's state and sum."""
    now = dt_util.utcnow()
    start = now.replace(minute=now.minute // 5 * 5, second=0, microsecond=0)
    await async_wait_recording_done(hass)
    await wait(hass, (start + timedelta(seconds=301) - now).total_seconds())
    get_instance(hass).queue_task(StatisticsTask(start, fire_events=True))
    for _ in range(3):
        await async_wait_recording_done(hass)
    entity_id = entities(hass, NUMBER)["energy"].entity_id
    (row,) = get_last_short_term_statistics(
        hass, 1, entity_id, False, {"state", "sum"}
    )[entity_id]
    return row["state"], row["sum"]


@pytest.mark.parametrize("step", [500, 100_000, -500, -1_000_000])
async def test_the_step_is_not_consumption(recorder_mock, home, port, step):
    await add_bus(home, port, SensyCal(NUMBER))
    await configure(home, NUMBER, profile="sensycal_w")
    old, old_sum = await compiled(home)
    answer = await call(
        home,
        "preset_counter",
        NUMBER,
        response=True,
        counter="energy",
        value=old + step,
        confirm=True,
    )
    assert float(state(home, NUMBER, "energy").state) == pytest.approx(
        old + step, abs=1
    )
    await compiled(home)
    new, new_sum = await compiled(home)
    used = answer["before"]["value"] - old + new - (old + step)
    assert 0 < used < 100
    assert new_sum - old_sum == pytest.approx(used, abs=0.2)
    assert not ir.async_get(home).issues
