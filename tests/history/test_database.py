"""Imported rows beside those that the recorder compiles."""

from datetime import datetime
from unittest.mock import patch

from homeassistant.components.recorder.models import StatisticMeanType
from homeassistant.components.recorder.statistics import async_import_statistics
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
import pytest
from sqlalchemy.orm import Session

from ..home import HOUR, MINUTE, add_bus, call, entities, wait
from ..recorder import bars, rows
from .meters import NUMBER, WINTER, WINTER_BARS, StoringMeter, import_history

OCTOBER = ("2025-10-31", 120)


async def use(hass, meter, amount):
    """Consume, and have the meter read."""
    meter.value += amount
    await call(hass, "read_meter", NUMBER)


async def live_hours(hass):
    """Return the bars from the hour in which the meter was added."""
    hours = await bars(hass, NUMBER, "energy")
    return [bar for hour, bar in hours.items() if hour >= "2026-03-10 10:00"]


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

    months = await bars(recorded, NUMBER, "energy", "month")
    assert months == WINTER_BARS | {"2026-03": 57}
    assert await live_hours(recorded) == [3, 4]


async def test_use_before_the_first_compile_counts_once(recorded, port):
    meter = StoringMeter([], value=10)
    await add_bus(recorded, port, meter)
    meter.stored = [("2026-02-28", 4)]
    await use(recorded, meter, 5)
    await wait(recorded, HOUR)

    months = await bars(recorded, NUMBER, "energy", "month")
    assert months == {"2026-02": 0, "2026-03": 11}
    assert await live_hours(recorded) == [5]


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
    assert await live_hours(recorded) == [3, 0, 4]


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

    months = await bars(recorded, NUMBER, "energy", "month")
    assert months == WINTER_BARS | {"2025-10": 0, "2025-11": 80, "2026-03": 57}
    days = await bars(recorded, NUMBER, "energy", "day")
    assert [days[f"2026-03-0{day}"] for day in range(1, 6)] == [6] * 5
    assert await live_hours(recorded) == [3, 4]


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
    meter = StoringMeter([], value=49_998)
    await add_bus(recorded, port, meter)
    await use(recorded, meter, 2)
    meter.value = 1000
    await wait(recorded, 4 * HOUR)

    meter.stored = WINTER
    await import_history(recorded)

    assert await bars(recorded, NUMBER, "energy", "month") == {"2026-03": 2}


async def test_failed_write_is_made_up_for(recorded, port, caplog):
    meter = StoringMeter([])
    await add_bus(recorded, port, meter)
    await wait(recorded, HOUR + MINUTE)
    add = Session.add

    def add_until_full(session, row):
        if getattr(row, "sum", None) == 550:
            raise OSError("disk is full")
        add(session, row)

    meter.stored = WINTER
    with patch.object(Session, "add", add_until_full):
        with pytest.raises(HomeAssistantError, match="could not be written"):
            await import_history(recorded)
        await wait(recorded)
    assert "disk is full" in caplog.text
    caplog.clear()

    await wait(recorded, HOUR)
    assert await bars(recorded, NUMBER, "energy", "month") == WINTER_BARS
