"""Keeping pace with the recorder, in real time."""

import asyncio
import threading

from homeassistant.components.recorder.tasks import RecorderTask
import pytest

from custom_components.mbus.history.recorder_queue import async_let_recorder_catch_up

EVENTS = 400


class Backup(RecorderTask):
    def __init__(self):
        self.ended = threading.Event()

    def run(self, instance):
        self.ended.wait()


@pytest.fixture
async def release(recorder_mock, hass):
    """Hold the recorder behind a long queue, as a backup does, until this is called."""
    recorder_mock.queue_task(backup := Backup())
    for _ in range(EVENTS):
        hass.bus.async_fire("doorbell")
    yield backup.ended.set
    backup.ended.set()


async def test_long_queue_is_waited_for(release, hass):
    waiting = hass.loop.create_task(async_let_recorder_catch_up(hass))
    await asyncio.sleep(0)
    assert not waiting.done()

    release()
    await waiting


async def test_recorder_that_stays_busy_does_not_keep_the_meters_down(
    recorder_mock, release, hass
):
    await async_let_recorder_catch_up(hass)

    assert recorder_mock.backlog >= EVENTS
