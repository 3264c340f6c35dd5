"""Which stored values become which bars."""

import pytest

from mbus_tools.simulator import Meter

from ..home import HOUR, add_bus, wait
from ..recorder import bars, rows
from .meters import NUMBER, WINTER, WINTER_BARS, StoringMeter

FEBRUARY, JANUARY, DECEMBER, NOVEMBER = WINTER
SINCE_JANUARY = {"2026-01": 0, "2026-02": 200, "2026-03": 50}
SINCE_DECEMBER = {"2025-12": 0, "2026-01": 250, "2026-02": 200, "2026-03": 50}


def dated(*dates):
    return [(at, value) for at, (_, value) in zip(dates, WINTER, strict=True)]


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Asia/Kolkata", "America/St_Johns"])
@pytest.mark.parametrize(
    "stored",
    [
        WINTER,
        dated("2026-03-01", "2026-02-01", "2026-01-01", "2025-12-01"),
        dated("2026-02-28 23:59", "2026-02-01 00:00", "2026-01-01 00:02", "2025-11-30 23:45"),
    ],
    ids=["last day", "first day", "times"],
)  # fmt: skip
async def test_use_falls_in_its_local_month(recorded, port, zone, stored):
    await recorded.config.async_set_time_zone(zone)
    await add_bus(recorded, port, StoringMeter(stored))

    assert await bars(recorded, NUMBER, "energy", "month") == WINTER_BARS


async def test_months_end_at_midnight_in_summer_and_winter(recorded, port):
    stored = [("2025-10-31", 90), ("2025-09-30", 50), ("2025-08-31", 40)]
    await add_bus(recorded, port, StoringMeter(stored))

    hours = await rows(recorded, NUMBER, "energy")
    assert {hour: row["sum"] for hour, row in hours.items() if row["state"]} == {
        "2025-08-31 23:00": 0,
        "2025-09-30 23:00": 10,
        "2025-10-31 23:00": 50,
    }


@pytest.mark.parametrize(
    ("stored", "expected"),
    [
        pytest.param([*WINTER, DECEMBER], WINTER_BARS, id="one date twice"),
        pytest.param([*WINTER, ("2026-03-01", 957)], WINTER_BARS, id="a day's value on the 1st"),
        pytest.param([("2025-12-31", 499), *WINTER], WINTER_BARS, id="one date, fewer digits"),
        pytest.param([("2025-12-31", 0), *WINTER], WINTER_BARS, id="one date, once empty"),
        pytest.param([*WINTER, ("2024-12-31", 10)], WINTER_BARS, id="due date long before"),
        pytest.param([*WINTER, (None, 0), (None, 100)], WINTER_BARS, id="invalid dates"),
        pytest.param([*WINTER, ("2026-12-31", 0)], WINTER_BARS, id="due date to come"),
        pytest.param([*WINTER, ("2026-12-31", 500)], WINTER_BARS, id="value under the next due date"),
        pytest.param([*WINTER, ("2025-10-31", -5)], WINTER_BARS, id="negative"),
        pytest.param([*WINTER, ("2025-10-31", 99_999_900)], WINTER_BARS, id="roll-over"),
        pytest.param([*WINTER, ("2025-10-31", 0)], WINTER_BARS | {"2025-10": 0, "2025-11": 200}, id="new meter"),
        pytest.param([FEBRUARY, JANUARY, ("2025-12-31", 0)], {"2025-12": 0} | SINCE_JANUARY | {"2026-01": 750}, id="cold first month"),
        pytest.param([FEBRUARY, JANUARY, DECEMBER, ("2025-11-30", 800)], SINCE_DECEMBER, id="fall"),
        pytest.param([FEBRUARY, JANUARY, ("2025-12-31", 500), ("2025-11-30", 600)], SINCE_JANUARY, id="either may be wrong"),
        pytest.param(
            [FEBRUARY, ("2026-01-31", 0), DECEMBER, NOVEMBER],
            {"2025-11": 0, "2025-12": 300, "2026-02": 0, "2026-03": 50},
            id="a month is missing",
        ),
        pytest.param(
            # The first 280 kWh took 14 days of January and 14 of February.
            [("2026-02-14", 670), ("2026-01-17", 390), ("2026-03-01", 810)],
            {"2026-01": 140, "2026-02": 280, "2026-03": 190},
            id="in mid-month",
        ),
        pytest.param([DECEMBER, ("2024-12-31", 10)], {}, id="due dates alone"),
        pytest.param([("2026-02-28", 5000), ("2026-01-31", 4000)], {}, id="reset since"),
        pytest.param(dated("2026-04-30", "2026-03-31", "2026-02-28", "2026-01-31"), {}, id="dates run ahead"),
    ],
)  # fmt: skip
async def test_only_what_is_sure_is_booked(recorded, port, stored, expected):
    await add_bus(recorded, port, StoringMeter(stored))

    assert await bars(recorded, NUMBER, "energy", "month") == expected


async def test_dated_empty_slot_is_no_first_month(recorded, port):
    stored = [("2026-02-28", 80_950), ("2026-01-31", 80_750), ("2025-12-31", 0)]
    await add_bus(recorded, port, StoringMeter(stored, value=81_000))

    assert await bars(recorded, NUMBER, "energy", "month") == SINCE_JANUARY


async def test_use_is_spread_evenly_over_the_days(recorded, port):
    await add_bus(recorded, port, StoringMeter())

    # The 50 kWh of March took nine days and ten hours.
    assert await bars(recorded, NUMBER, "energy", "day") == pytest.approx(
        {"2025-11-30": 0}
        | {f"2025-12-{day:02}": 300 / 31 for day in range(1, 32)}
        | {f"2026-01-{day:02}": 250 / 31 for day in range(1, 32)}
        | {f"2026-02-{day:02}": 200 / 28 for day in range(1, 29)}
        | {f"2026-03-{day:02}": 50 * 24 / 226 for day in range(1, 10)}
        | {"2026-03-10": 50 * 10 / 226}
    )


async def test_today_holds_no_more_than_today(recorded, port):
    await add_bus(recorded, port, StoringMeter([FEBRUARY, ("2026-03-09 23:59", 997)]))

    assert (await bars(recorded, NUMBER, "energy", "day"))["2026-03-10"] == 3


@pytest.mark.parametrize(
    ("start", "march"),
    [
        ("2026-02-28 22:59:50+00:00", 0),
        ("2026-02-28 23:20:00+00:00", 1),
        ("2026-03-01 01:20:00+00:00", 3),
    ],
    indirect=["start"],
)
async def test_added_as_a_month_begins(recorded, port, march):
    await add_bus(recorded, port, StoringMeter(value=950 + march))
    await wait(recorded, 2 * HOUR)

    months = await bars(recorded, NUMBER, "energy", "month")
    assert months == WINTER_BARS | {"2026-03": march}


@pytest.mark.parametrize(
    ("records", "period", "expected"),
    [
        # 200 kWh on 2025-11-30, then monthly 300, 250 and 200 more.
        pytest.param("82046C3E3B 820406C800 8D04861F08 72FE 2C01 FA00 C800", "month", WINTER_BARS, id="forwards"),
        # 950 kWh on 2026-02-28, and the same steps from there.
        pytest.param("82046C5C32 820406B603 8D04861308 72FE C800 FA00 2C01", "month", WINTER_BARS, id="backwards"),
        # After 2025-11-01 come 200, 500, 750 and 950 kWh.
        pytest.param("82046C213B 8D04861E0A 32FE C800 F401 EE02 B603", "month", WINTER_BARS, id="no base value"),
        # 900 kWh on 2026-03-06, then daily 10, 20 and 30 more.
        pytest.param(
            "82046C4633 8204068403 8D04861F05 7101 0A 14 1E",
            "day",
            {"2026-03-06": 0, "2026-03-07": 10, "2026-03-08": 20, "2026-03-09": 30, "2026-03-10": 40},
            id="daily",
        ),
    ],
)  # fmt: skip
async def test_compact_profile_is_history(recorded, port, records, period, expected):
    now = "0206 E803"
    await add_bus(recorded, port, Meter(NUMBER, records=bytes.fromhex(now + records)))

    assert await bars(recorded, NUMBER, "energy", period) == expected
