"""Whatever a counter does, the recorder's sum is what was consumed."""

from functools import partial

from homeassistant.helpers import entity_registry as er
import pytest

from mbus_tools.simulator import Meter
from mbus_tools.simulator.encoding import bcd

from .home import HOUR, MINUTE, add_bus, add_meter, entities, restart, submit, wait
from .recorder import bars, enable_statistics, mock_recorder_before_hass, recorded

__all__ = ["enable_statistics", "mock_recorder_before_hass", "recorded"]

NUMBER = "12345678"
ERROR_DIGITS = "0C06 DDDDDDDD"

# What each hour's poll finds from 10:00 on, and each hour's bar from 11:00 on.
COUNTERS = {
    "false zero": ([5000, 5002, 0, 5006, 5008], [2, 0, 4, 2]),
    "false zero twice": ([5000, 0, 0, 5006], [0, 0, 6]),
    "error digits": ([5000, ERROR_DIGITS, ERROR_DIGITS, ERROR_DIGITS, 5008], [0, 0, 0, 8]),
    "wild jump": ([5000, 5002, 88_005_004, 5006], [2, 0, 4]),
    "exponent": ([5000, 5002, "0C05 40000500", "0C03 00600005", 5008], [2, 2, 2, 2]),
    "zero for hours": ([5000, 0, 0, 0, 0, 5010, 5012, 5014, 5016], [0, 0, 0, 0, 0, 0, 14, 2]),
    "jump for hours": ([5000, 70_000, 70_000, 70_000, 5008, 5010, 5012], [0, 0, 0, 0, 0, 12]),
    "roll-over": ([99_999_997, 99_999_999, 1, 3, 5, 7], [2, 0, 0, 6, 2]),
    "roll-over of the display": ([999_997, 999_999, 1, 3, 5, 7], [2, 0, 0, 6, 2]),
    "reset": ([5000, 5002, 2, 4, 6, 8], [2, 0, 0, 6, 2]),
    # What is used between the last read of one meter and the first of the next is not known.
    "swap, much lower": ([5000, 5002, 700, 702, 704, 706], [2, 0, 0, 4, 2]),
    "swap, a little lower": ([5000, 5002, 4800, 4802, 4804, 4806], [2, 0, 0, 4, 2]),
    "swap, higher": ([5000, 5002, 90_000, 90_002, 90_004, 90_006], [2, 0, 0, 4, 2]),
}  # fmt: skip


def record(shown):
    """Return kWh in eight digits, or a record that is given in hex."""
    return (
        bytes.fromhex(shown) if isinstance(shown, str) else b"\x0c\x06" + bcd(shown, 4)
    )


async def use_by_hour(hass, number):
    """Return the bars that are not zero, by the hour of the day."""
    hours = await bars(hass, number, "energy")
    return {int(hour[-5:-3]): use for hour, use in hours.items() if use}


async def poll_hourly(hass, steps, between=None):
    """Let each hour's poll find each meter's next value, and wait until all are compiled."""
    await wait(hass, 30 * MINUTE)
    for hour in range(max(map(len, steps.values()))):
        for meter, shown in steps.items():
            meter.records = record(shown[min(hour, len(shown) - 1)])
        await wait(hass, HOUR)
        if between:
            await between()
    await wait(hass, 35 * MINUTE)


@pytest.mark.parametrize("restarts", [False, True], ids=["running", "hourly restarts"])
async def test_sum_is_what_was_consumed(recorded, port, restarts):
    meters = {
        name: Meter(f"{index:08}", records=record(shown[0]))
        for index, (name, (shown, _)) in enumerate(COUNTERS.items(), 1)
    }
    entry = await add_bus(recorded, port, *meters.values())

    await poll_hourly(
        recorded,
        {meters[name]: shown[1:] for name, (shown, _) in COUNTERS.items()},
        partial(restart, recorded, entry) if restarts else None,
    )

    assert {
        name: await use_by_hour(recorded, meter.number)
        for name, meter in meters.items()
    } == {
        name: {hour: use for hour, use in enumerate(expected, 11) if use}
        for name, (_, expected) in COUNTERS.items()
    }


async def test_step_of_a_sensor_that_is_enabled_later(recorded, port):
    meter = Meter(NUMBER, records=record(5000))
    entry = await add_bus(recorded, port, meter)
    registry = er.async_get(recorded)
    entity_id = entities(recorded, NUMBER)["energy"].entity_id
    registry.async_update_entity(entity_id, disabled_by=er.RegistryEntryDisabler.USER)
    await poll_hourly(recorded, {meter: [90_000] * 3})

    registry.async_update_entity(entity_id, disabled_by=None)
    await restart(recorded, entry)
    await poll_hourly(recorded, {meter: [90_002]})

    assert await use_by_hour(recorded, NUMBER) == {15: 2}


async def test_step_is_corrected_after_a_restart_before_its_compile(recorded, port):
    meter = Meter(NUMBER, records=record(5000))
    entry = await add_bus(recorded, port, meter)
    meter.records = record(90_000)
    await wait(recorded, 3 * HOUR + MINUTE)

    await restart(recorded, entry, downtime=2 * HOUR)
    await wait(recorded, HOUR)

    assert set((await bars(recorded, NUMBER, "energy")).values()) == {0}


async def test_swap_for_a_meter_with_a_new_number(recorded, port):
    old, new = (
        Meter(NUMBER, records=record(5000)),
        Meter("87654321", records=record(700)),
    )
    entry = await add_bus(recorded, port, old)
    await poll_hourly(recorded, {old: [5002]})

    # The new meter has the old one's primary address, too.
    port.line.meters[:] = [new]
    found = await add_meter(recorded, entry, "search", {})
    await submit(recorded.config_entries.subentries, found, {})
    await poll_hourly(recorded, {new: [703, 706]})

    assert sum((await bars(recorded, NUMBER, "energy")).values()) == 2
    assert list((await bars(recorded, "87654321", "energy")).values()) == [0, 3, 3]
