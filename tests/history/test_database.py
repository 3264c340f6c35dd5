"""Imported rows beside those that the recorder compiles."""

from datetime import datetime
from unittest.mock import patch

from homeassistant.components.recorder.models import StatisticMeanType
from homeassistant.components.recorder.statistics import async_import_statistics
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
import pytest
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session

from ..home import HOUR, MINUTE, add_bus, call, entities, wait
from ..recorder import bars, rows
from .meters import NUMBER, WINTER, WINTER_BARS, StoringMeter, import_history

OCTOBER = ("2025-10-31", 120)


async def use(hass, meter, amount):
    """Consume, and have the meter read."""
    meter.value += amount
    await call(hass, "read_meter", NUMBER)


def show_in(hass, unit):
    er.async_get(hass).async_update_entity_options(
        entities(hass, NUMBER)["energy"].entity_id,
        "sensor",
        {"unit_of_measurement": unit},
    )


@pytest.mark.parametrize(
    "start",
    # Just before, between and just after the end of a period and its compile.
    [f"2026-03-10 {at}+00:00" for at in ("08:59:35", "08:59:52", "09:00:01", "09:04:50")],
    indirect=True,
)  # fmt: skip
async def test_live_sum_goes_on_from_the_past(recorded, port):
    meter = StoringMeter()
    await add_bus(recorded, port, meter)
    await wait(recorded, 20 * MINUTE)
    await use(recorded, meter, 3)
    await wait(recorded, HOUR)
    await use(recorded, meter, 4)
    await wait(recorded, HOUR)

    hours = await bars(recorded, NUMBER, "energy")
    assert {hour: bar for hour, bar in hours.items() if bar} == {
        "2025-12-31 23:00": 300,
        "2026-01-31 23:00": 250,
        "2026-02-28 23:00": 200,
        "2026-03-09 23:00": 50,
        "2026-03-10 10:00": 3,
        "2026-03-10 11:00": 4,
    }


async def test_use_before_the_first_compile_counts_once(recorded, port):
    meter = StoringMeter([], value=10)
    await add_bus(recorded, port, meter)
    meter.stored = [("2026-02-28", 4)]
    await use(recorded, meter, 5)
    await wait(recorded, HOUR)

    assert await bars(recorded, NUMBER, "energy") == {
        "2026-02-28 23:00": 0,
        "2026-03-09 23:00": 6,
        "2026-03-10 10:00": 5,
    }


@pytest.mark.parametrize("age", [10 * MINUTE, 2 * HOUR])
async def test_live_hours_keep_their_use(recorded, port, age):
    meter = StoringMeter([])
    await add_bus(recorded, port, meter)
    await use(recorded, meter, 3)
    await wait(recorded, age)

    meter.stored = WINTER
    await use(recorded, meter, 0)
    await wait(recorded, 2 * HOUR + 10 * MINUTE - age)
    await use(recorded, meter, 4)
    await wait(recorded, HOUR)

    months = await bars(recorded, NUMBER, "energy", "month")
    assert months == WINTER_BARS | {"2026-03": 57}
    assert list((await bars(recorded, NUMBER, "energy")).items())[-4:] == [
        ("2026-03-09 23:00", 50),
        ("2026-03-10 10:00", 3),
        ("2026-03-10 11:00", 0),
        ("2026-03-10 12:00", 4),
    ]


async def test_more_values_fill_in_and_extend(recorded, port):
    meter = StoringMeter([WINTER[0], *WINTER[2:]])
    await add_bus(recorded, port, meter)
    await use(recorded, meter, 3)
    await wait(recorded, HOUR)

    # What the meter has since forgotten stays.
    meter.stored = [WINTER[1], OCTOBER, ("2026-03-05", 980)]
    await import_history(recorded)
    await use(recorded, meter, 4)
    await wait(recorded, HOUR)

    assert await bars(recorded, NUMBER, "energy") == {
        "2025-10-31 23:00": 0,
        "2025-11-30 23:00": 80,
        "2025-12-31 23:00": 300,
        "2026-01-31 23:00": 250,
        "2026-02-28 23:00": 200,
        "2026-03-05 23:00": 30,
        "2026-03-09 23:00": 20,
        "2026-03-10 10:00": 3,
        "2026-03-10 11:00": 4,
    }


@pytest.mark.parametrize("age", [0, HOUR])
async def test_second_import_changes_nothing(recorded, port, age):
    await add_bus(recorded, port, StoringMeter())
    await wait(recorded, age)
    before = await rows(recorded, NUMBER, "energy")

    summary = await import_history(recorded)

    assert await rows(recorded, NUMBER, "energy") == before
    assert summary == {
        "sensors": {
            entities(recorded, NUMBER)["energy"].entity_id: {
                "found": 4,
                "added": 0,
                "since": "2025-12-01T00:00:00+01:00",
            }
        }
    }


@pytest.mark.parametrize(
    ("first_unit", "age"), [("kWh", HOUR), ("MWh", HOUR), ("kWh", 0)]
)
async def test_other_units(recorded, port, first_unit, age):
    meter = StoringMeter([], value=None)
    await add_bus(recorded, port, meter)
    show_in(recorded, first_unit)
    meter.value = 1000
    await use(recorded, meter, 0)
    await wait(recorded, age)
    show_in(recorded, "GJ")

    meter.stored = WINTER
    await use(recorded, meter, 3)
    await wait(recorded, HOUR)

    months = await bars(recorded, NUMBER, "energy", "month", {"energy": "kWh"})
    assert months == WINTER_BARS | {"2026-03": 53}


async def test_statistics_of_another_quantity_are_left_alone(recorded, port):
    meter = StoringMeter([], value=None)
    await add_bus(recorded, port, meter)
    metadata = {
        "statistic_id": entities(recorded, NUMBER)["energy"].entity_id,
        "source": "recorder",
        "name": None,
        "has_sum": True,
        "mean_type": StatisticMeanType.NONE,
        "unit_class": "volume",
        "unit_of_measurement": "m³",
    }
    start = datetime.fromisoformat("2026-03-09 12:00+01:00")
    async_import_statistics(
        recorded, metadata, [{"start": start, "state": 1000, "sum": 0}]
    )

    meter.stored, meter.value = WINTER, 1000
    await import_history(recorded)

    assert await bars(recorded, NUMBER, "energy") == {"2026-03-09 12:00": 0}


async def test_roll_over_is_corrected_beside_an_import(recorded, port):
    meter = StoringMeter([], value=999_998)
    await add_bus(recorded, port, meter)
    meter.stored = [("2026-02-28", 999_948), ("2026-01-31", 999_748)]
    meter.value = 1
    await wait(recorded, 5 * HOUR)

    months = await bars(recorded, NUMBER, "energy", "month")
    assert months == {"2026-01": 0, "2026-02": 200, "2026-03": 53}


async def test_past_of_a_swapped_meter_is_not_joined_to_the_old_one(recorded, port):
    meter = StoringMeter([], value=50_000)
    await add_bus(recorded, port, meter)
    meter.value = 1000
    await wait(recorded, 4 * HOUR)

    meter.stored = WINTER
    await import_history(recorded)

    assert await bars(recorded, NUMBER, "energy", "month") == {"2026-03": 0}


async def test_failed_write_changes_nothing_and_is_made_up_for(recorded, port, caplog):
    meter = StoringMeter([])
    await add_bus(recorded, port, meter)
    await wait(recorded, HOUR + MINUTE)
    before = await rows(recorded, NUMBER, "energy")
    add = Session.add

    def add_until_full(session, row):
        if getattr(row, "sum", None) == 550:
            raise OperationalError("INSERT", None, OSError("disk is full"))
        add(session, row)

    meter.stored = WINTER
    with patch.object(Session, "add", add_until_full):
        with pytest.raises(HomeAssistantError, match="statistics are unchanged"):
            await import_history(recorded)
        await wait(recorded)
    assert await rows(recorded, NUMBER, "energy") == before
    assert "could not be written to the database" in caplog.text

    await wait(recorded, HOUR)
    assert await bars(recorded, NUMBER, "energy", "month") == WINTER_BARS
