"""Activity, as the device page asks for it."""

from datetime import timedelta

from homeassistant.components.logbook.helpers import (
    async_determine_event_types,
    async_filter_entities,
)
from homeassistant.components.logbook.processor import EventProcessor
from homeassistant.components.recorder import get_instance
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import pytest

from mbus_tools.simulator.families.sharky import Sharky
from tests.home import HOUR, add_bus, device, entities, wait
from tests.recorder import mock_recorder_before_hass, recorded

from .steps import LEAK, WELL, report

__all__ = ["mock_recorder_before_hass", "recorded"]

NUMBER = "77400001"


async def activity(hass, since):
    await wait(hass)
    ids = [each.entity_id for each in entities(hass, NUMBER).values()]
    ids = async_filter_entities(hass, ids)
    devices = [device(hass, NUMBER).id]
    types = async_determine_event_types(hass, ids, devices)
    processor = EventProcessor(hass, types, ids, devices)
    return await get_instance(hass).async_add_executor_job(
        processor.get_events, since, dt_util.utcnow() + timedelta(seconds=1)
    )


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        ("en", ["Fault: Leak", "Fault cleared: Leak", "Stopped answering"]),
        (
            "de",
            ["Störung: Leckage", "Störung behoben: Leckage", "Antwortet nicht mehr"],
        ),
    ],
)
async def test_faults_are_in_words_and_polls_leave_no_line(
    recorded, port, language, expected
):
    recorded.config.language = language
    # The logbook needs it only for its panel.
    recorded.config.components.add("frontend")
    await async_setup_component(recorded, "logbook", {})
    sharky = Sharky(NUMBER)
    await add_bus(recorded, port, sharky)
    since = dt_util.utcnow()

    await wait(recorded, HOUR)
    assert await activity(recorded, since) == []

    for status in (LEAK, WELL):
        await report(recorded, sharky, status)
    sharky.silent = True
    await wait(recorded, HOUR)

    lines = [each for each in await activity(recorded, since) if "message" in each]
    assert [each["message"] for each in lines] == expected
    assert {each["name"] for each in lines} == {device(recorded, NUMBER).name}
