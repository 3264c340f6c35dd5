"""The blueprints, as real automations."""

import asyncio
from pathlib import Path
import shutil

from homeassistant.core import CoreState
from homeassistant.helpers import device_registry as dr
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import async_mock_service

from mbus_tools.simulator.families.ista import Sensonic
from mbus_tools.simulator.families.sharky import Sharky
from tests.home import HOUR, MINUTE, add_bus, device, entities, wait

from .steps import LEAK, UNSEALED, put_in_area, report

NUMBER, OTHER = "51000001", "77400002"
EVENT = "event.heat_and_cooling_meter_51000001_fault"
BLUEPRINTS = Path(__file__).parents[2] / "blueprints"


@pytest.fixture
def sensonic():
    return Sensonic(NUMBER, medium=0x0D)


async def use_blueprint(hass, tmp_path, name, **inputs):
    hass.config.config_dir = str(tmp_path)
    shutil.copytree(BLUEPRINTS, tmp_path / "blueprints")
    automation = {"use_blueprint": {"path": f"mbus/{name}.yaml", "input": inputs}}
    await async_setup_component(hass, "automation", {"automation": automation})
    return async_mock_service(hass, "persistent_notification", "create")


@pytest.mark.usefixtures("all_enabled")
async def test_blueprint_for_faults(home, port, sensonic, tmp_path):
    await add_bus(home, port, sensonic)
    notes = await use_blueprint(home, tmp_path, "notify_fault", meters=[EVENT])

    sensonic.set_faults(UNSEALED)
    await wait(home, HOUR)
    sensonic.set_faults()
    await wait(home, HOUR)

    assert [note.data for note in notes] == [
        {"title": "Heat and cooling meter 51000001", "message": "Seal broken (U)"}
    ]


async def test_blueprint_for_silence(home, port, sensonic, tmp_path):
    await add_bus(home, port, sensonic)
    problem = entities(home, NUMBER)["problem"].entity_id
    notes = await use_blueprint(home, tmp_path, "notify_silent", meters=[problem])

    sensonic.silent = True
    await wait(home, 2 * HOUR)
    assert not notes
    await wait(home, 20 * MINUTE)

    assert [note.data["title"] for note in notes] == ["Heat and cooling meter 51000001"]


@pytest.mark.parametrize(
    ("returns", "leaves_again", "expected"),
    [(False, False, 1), (True, False, 0), (True, True, 1)],
)
async def test_blueprint_for_silence_since_the_start(
    home, port, sensonic, tmp_path, returns, leaves_again, expected
):
    await add_bus(home, port, sensonic)
    problem = entities(home, NUMBER)["problem"].entity_id
    sensonic.silent = True
    await wait(home, HOUR)

    home.set_state(CoreState.not_running)
    notes = await use_blueprint(home, tmp_path, "notify_silent", meters=[problem])
    await home.async_start()
    sensonic.silent = not returns
    await asyncio.sleep(30 * MINUTE)
    sensonic.silent |= leaves_again
    await asyncio.sleep(20 * MINUTE)
    assert not notes
    await wait(home, 3 * HOUR)

    titles = [note.data["title"] for note in notes]
    assert titles == expected * ["Heat and cooling meter 51000001"]


@pytest.mark.parametrize(
    ("language", "leak", "silence"),
    [
        ("en", "Leak", "The meter does not answer."),
        ("de", "Leckage", "Der Zähler antwortet nicht."),
    ],
)
@pytest.mark.parametrize("name", ["notify_fault", "notify_silent"])
async def test_all_meters_by_default_in_the_users_language(
    home, port, tmp_path, name, language, leak, silence
):
    home.config.language = language
    notes = await use_blueprint(home, tmp_path, name)
    meters = [Sharky(str(77400001 + each)) for each in range(2)]
    await add_bus(home, port, *meters)

    for meter in meters:
        meter.status = LEAK
    await wait(home, 20 * MINUTE)
    port.unplug()
    await wait(home, 150 * MINUTE)

    assert sorted(note.data["title"] for note in notes) == [
        device(home, meter.number).name for meter in meters
    ]
    words = leak if name == "notify_fault" else silence
    assert all(note.data["message"].startswith(words) for note in notes)


@pytest.mark.parametrize("name", ["1.10", "007", "[1]", "True", "{{ 1 + 1 }}", "1,2"])
async def test_an_area_and_a_name_that_stays_text(home, port, tmp_path, name):
    meters = Sharky(NUMBER), Sharky(OTHER)
    await add_bus(home, port, *meters)
    meter = device(home, OTHER)
    dr.async_get(home).async_update_device(meter.id, name_by_user=name)
    area = put_in_area(home, meter, "Flat 1")
    notes = await use_blueprint(home, tmp_path, "notify_fault", areas=[area])

    for each in meters:
        await report(home, each, LEAK)

    assert [str(note.data["title"]).rstrip("\u200b") for note in notes] == [name]
