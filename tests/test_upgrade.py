"""A house that ran the release 9275853 starts this one, with its files and its database."""

from datetime import datetime
from pathlib import Path
import time

from homeassistant import bootstrap
from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.db_schema import Base
from homeassistant.components.recorder.statistics import validate_statistics
from homeassistant.components.recorder.tasks import CompileMissingStatisticsTask
from homeassistant.helpers import entity_registry as er, issue_registry as ir
from homeassistant.setup import async_setup_component
import pytest
import sqlalchemy as sa

from mbus_tools.simulator import MemoryPort

from .home import (
    HOUR,
    MINUTE,
    call,
    device,
    entities,
    logged_warnings,
    restart,
    state,
    wait,
)
from .recorder import enable_statistics, mock_recorder_before_hass, recorded, rows_of
from .stored.release_9275853 import house, packing
from .stored.release_9275853.house import CASES, MODELS, MONTHS, NUMBERS, PRICE

__all__ = ["enable_statistics", "mock_recorder_before_hass", "recorded"]

STOPPED = datetime.fromisoformat(house.STOPPED)
KWH = {"energy": "kWh"}


def stored(name):
    return packing.loads(Path(house.__file__).with_name(f"{name}.json").read_text())


@pytest.fixture
def downtime():
    return MINUTE


@pytest.fixture
def start(freezer, downtime):
    freezer.move_to(STOPPED)
    freezer.tick(downtime)


@pytest.fixture
def persistent_database():
    return True


@pytest.fixture
def recorder_db_url(recorder_db_url):
    """Fill the database before the recorder opens it."""
    engine = sa.create_engine(recorder_db_url, poolclass=sa.NullPool)
    Base.metadata.create_all(engine)
    tables = stored("database")
    with engine.begin() as connection:
        for table in Base.metadata.sorted_tables:
            if found := tables.get(table.name):
                for column in {"start", "changed"} & found[0].keys():
                    for row in found:
                        row[column] = datetime.fromisoformat(row[column] + "+00:00")
                connection.execute(table.insert(), found)
        if engine.dialect.name == "postgresql":
            for table, column in (
                ("statistics_meta", "id"),
                ("states_meta", "metadata_id"),
                ("state_attributes", "attributes_id"),
            ):
                sequence = f"pg_get_serial_sequence('{table}', '{column}')"
                query = f"SELECT setval({sequence}, max({column})) FROM {table}"
                connection.execute(sa.text(query))
    return recorder_db_url


@pytest.fixture
def show(line):
    with MemoryPort(line, house.PORT):
        show = house.wire(line)
        show(8)
        yield show


@pytest.fixture
def load_registries():
    return False


@pytest.fixture
async def home(home, hass_storage):
    """Home Assistant once it has read the old files, and before it sets anything up."""
    hass_storage.update(stored("storage"))
    assert await bootstrap.async_load_base_functionality(home)
    return home


async def boot(hass, *, is_bus_late=False):
    """Set up, and then have the recorder compile what it missed, as at any start."""
    recorder = get_instance(hass)
    recorder.async_recorder_ready.clear()
    assert await async_setup_component(hass, "energy", {})
    if is_bus_late:
        # These have the state class that the old release left in the registry.
        for each in er.async_get(hass).entities.values():
            if each.platform == "mbus" and not each.disabled:
                each.write_unavailable_state(hass)
    else:
        assert await async_setup_component(hass, "mbus", {})
    await hass.async_block_till_done()
    recorder.queue_task(CompileMissingStatisticsTask())
    recorder.async_recorder_ready.set()
    if is_bus_late:
        await wait(hass, 10 * MINUTE)
        assert await async_setup_component(hass, "mbus", {})
    await wait(hass)


def entity_id(hass, name):
    return entities(hass, NUMBERS[name])[CASES[name].key].entity_id


async def bars(hass, statistic_id, period):
    found = await rows_of(hass, statistic_id, period, KWH)
    return {label: round(row["change"], 6) for label, row in found.items()}


async def past(hass):
    """Return every sum's rows from before the day on which the meters were added."""
    return {
        each["statistic_id"]: {
            hour: row
            for hour, row in (await rows_of(hass, each["statistic_id"])).items()
            if hour < "2026-03-10"
        }
        for each in stored("database")["statistics_meta"]
        if each["has_sum"]
    }


def meters_with_issues(hass):
    return {
        (issue.translation_key, (issue.translation_placeholders or {}).get("name"))
        for issue in ir.async_get(hass).issues.values()
    }


async def test_entities_devices_and_allowance(show, recorded, hass_storage, caplog):
    hass, old = recorded, stored("storage")

    await boot(hass)

    (entry,) = hass.config_entries.async_loaded_entries("mbus")
    assert len(entry.subentries) == len(CASES) + len(MODELS)
    kept = ("id", "unique_id", "device_id", "config_subentry_id", "unit_of_measurement")
    for before in old["core.entity_registry"]["data"]["entities"]:
        after = er.async_get(hass).async_get(before["entity_id"])
        assert after, before["entity_id"]
        assert [getattr(after, key) for key in kept] == [before[key] for key in kept]
        assert after.disabled_by == before["disabled_by"]
        if not after.disabled:
            assert hass.states.get(after.entity_id).state != "unavailable"
    for before in old["core.device_registry"]["data"]["devices"]:
        assert device(hass, before["serial_number"]).id == before["id"]

    # Each total shows what it last did, whatever has been held back since.
    for name, shown, state_class in (
        ("steady", 5014, "total"),
        ("corrected reset", 12, "total"),
        ("held false zero", 5010, "total"),
        ("balance", -4, "total"),
        ("allocator", 814, "total_increasing"),
    ):
        sensor = hass.states.get(entity_id(hass, name))
        assert float(sensor.state) == shown
        assert sensor.attributes["state_class"] == state_class
    assert hass.states.get("sensor.cellar").state == "0.704"
    (requests,) = old["mbus.reads"]["data"].values()
    # The manual allows 122 reads a day on a supply that is never interrupted.
    left = int(122 - sum(cost for _, cost in requests))
    assert state(hass, "51000001", "reads_left").state == str(left)
    assert not [key for key in hass_storage if "unusable" in key]
    assert not logged_warnings(caplog)


@pytest.mark.parametrize(
    ("downtime", "is_bus_late"),
    [(MINUTE, False), (5 * HOUR, True)],
    ids=["at once", "hours later, and the bus after the recorder"],
)
async def test_statistics_carry_on(show, recorded, is_bus_late, caplog):
    hass = recorded
    rows = await past(hass)

    await boot(hass, is_bus_late=is_bus_late)
    await wait(hass, (30 * MINUTE - time.time()) % HOUR)
    await restart(hass, *hass.config_entries.async_entries("mbus"))
    for poll in range(8, 13):
        show(poll)
        await wait(hass, HOUR)
    await wait(hass, 31 * MINUTE)

    booked, true = {}, {}
    for name, case in CASES.items():
        source = entity_id(hass, name)
        booked[name] = await bars(hass, source, "month")
        true[name] = {"2026-03": case.use}
        if case.has_months:
            true[name] = MONTHS | {"2026-03": 50 + case.use}
        if case.is_priced:
            booked[f"{name}, cost"] = await bars(hass, f"{source}_cost", "month")
            true[f"{name}, cost"] = {"2026-03": round(case.use * PRICE, 6)}
        if name not in ("adjusted by its owner", "false digit taken for use"):
            hours = await bars(hass, source, "hour")
            # At most, an hour holds the use of those in which the value was false.
            assert all(abs(hours[at]) <= 16 for at in hours if at > "2026-03-10"), name
    assert booked == true
    assert await past(hass) == rows

    for number in MODELS:
        summary = await call(hass, "import_history", number, response=True)
        assert {each["added"] for each in summary["sensors"].values()} == {0}
        # A model's sum rises as its register does, from the first imported month on.
        source = entities(hass, number)["energy"].entity_id
        first, *_, last = (await rows_of(hass, source)).values()
        assert last["sum"] == pytest.approx(last["state"] - first["state"])
    assert await past(hass) == rows

    assert not await get_instance(hass).async_add_executor_job(
        validate_statistics, hass
    )
    assert meters_with_issues(hass) == {
        ("counter_went_back", f"Heat meter {NUMBERS[name]}")
        for name in (
            "corrected reset",
            "pending reset",
            "pending small fall",
            "pending large fall",
            "pending, renamed and in MWh",
            "held reset",
        )
    }
    assert not logged_warnings(caplog)
