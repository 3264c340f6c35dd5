"""What becomes of statistics and the dashboard when a profile corrects a unit."""

from functools import partial
from unittest.mock import patch

from homeassistant.components.energy.data import async_get_manager
from homeassistant.components.recorder import get_instance, statistics
from homeassistant.helpers import issue_registry as ir
import pytest

from ..home import HOUR, add_bus, configure, entities, logged_warnings, state, wait
from ..models.families import NUMBER, composed
from ..models.owner import folder, issues, reload  # noqa: F401
from ..recorder import bars, rows

ENERGY, POWER = "energy-subunit_1", "power-subunit_1"


def records(kilowatt_hours):
    return f"0406 D2040000  844006 {kilowatt_hours:02X}000000  84402B 64000000"


@pytest.fixture
async def bus(recorded, port, folder):  # noqa: F811
    """A meter whose subunit is taken for active, as release 1.0 took every one."""
    file = folder / "mine.yaml"
    file.write_text("mine: {match: ACM, records: {subunit 1: active}}")
    meter = composed("ACM 01 02", records(10))()
    entry = await add_bus(recorded, port, meter)

    async def count(kilowatt_hours):
        meter.records = bytes.fromhex(records(kilowatt_hours))
        await wait(recorded, 2 * HOUR)

    async def correct(word):
        file.write_text(f"mine: {{match: ACM, records: {{subunit 1: {word}}}}}")
        if word is None:
            file.unlink()
        await reload(recorded, entry)

    return count, correct


async def unit(hass, key):
    entity_id = entities(hass, NUMBER)[key].entity_id
    found = await get_instance(hass).async_add_executor_job(
        partial(statistics.get_metadata, hass, statistic_ids={entity_id})
    )
    return found[entity_id][1]["unit_of_measurement"]


async def used(hass):
    return [each for each in (await bars(hass, NUMBER, ENERGY)).values() if each]


@pytest.mark.parametrize(
    ("word", "units"),
    [
        ("reactive", ("kvarh", "var")),
        ("apparent", ("kVAh", "VA")),
        (None, (None, None)),
    ],
)
async def test_statistics_go_on_under_the_new_unit(recorded, bus, word, units):
    count, correct = bus
    await wait(recorded, HOUR)
    await count(12)

    await correct(word)
    await count(15)

    assert state(recorded, NUMBER, ENERGY).state == "15"
    assert (await unit(recorded, ENERGY), await unit(recorded, POWER)) == units
    assert await unit(recorded, "energy") == "kWh"
    assert await used(recorded) == [2, 3]
    assert len(await rows(recorded, NUMBER, ENERGY)) == 5
    assert not ir.async_get(recorded).issues


async def test_back_to_active_at_the_owners_word(recorded, bus):
    count, correct = bus
    await correct(None)
    await wait(recorded, HOUR)
    await count(12)

    await configure(recorded, NUMBER, subunits_active=True)
    await count(15)

    assert (await unit(recorded, ENERGY), await unit(recorded, POWER)) == ("kWh", "W")
    assert await used(recorded) == [2, 3]


async def test_sensor_that_was_shown_in_another_unit(recorded, bus, entity_registry):
    count, correct = bus
    entity_id = entities(recorded, NUMBER)[ENERGY].entity_id
    entity_registry.async_update_entity_options(
        entity_id, "sensor", {"unit_of_measurement": "Wh"}
    )
    await wait(recorded, HOUR)
    await statistics.async_change_statistics_unit(
        recorded, entity_id, new_unit_of_measurement="Wh", old_unit_of_measurement="kWh"
    )
    await count(12)
    assert await used(recorded) == [2000]

    await correct("reactive")
    await count(15)

    assert state(recorded, NUMBER, ENERGY).state == "15"
    assert await used(recorded) == [2, 3]


async def test_relabelling_that_fails_is_made_up_for(recorded, bus, caplog):
    count, correct = bus
    await count(12)
    with patch.object(statistics, "get_metadata", side_effect=OSError):
        await correct("reactive")
    assert entities(recorded, NUMBER)[ENERGY].entity_id in logged_warnings(caplog)[0]
    assert await unit(recorded, ENERGY) == "kWh"

    await correct("reactive")

    assert await unit(recorded, ENERGY) == "kvarh"


async def test_issue_while_the_dashboard_uses_the_sensor(recorded, bus):
    _, correct = bus
    manager, known = await async_get_manager(recorded), entities(recorded, NUMBER)

    async def use(*keys):
        devices = [{"stat_consumption": known[key].entity_id} for key in keys]
        await manager.async_update({"device_consumption": devices})
        await wait(recorded)

    await use("energy", ENERGY)
    assert not ir.async_get(recorded).issues

    await correct("reactive")
    (issue,) = issues(recorded, "dashboard_not_active")
    assert issue["entity_id"] == known[ENERGY].entity_id
    assert issue["sensor"] == "Reactive energy"

    await correct("active")
    assert not issues(recorded, "dashboard_not_active")
    await correct(None)
    assert issues(recorded, "dashboard_not_active")

    await use("energy")
    assert not issues(recorded, "dashboard_not_active")


async def test_sensor_that_was_made_under_a_former_key(recorded, port, folder):  # noqa: F811
    file = folder / "mine.yaml"
    file.write_text("mine: {match: ACM, records: {subunit 1: active}}")
    # The last VIFE is a status, which was "not available" when the meter was added.
    meter = composed("ACM 01 02", "0406 D2040000  8440ABFF8115 64000000")()
    entry = await add_bus(recorded, port, meter)
    await wait(recorded, HOUR)
    former = "power-code_0115-subunit_1"
    assert await unit(recorded, former) == "W"

    meter.records = bytes.fromhex("0406 D2040000  8440ABFF8100 64000000")
    file.write_text(
        "mine: {match: ACM, status_vife: true, records: {subunit 1: reactive}}"
    )
    await reload(recorded, entry)
    await wait(recorded, HOUR)

    assert state(recorded, NUMBER, former).state == "100"
    assert await unit(recorded, former) == "var"


async def test_corrected_scale_is_no_use(recorded, bus):
    count, correct = bus
    await wait(recorded, HOUR)
    await count(12)

    await correct("{is: reactive, scale: 10}")
    await count(15)

    assert state(recorded, NUMBER, ENERGY).state == "150"
    assert sum(await used(recorded)) == 2 + 30
    assert not ir.async_get(recorded).issues
