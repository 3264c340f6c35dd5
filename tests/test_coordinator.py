"""Polling: when meters are read, and what happens when they do not answer."""

from itertools import pairwise
import time

from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr
from homeassistant.setup import async_setup_component
import pytest

from mbus_tools.simulator import Meter
from mbus_tools.simulator.encoding import bcd

from .home import (
    DAY,
    HOUR,
    MINUTE,
    add_bus,
    call,
    configure,
    device,
    entities,
    restart,
    state,
    wait,
)

FIRST, SECOND = "11111111", "22222222"


def energy(kwh):
    return b"\x0c\x06" + bcd(kwh, 4)


def meter(number=FIRST, **options):
    return Meter(number, records=energy(5000), **options)


def issues(registry):
    return [issue.translation_key for issue in registry.issues.values()]


@pytest.mark.usefixtures("all_enabled")
async def test_silent_meter_leaves_the_others_alone_and_comes_back(
    home, port, issue_registry, caplog
):
    silent, other = meter(), meter(SECOND)
    await add_bus(home, port, silent, other)

    silent.silent, other.records = True, energy(5001)
    await wait(home, 2 * HOUR)
    assert state(home, FIRST, "energy").state == "unavailable"
    assert state(home, FIRST, "last_read").state.startswith("2026-03-10T09:00")
    assert state(home, SECOND, "energy").state == "5001"
    assert not issues(issue_registry)

    await wait(home, 4 * HOUR)
    (issue,) = issue_registry.issues.values()
    assert issue.translation_key == "meter_silent"
    assert issue.translation_placeholders["name"] == "Heat meter 11111111"
    assert "two wires" in issue.translation_placeholders["cause"]
    assert caplog.text.count("Error fetching Heat meter 11111111") == 1

    silent.silent = False
    await wait(home, HOUR)
    assert state(home, FIRST, "energy").state == "5000"
    assert not issues(issue_registry)


async def test_unplugged_adapter_is_one_issue(home, port, issue_registry):
    await add_bus(home, port, meter(), meter(SECOND))

    port.unplug()
    await wait(home, 6 * HOUR)
    assert issues(issue_registry) == ["bus_lost"]

    port.replug()
    await wait(home, HOUR)
    assert state(home, FIRST, "energy").state == "5000"
    assert not issues(issue_registry)


async def test_port_that_is_back_without_its_meter(home, port, issue_registry):
    await add_bus(home, port, gone := meter())
    port.unplug()
    await wait(home, 6 * HOUR)

    gone.silent = True
    port.replug()
    await wait(home, 2 * HOUR)

    assert issues(issue_registry) == ["meter_silent"]


async def test_issue_of_a_step_ends_while_the_bus_is_off(
    home, port, issue_registry, freezer
):
    entry = await add_bus(home, port, wired := meter())
    for kwh in (5001, 12):
        wired.records = energy(kwh)
        await wait(home, 4 * HOUR)
    assert issues(issue_registry) == ["counter_went_back"]

    await home.config_entries.async_unload(entry.entry_id)
    freezer.tick(31 * DAY)
    await home.config_entries.async_setup(entry.entry_id)
    await wait(home)

    assert not issues(issue_registry)


async def test_restart_shows_stored_values_and_reads_only_when_due(home, port):
    wired = meter()
    entry = await add_bus(home, port, wired)
    wired.records = energy(5001)
    wired.log.clear()

    await restart(home, entry, downtime=30 * MINUTE)
    assert state(home, FIRST, "energy").state == "5000"
    await wait(home, 29 * MINUTE)
    assert not wired.log

    await wait(home, 2 * MINUTE)
    assert state(home, FIRST, "energy").state == "5001"


async def test_silent_meter_stays_unavailable_over_a_restart(home, port):
    wired = meter()
    entry = await add_bus(home, port, wired)
    wired.silent = True
    await wait(home, 3 * HOUR)

    await restart(home, entry)

    assert state(home, FIRST, "energy").state == "unavailable"


async def test_disabled_meter_is_not_polled(home, port, device_registry):
    wired = meter()
    await add_bus(home, port, wired)

    device_registry.async_update_device(
        device(home, FIRST).id, disabled_by=dr.DeviceEntryDisabler.USER
    )
    wired.log.clear()
    await wait(home, DAY)

    assert not wired.log


async def test_read_meter_returns_the_records_and_keeps_the_gap(home, port):
    wired = Meter(FIRST, records=[energy(5000) + b"\x1f", bytes.fromhex("025A 6502")])
    await add_bus(home, port, wired)
    wired.records[0] = energy(5002) + b"\x1f"
    wired.log.clear()

    responses = [await call(home, "read_meter", FIRST, response=True) for _ in range(3)]

    assert state(home, FIRST, "energy").state == "5002"
    assert [
        (r["quantity"], r["value"], r["unit"]) for r in responses[0]["records"]
    ] == [
        ("energy", 5002, "kWh"),
        ("flow_temperature", 61.3, "°C"),
    ]
    starts = [heard.time for heard in wired.data_requests[::2]]
    assert len(starts) == 3
    assert min(b - a for a, b in pairwise(starts)) >= 1.95


async def test_read_meter_names_the_cause(home, port):
    wired = meter()
    await add_bus(home, port, wired)
    wired.silent = True

    with pytest.raises(HomeAssistantError, match="does not answer"):
        await call(home, "read_meter", FIRST)

    assert state(home, FIRST, "energy").state == "5000"
    await wait(home, 2 * MINUTE)
    assert state(home, FIRST, "energy").state == "unavailable"


async def test_action_goes_ahead_of_a_round(home, port):
    meters = [meter(f"1000000{digit}") for digit in range(8)]
    entry = await add_bus(home, port, *meters)
    port.line.timed = True
    for each in meters:
        each.log.clear()
    await restart(home, entry, downtime=2 * HOUR)

    await call(home, "read_meter", "10000007")

    assert sum(bool(each.data_requests) for each in meters) <= 3


async def count_and_fall(hass, wired):
    """Count first, or the fall would show that the first value was false."""
    wired.records = energy(5001)
    await call(hass, "read_meter", FIRST)
    await wait(hass, 15)
    wired.records = energy(12)


async def test_fall_is_held_until_three_scheduled_polls_agree(
    home, port, issue_registry
):
    wired = meter()
    entry = await add_bus(home, port, wired)
    await async_setup_component(home, "homeassistant", {})
    await count_and_fall(home, wired)

    for _ in range(3):
        await call(home, "read_meter", FIRST)
        await home.services.async_call(
            "homeassistant",
            "update_entity",
            {"entity_id": entities(home, FIRST)["energy"].entity_id},
            blocking=True,
        )
        await wait(home, 15)
    await wait(home, HOUR)
    await restart(home, entry)
    await wait(home, HOUR)
    assert state(home, FIRST, "energy").state == "5001"
    assert not issues(issue_registry)

    await wait(home, HOUR)
    assert state(home, FIRST, "energy-display").state == "12"
    (issue,) = issue_registry.issues.values()
    assert issue.translation_placeholders == {
        "name": "Heat meter 11111111",
        "plain_name": "Heat meter 11111111",
        "counter": "Energy",
        "old": "5001 kWh",
        "new": "12 kWh",
    }

    # Home Assistant puts this into diagnostics.
    assert FIRST not in str(issue.to_json())

    await home.config_entries.async_remove(entry.entry_id)
    assert not issues(issue_registry)


async def test_issue_of_a_setback_ends_after_a_month(home, port, issue_registry):
    wired = meter()
    await add_bus(home, port, wired)
    await configure(home, FIRST, interval=24 * 60)
    await count_and_fall(home, wired)

    await wait(home, 30 * DAY)
    assert issues(issue_registry) == ["counter_went_back"]
    await wait(home, 3 * DAY)
    assert not issues(issue_registry)


async def test_user_who_does_all_polling_also_confirms_a_fall(home, port):
    wired = meter()
    entry = await add_bus(home, port, wired)
    home.config_entries.async_update_entry(entry, pref_disable_polling=True)
    await restart(home, entry)
    await count_and_fall(home, wired)
    wired.log.clear()

    for _ in range(3):
        await wait(home, 2 * HOUR)
        await call(home, "read_meter", FIRST)

    assert len(wired.data_requests) == 3
    assert state(home, FIRST, "energy-display").state == "12"


async def test_application_reset_is_sent_only_if_the_user_asks(home, port):
    wired = meter()
    await add_bus(home, port, wired)
    await wait(home, 2 * HOUR)
    assert not wired.commands

    await configure(home, FIRST, reset_first=True)

    assert [(each.ci, each.data) for each in wired.commands] == [(0x50, b"\x00")]


async def test_poll_that_waits_behind_a_change_of_number_follows_it(home, port, caplog):
    wired = meter()
    await add_bus(home, port, wired)
    await configure(home, FIRST, interval=1)
    wired.delay = 0.1
    last = wired.data_requests[-1].time
    await wait(home, last + 58.5 - time.time())
    port.line.timed = True

    await call(home, "set_identification_number", FIRST, number=SECOND)
    await wait(home, 30)

    assert state(home, SECOND, "energy").state == "5000"
    assert "Error" not in caplog.text


async def test_counter_that_runs_backwards_becomes_a_balance(
    home, port, issue_registry
):
    wired = meter(medium=2)
    await add_bus(home, port, wired)
    await configure(home, FIRST, interval=60)

    for kwh in (4999, 4997, 4996, 4990):
        wired.records = energy(kwh)
        await wait(home, HOUR)

    sensor = state(home, FIRST, "energy")
    assert (sensor.state, sensor.attributes["state_class"]) == ("4990", "total")
    assert not issues(issue_registry)


async def test_counter_that_returns_was_never_reset(home, port, issue_registry):
    wired = meter()
    await add_bus(home, port, wired)

    for back in (5002, 5003):
        await count_and_fall(home, wired)
        await wait(home, 4 * HOUR)
        assert state(home, FIRST, "energy-display").state == "12"
        assert issues(issue_registry) == ["counter_went_back"]

        wired.records = energy(back)
        await wait(home, HOUR)
        assert state(home, FIRST, "energy").state == str(back)
        assert "energy-display" not in entities(home, FIRST)
        assert not issues(issue_registry)
