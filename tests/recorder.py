"""The real recorder in virtual time, and the bars that the Energy dashboard draws."""

import asyncio
from datetime import UTC, datetime
from functools import partial
import threading
from unittest.mock import patch

from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.statistics import statistics_during_period
from homeassistant.components.recorder.tasks import RecorderTask
from homeassistant.util import dt as dt_util
import pytest

from .home import entities

LONG_AGO = datetime(2000, 1, 1, tzinfo=UTC)
LABELS = {
    "month": "%Y-%m",
    "day": "%Y-%m-%d",
    "hour": "%Y-%m-%d %H:%M",
    "5minute": "%Y-%m-%d %H:%M",
}


class _Marker(RecorderTask):
    commit_before = False

    def __init__(self):
        self.reached = threading.Event()

    def run(self, instance):
        self.reached.set()


@pytest.fixture
def enable_statistics():
    """Let the recorder compile every five minutes, as it does in a home."""
    return True


@pytest.fixture
def mock_recorder_before_hass(async_test_recorder):
    """Prepare the database before Home Assistant."""


@pytest.fixture
async def recorded(home, async_test_recorder, recorder_config, caplog):
    """`home` with a recorder, for whose thread the time stands still."""
    # The plugin would log every statement, which takes longer than running it.
    for logger in ("sqlalchemy.engine", "homeassistant.components.recorder"):
        caplog.set_level("WARNING", logger)
    selector = asyncio.get_running_loop()._selector
    skip = selector.select

    def select(timeout):
        if timeout and recorder.is_alive():
            recorder.queue_task(marker := _Marker())
            while not marker.reached.wait(0.002) and recorder.is_alive():
                if events := skip(0):
                    return events
        return skip(timeout)

    # The recorder connects in real time.
    with patch.object(selector, "select", partial(type(selector).select, selector)):
        context = async_test_recorder(home, recorder_config)
        recorder = await context.__aenter__()
    with patch.object(selector, "select", select):
        yield home
    await context.__aexit__(None, None, None)
    # Such as a row that clashes with one of its own, which costs it a whole compile.
    assert not [
        record.getMessage()
        for record in caplog.get_records("call")
        if record.name.startswith("homeassistant.components.recorder")
        and record.levelname in ("WARNING", "ERROR")
    ]


async def rows(hass, number, key, period="hour", units=None):
    """Return a sensor's statistics by the local start of each period."""
    return await rows_of(hass, entities(hass, number)[key].entity_id, period, units)


async def rows_of(hass, entity_id, period="hour", units=None):
    """Return any statistic likewise."""
    await asyncio.sleep(0.001)
    found = await get_instance(hass).async_add_executor_job(
        statistics_during_period,
        hass,
        LONG_AGO,
        None,
        {entity_id},
        period,
        units,
        {"change", "state", "sum"},
    )
    return {_label(row["start"], period): row for row in found.get(entity_id, ())}


async def bars(hass, number, key, period="hour", units=None):
    """Return the use in each period that has statistics."""
    found = await rows(hass, number, key, period, units)
    return {label: round(row["change"], 6) for label, row in found.items()}


def _label(timestamp, period):
    start = dt_util.as_local(dt_util.utc_from_timestamp(timestamp))
    return start.strftime(LABELS[period])
