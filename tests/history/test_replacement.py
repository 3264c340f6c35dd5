"""The statistics across a change of meter."""

from datetime import date

import pytest

from mbus_tools.simulator import Meter
from mbus_tools.simulator.encoding import bcd, dif, integer, type_g

from ..home import (
    DAY,
    HOUR,
    add_bus,
    add_meter,
    call,
    replace_meter,
    restart,
    state,
    submit,
    wait,
)
from ..recorder import bars, rows_of
from .household import PRICE, booked, half_past, set_price, skip_days, source
from .meters import NUMBER, WINTER_BARS, StoringMeter

NEW = "87654321"


class Successor(Meter):
    """A heat meter that counts in steps of 1 MJ or 1 kWh. A test gives it kWh."""

    def __init__(self, value, stored=(), *, joules=False):
        super().__init__(NEW)
        self.value, self.stored = value, stored
        self.vif, self.factor = (b"\x0e", 3.6) if joules else (b"\x06", 1)

    def telegrams(self):
        records = b"\x0c" + self.vif + bcd(round(self.value * self.factor), 4)
        for storage, (at, value) in enumerate(self.stored, 1):
            records += (
                dif(2, storage=storage) + b"\x6c" + type_g(date.fromisoformat(at))
            )
            records += dif(4, storage=storage) + self.vif
            records += integer(round(value * self.factor), 4)
        return [records]


@pytest.mark.parametrize("joules", [False, True])
async def test_sum_goes_on_and_nothing_is_imported_twice(recorded, port, joules):
    entry = await add_bus(recorded, port, StoringMeter())
    await wait(recorded, 2 * HOUR)
    # It has been in use elsewhere, and remembers that.
    stored = [("2026-02-28", 290), ("2026-01-31", 100)]
    port.line.meters[:] = [new := Successor(310, stored, joules=joules)]

    await replace_meter(
        recorded, NUMBER, last_reading=1004, first_reading=1.08 if joules else 300
    )
    new.value = 315
    await wait(recorded, 2 * HOUR)
    await call(recorded, "import_history", NEW, response=True)
    await restart(recorded, entry)
    await wait(recorded, 2 * HOUR)

    months = await bars(recorded, NEW, "energy", "month")
    assert months == WINTER_BARS | {"2026-03": 50 + 4 + 15}
    total = state(recorded, NEW, "energy")
    assert (float(total.state), total.attributes["unit_of_measurement"]) == (
        1019,
        "kWh",
    )


async def priced(hass, port):
    """Return the entry and a meter that has counted from 1000 to 1010 at a price."""
    entry = await add_bus(hass, port, meter := StoringMeter())
    await set_price(hass, NUMBER)
    await wait(hass, HOUR)
    meter.value = 1010
    await wait(hass, 2 * HOUR)
    await half_past(hass)
    return entry, meter


@pytest.mark.parametrize(
    ("joules", "readings", "unpolled"),
    [
        (False, {}, 0),
        (False, {"last_reading": 1014, "first_reading": 300}, 4 + 10),
        (True, {"last_reading": 1014, "first_reading": 1.08}, 4 + 10),
    ],
)
async def test_cost_goes_on(recorded, port, joules, readings, unpolled):
    entry, _ = await priced(recorded, port)
    stored = [("2026-02-28", 290), ("2026-01-31", 100)]
    port.line.meters[:] = [new := Successor(310, stored, joules=joules)]

    await replace_meter(recorded, NUMBER, **readings)
    await wait(recorded, 2 * HOUR)
    new.value = 315
    await wait(recorded, 2 * HOUR)
    await restart(recorded, entry)
    new.value = 335
    await wait(recorded, 2 * HOUR)

    # The 800 kWh that the old meter remembered have no cost.
    uses = [use for use in (10, unpolled, 5, 20) if use]
    assert await booked(recorded, NEW) == pytest.approx(
        (800 + sum(uses), sum(uses) * PRICE)
    )
    hours = await rows_of(recorded, source(recorded, NEW) + "_cost")
    costs = [row["change"] for row in hours.values() if round(row["change"], 6)]
    assert costs == pytest.approx([use * PRICE for use in uses])


@pytest.mark.parametrize("last_sent", [1010, 0])
async def test_cost_of_a_meter_that_died_long_before(
    recorded, port, freezer, last_sent
):
    """Its last polls may be false, and the recorder purges its rows meanwhile."""
    _, old = await priced(recorded, port)
    old.value = last_sent
    await wait(recorded, 4 * HOUR)
    old.silent = True
    await wait(recorded, 3 * HOUR)
    await skip_days(recorded, freezer, 11)
    port.line.meters[:] = [new := Successor(60)]

    await replace_meter(recorded, NUMBER, last_reading=1040, first_reading=0)
    await wait(recorded, 2 * HOUR)
    new.value = 65
    await wait(recorded, 3 * HOUR)

    used = 10 + 30 + 65
    assert await booked(recorded, NEW) == pytest.approx((800 + used, used * PRICE))


async def test_months_between_the_exchange_and_its_entry(recorded, port, freezer):
    entry = await add_bus(recorded, port, StoringMeter())
    await wait(recorded, 2 * HOUR)
    await recorded.config_entries.async_unload(entry.entry_id)
    freezer.tick(56 * DAY)
    stored = [("2026-04-30", 180), ("2026-03-31", 60), ("2026-02-28", 0)]
    port.line.meters[:] = [Successor(200, stored)]
    await recorded.config_entries.async_setup(entry.entry_id)
    await wait(recorded, 600)

    await replace_meter(recorded, NUMBER, last_reading=1030, first_reading=0)
    await wait(recorded, 2 * HOUR)

    assert await bars(recorded, NEW, "energy", "month") == WINTER_BARS | {
        "2026-03": 50 + 30 + 60,
        "2026-04": 120,
        "2026-05": 20,
    }


async def test_changed_version_does_not_double_the_history(recorded, port):
    entry = await add_bus(recorded, port, meter := StoringMeter())
    await wait(recorded, HOUR)
    meter.version, meter.value = 2, 1003

    form = await add_meter(recorded, entry, "search", {})
    await submit(recorded.config_entries.subentries, form, {})
    await wait(recorded, 2 * HOUR)

    assert len(entry.subentries) == 1
    assert await bars(recorded, NUMBER, "energy", "month") == WINTER_BARS | {
        "2026-03": 53
    }
