"""Whatever a counter sends, the sum and the cost are those of what was used."""

from copy import deepcopy

from homeassistant.components.recorder import get_instance, statistics
from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import pytest

from mbus_tools.simulator import Meter
from mbus_tools.simulator.encoding import bcd, integer, real

from ..home import (
    HOUR,
    MINUTE,
    add_bus,
    add_meter,
    call,
    device,
    restart,
    state,
    submit,
    wait,
)
from ..host import crash
from ..recorder import bars
from .household import (
    booked,
    half_past,
    set_price,
    skip_days,
    source,
    switched_off,
    with_cost,
)
from .meters import NUMBER, WINTER, WINTER_BARS, StoringMeter, import_history


def kwh(value):
    return b"\x0c\x06" + (b"\xdd" * 4 if value is None else bcd(value, 4))


def signed(size):
    return lambda value: bytes([size, 0x06]) + integer(value, size)


def floating(value):
    return b"\x05\x06" + real(value)


# The record, what each hour's poll finds, and what was used.
COUNTERS = {
    "high digit": (kwh, [5000, 5002, 5504, 5006, 5008, 5010, 5012, 5014], 14),
    "high digit for hours": (kwh, [5000, 5002, 5504, 5506, 5508, 5510, 5012, 5014], 14),
    "low digit": (kwh, [5000, 5002, 4504, 4506, 4508, 5010, 5012, 5014, 5016], 16),
    "zeros": (kwh, [800, 802, 0, 0, 0, 810, 812, 814, 816], 16),
    "zeros at once": (kwh, [5000, 0, 0, 0, 5008, 5010, 5012, 5014], 14),
    "jump at rest": (kwh, [5000] * 7 + [25_000] * 3 + [5000], 0),
    "zero at first": (kwh, [0, 802, 804, 806, 808, 810], 8),
    "wild at first": (kwh, [88_001_000, 5000, 5002, 5004, 5006], 6),
    "error digits": (kwh, [5000, None, None, None, 5008], 8),
    "jitter": (floating, [5000.5, 5000.25, 5000.25, 5000.25, 0, 5001.5], 1),
    "24-bit sign": (signed(3), [2**23 - 3, 2**23 - 1, 2**23 + 1, 2**23 + 3], 6),
    "32-bit sign": (signed(4), [2**31 - 3, 2**31 - 1, 2**31 + 1, 2**31 + 3], 6),
    "roll-over": (kwh, [99_999_997, 99_999_999, 1, 3, 5, 7], 10),
    "reset": (kwh, [5000, 5002, 2, 4, 6, 8], 10),
    # What is used between the last read of one meter and the first of the next is not known.
    "swap, lower": (kwh, [5000, 5002, 700, 702, 704, 706], 8),
    "swap, higher": (kwh, [5000, 5002, 90_000, 90_002, 90_004, 90_006], 8),
    "heating begins": (kwh, [5000] * 5 + [5040, 5085, 5120, 5160], 160),
}  # fmt: skip


async def send_hourly(hass, scripts, between=None):
    """Let each hour's poll find each meter's next records, and wait for the books."""
    await half_past(hass)
    for hour in range(max(map(len, scripts.values())) + 3):
        for meter, records in scripts.items():
            meter.records = records[min(hour, len(records) - 1)]
        await half_past(hass)
        if between:
            await between()


@pytest.mark.databases
@pytest.mark.parametrize("restarts", [False, True], ids=["running", "hourly restarts"])
async def test_false_values_and_steps(recorded, port, restarts, issue_registry):
    meters = {
        name: Meter(f"{index:08}", records=record(values[0]))
        for index, (name, (record, values, _)) in enumerate(COUNTERS.items(), 1)
    }
    entry = await add_bus(recorded, port, *meters.values())
    await set_price(recorded, *(meter.number for meter in meters.values()))

    await send_hourly(
        recorded,
        {
            meters[name]: [*map(record, values[1:])]
            for name, (record, values, _) in COUNTERS.items()
        },
        (lambda: restart(recorded, entry)) if restarts else None,
    )

    found, spikes = {}, {}
    for name, meter in meters.items():
        found[name] = await booked(recorded, meter.number)
        hours = (await bars(recorded, meter.number, "energy")).values()
        if not all(-0.25 <= bar <= COUNTERS[name][2] + 0.25 for bar in hours):
            spikes[name] = list(hours)
    assert found == {name: with_cost(used) for name, (*_, used) in COUNTERS.items()}
    assert spikes == {}
    assert sorted(each.translation_key for each in issue_registry.issues.values()) == [
        "counter_jumped",
        "counter_went_back",
        "counter_went_back",
    ]


async def test_back_flow_leaves_the_guard_on(recorded, port):
    litres = [450_010, 450_008, 450_007, 450_007, 450_007, 0, 450_012]
    first, *later = (b"\x0c\x13" + bcd(each, 4) for each in litres)
    meter = Meter(NUMBER, medium=7, records=first)
    await add_bus(recorded, port, meter)

    await send_hourly(recorded, {meter: later})

    hours = (await bars(recorded, NUMBER, "volume")).values()
    assert sum(hours) == pytest.approx(0.002)
    assert max(map(abs, hours)) <= 0.005


@pytest.mark.parametrize("polls", [1, 5])
@pytest.mark.parametrize("false", [88_001_000, 0])
async def test_false_first_value_beside_stored_months(recorded, port, false, polls):
    meter = StoringMeter(value=false)
    await add_bus(recorded, port, meter)
    await wait(recorded, polls * HOUR - 30 * MINUTE)

    meter.value = 1000
    await wait(recorded, 5 * HOUR)

    assert await bars(recorded, NUMBER, "energy", "month") == WINTER_BARS
    assert state(recorded, NUMBER, "energy").state == "1000"


async def counting(hass, port):
    """Return a priced meter whose first 10 kWh are in the books, and its bus."""
    meter = StoringMeter([], value=4290)
    entry = await add_bus(hass, port, meter, Meter("87654321", records=kwh(1)))
    await set_price(hass, NUMBER)
    meter.value += 10
    await wait(hass, 2 * HOUR + 30 * MINUTE)
    return meter, entry


@pytest.mark.parametrize(
    "absence", ["silent", "bus disabled", "sensor disabled", "deleted"]
)
@pytest.mark.databases
async def test_sum_carries_on_after_the_purge(recorded, port, freezer, absence):
    meter, entry = await counting(recorded, port)
    entries, registry = recorded.config_entries, er.async_get(recorded)
    entity_id = source(recorded, NUMBER)
    match absence:
        case "silent":
            meter.silent = True
        case "bus disabled":
            await entries.async_set_disabled_by(
                entry.entry_id, ConfigEntryDisabler.USER
            )
        case "sensor disabled":
            registry.async_update_entity(
                entity_id, disabled_by=er.RegistryEntryDisabler.USER
            )
        case "deleted":
            entries.async_remove_subentry(
                entry, device(recorded, NUMBER).config_subentry_id
            )
    await wait(recorded, 2 * HOUR)
    await half_past(recorded)
    meter.value = 4400
    await skip_days(recorded, freezer, 11)

    meter.silent = False
    match absence:
        case "bus disabled":
            await entries.async_set_disabled_by(entry.entry_id, None)
        case "sensor disabled":
            registry.async_update_entity(entity_id, disabled_by=None)
        case "deleted":
            found = await add_meter(recorded, entry, "search", {})
            await submit(entries.subentries, found, {})
    await wait(recorded, 8 * HOUR)

    assert await booked(recorded, NUMBER) == with_cost(110)
    days = await bars(recorded, NUMBER, "energy", "day")
    assert [days[f"2026-03-{day}"] for day in range(11, 21)] == pytest.approx(
        [9] * 10, abs=0.3
    )


@pytest.mark.databases
async def test_backup_is_restored_and_the_database_kept(
    recorded, port, freezer, hass_storage
):
    meter, entry = await counting(recorded, port)
    backup = deepcopy(
        {key: file for key, file in hass_storage.items() if "mbus" in key}
    )
    for _ in range(7):
        meter.value += 100
        await wait(recorded, HOUR)
    await wait(recorded, HOUR)

    async with switched_off(recorded, entry):
        hass_storage.update(backup)
    await wait(recorded, 5 * HOUR)

    assert state(recorded, NUMBER, "energy").state == "5000"
    assert await booked(recorded, NUMBER) == with_cost(710)
    hours = (await bars(recorded, NUMBER, "energy")).values()
    assert 0 <= min(hours) <= max(hours) <= 300


@pytest.mark.databases
async def test_first_import_after_another_statistic_was_deleted(recorded, port):
    attributes = {"state_class": "total", "unit_of_measurement": "kWh"}
    recorded.states.async_set("sensor.other", "1", attributes)
    assert await async_setup_component(recorded, "sensor", {})
    await wait(recorded, 10 * MINUTE)
    recorded.states.async_remove("sensor.other")
    get_instance(recorded).async_clear_statistics(["sensor.other"])
    await wait(recorded)

    meter = StoringMeter()
    await add_bus(recorded, port, meter)
    meter.value += 3
    await wait(recorded, 2 * HOUR)

    months = await bars(recorded, NUMBER, "energy", "month")
    assert months == WINTER_BARS | {"2026-03": 53}


@pytest.mark.parametrize("absence", ["silent", "switched off"])
@pytest.mark.databases
async def test_three_months_off_give_three_right_months(
    recorded, port, freezer, absence
):
    meter = StoringMeter()
    entry = await add_bus(recorded, port, meter)
    await wait(recorded, 2 * HOUR)

    async def spring():
        await wait(recorded, 2 * HOUR)
        await skip_days(recorded, freezer, 92)
        meter.stored = [
            ("2026-05-31", 1360),
            ("2026-04-30", 1300),
            ("2026-03-31", 1150),
            *WINTER[:1],
        ]
        meter.value, meter.silent = 1370, False

    meter.silent = True
    if absence == "silent":
        await spring()
    else:
        async with switched_off(recorded, entry):
            await spring()
    await wait(recorded, 8 * HOUR)

    assert await bars(recorded, NUMBER, "energy", "month") == WINTER_BARS | {
        "2026-03": 200,
        "2026-04": 150,
        "2026-05": 60,
        "2026-06": 10,
    }
    assert max((await bars(recorded, NUMBER, "energy", "day")).values()) < 10


@pytest.mark.databases
async def test_own_adjustment_stands(recorded, port, freezer):
    meter, entry = await counting(recorded, port)
    get_instance(recorded).async_adjust_statistics(
        source(recorded, NUMBER), dt_util.parse_datetime("2026-03-10 10:00Z"), -7, "kWh"
    )
    await restart(recorded, entry)
    meter.silent = True
    await wait(recorded, 2 * HOUR)
    await skip_days(recorded, freezer, 11)

    meter.stored = [("2026-03-15", 4350), ("2026-02-28", 4240), ("2026-01-31", 4040)]
    meter.value, meter.silent = 4400, False
    await wait(recorded, 8 * HOUR)
    await import_history(recorded)

    months = await bars(recorded, NUMBER, "energy", "month")
    assert months == {"2026-01": 0, "2026-02": 200, "2026-03": 160 - 7}


async def test_changed_recorder_costs_the_history_alone(
    recorded, port, monkeypatch, caplog
):
    monkeypatch.delattr(statistics, "async_import_statistics")
    meter = StoringMeter()
    await add_bus(recorded, port, meter)
    meter.value += 3
    await wait(recorded, 2 * HOUR)

    assert await bars(recorded, NUMBER, "energy", "month") == {"2026-03": 3}
    assert caplog.text.count("could not be written") == 1


async def test_recorder_that_began_at_zero_is_put_right(
    recorded, port, freezer, monkeypatch
):
    meter, _ = await counting(recorded, port)
    meter.silent = True
    await wait(recorded, 2 * HOUR)
    await skip_days(recorded, freezer, 11)

    with monkeypatch.context() as broken:
        broken.delattr(statistics, "get_last_statistics")
        meter.value, meter.silent = 4400, False
        await wait(recorded, 3 * HOUR)
    meter.value += 5
    await wait(recorded, 2 * HOUR)

    assert await booked(recorded, NUMBER) == with_cost(115)
    assert min((await bars(recorded, NUMBER, "energy")).values()) >= 0


@pytest.mark.parametrize("days", [1, 11])
async def test_meter_with_an_offset_is_deleted_and_added_again(
    recorded, port, freezer, days
):
    meter, entry = await counting(recorded, port)
    entries = recorded.config_entries
    meter.value = 2
    await wait(recorded, 4 * HOUR)
    entries.async_remove_subentry(entry, device(recorded, NUMBER).config_subentry_id)
    await wait(recorded, HOUR)
    await skip_days(recorded, freezer, days)

    await submit(entries.subentries, await add_meter(recorded, entry, "search", {}), {})
    await wait(recorded, 2 * HOUR)
    meter.value += 5
    await wait(recorded, 2 * HOUR)

    assert await booked(recorded, NUMBER) == with_cost(10 + 2 + 5)
    assert min((await bars(recorded, NUMBER, "energy")).values()) >= 0


@pytest.mark.parametrize(("back_at", "used"), [(850, 50), (30, 10 + 30)])
async def test_allocator_after_the_purge(recorded, port, freezer, back_at, used):
    meter = Meter(NUMBER, medium=8, records=b"\x0b\x6e" + bcd(800, 3))
    await add_bus(recorded, port, meter)
    meter.records = b"\x0b\x6e" + bcd(810, 3)
    await wait(recorded, 2 * HOUR + MINUTE)
    meter.silent = True
    await wait(recorded, 2 * HOUR)
    await skip_days(recorded, freezer, 11)

    meter.records, meter.silent = b"\x0b\x6e" + bcd(back_at, 3), False
    await wait(recorded, 6 * HOUR)

    assert await bars(recorded, NUMBER, "allocator_units", "month") == {"2026-03": used}


async def test_cost_sensor_that_starts_anew_with_the_host(recorded, port):
    meter, entry = await counting(recorded, port)

    async with switched_off(recorded, entry):
        await set_price(recorded)
        meter.value += 20
        await wait(recorded, 6 * HOUR)
        recorded.states.async_set(source(recorded, NUMBER), "unavailable")
        await set_price(recorded, NUMBER)
    await wait(recorded, 2 * HOUR)

    assert await booked(recorded, NUMBER) == with_cost(30)


async def test_allocators_false_zeros_are_no_new_cycle(recorded, port):
    first, *later = (b"\x0b\x6e" + bcd(each, 3) for each in (800, 802, 0, 0, 0, 0, 810))
    meter = Meter(NUMBER, medium=8, records=first)
    await add_bus(recorded, port, meter)

    await send_hourly(recorded, {meter: later})

    hours = await bars(recorded, NUMBER, "allocator_units")
    assert [bar for bar in hours.values() if bar] == [2, 8]


async def test_crash_just_after_an_outage_was_filled(recorded, port, hass_storage):
    meter, entry = await counting(recorded, port)
    meter.silent = True
    await wait(recorded, 6 * HOUR)

    meter.value, meter.silent = 4312, False
    await call(recorded, "read_meter", NUMBER)
    await wait(recorded, 0.5)
    await crash(recorded, entry, hass_storage)
    await wait(recorded, 2 * HOUR)

    assert await booked(recorded, NUMBER) == with_cost(22)
