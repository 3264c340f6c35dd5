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
from ..recorder import bars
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
