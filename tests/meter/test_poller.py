"""Several callers at once, failed polls and wrong clocks, on a line with real timing."""

import asyncio
from datetime import timedelta
from itertools import pairwise
import logging

from homeassistant.config_entries import ConfigEntryDisabler, ConfigEntryState
from homeassistant.exceptions import HomeAssistantError
import pytest

from custom_components.mbus.models import Profile
from mbus_tools.simulator import Line, Meter
from mbus_tools.simulator.encoding import bcd
from mbus_tools.simulator.families.ista import Sensonic
from mbus_tools.simulator.families.sharky import Sharky
from mbus_tools.simulator.faults import cut, flipped_bit, lost

from ..home import DAY, HOUR, MINUTE, add_bus, call, entities, restart, state, wait
from ..host import crash, until_heard

PLAIN, SHARKY, SENSONIC = "11111111", "77400001", "51000001"
STEPS = [-56 * 365 * DAY, -3 * DAY, 2 * HOUR, 365 * DAY]


@pytest.fixture
def line():
    return Line(timed=True)


def energy(kwh):
    return b"\x0c\x06" + bcd(kwh, 4)


def plain(**options):
    return Meter(PLAIN, records=energy(5000), **options)


def watch(hass, number, key):
    """Return a list that collects the states of an entity."""
    entity_id, seen = entities(hass, number)[key].entity_id, []
    hass.bus.async_listen(
        "state_changed",
        lambda event: (
            event.data["entity_id"] == entity_id
            and seen.append(getattr(event.data["new_state"], "state", None))
        ),
    )
    return seen


def reads_left(hass):
    return int(state(hass, SENSONIC, "reads_left").state)


async def spend_allowance(hass):
    while reads_left(hass):
        await call(hass, "read_meter", SENSONIC)


async def test_overlapping_calls_all_end_and_leave_the_line_silent(home, port):
    sharky, slow = Sharky(SHARKY), plain(delay=0.15)
    await add_bus(home, port, sharky, slow)
    await wait(home, MINUTE)
    sharky.log.clear()

    async def read(number, after=0):
        await asyncio.sleep(after)
        await call(home, "read_meter", number)

    async with asyncio.timeout(20):
        await asyncio.gather(
            read(SHARKY), read(PLAIN), read(SHARKY, 0.5), read(SHARKY, 1)
        )
    on_wire = port.line.wire_time
    await wait(home, 5 * MINUTE)

    assert port.line.wire_time == on_wire
    first, second = sharky.data_requests
    assert second.time - first.time > 5
    # Two selections a turn, and so none while waiting.
    assert sum(heard.request.is_selection for heard in sharky.log) == 4


async def test_reads_that_wait_together_share_a_read_out(home, port):
    wired = plain()
    entry = await add_bus(home, port, wired)
    wired.log.clear()
    wired.records = energy(5001)
    await restart(home, entry, downtime=2 * HOUR)

    answers = await asyncio.gather(
        *(call(home, "read_meter", PLAIN, response=True) for _ in range(3))
    )
    await wait(home, 50 * MINUTE)

    assert [each["records"][0]["value"] for each in answers] == [5001] * 3
    assert len(wired.data_requests) == 1


async def test_caller_who_gives_up_costs_the_others_nothing(home, port):
    await add_bus(home, port, plain())
    calls = [
        asyncio.create_task(call(home, "read_meter", PLAIN, response=True))
        for _ in range(2)
    ]
    await asyncio.sleep(0.05)

    calls[0].cancel()

    assert (await calls[1])["id"] == PLAIN


@pytest.mark.parametrize("action", ["read_meter", "set_clock"])
@pytest.mark.parametrize("how", ["disable", "reload"])
async def test_closed_bus_fails_its_waiters_and_stays_closed(home, port, action, how):
    entry = await add_bus(home, port, Sharky(SHARKY))
    await call(home, "read_meter", SHARKY)
    waiting = asyncio.create_task(call(home, action, SHARKY))
    await asyncio.sleep(1)

    if how == "disable":
        user = ConfigEntryDisabler.USER
        await home.config_entries.async_set_disabled_by(entry.entry_id, user)
        await wait(home, MINUTE)
        assert not port.line.in_use
        await home.config_entries.async_set_disabled_by(entry.entry_id, None)
    else:
        await home.config_entries.async_reload(entry.entry_id)

    with pytest.raises(HomeAssistantError, match="disabled, removed or reloaded"):
        await waiting
    await wait(home, MINUTE)
    assert entry.state is ConfigEntryState.LOADED
    await call(home, "read_meter", SHARKY)


@pytest.mark.parametrize("fault", [lost, flipped_bit(), cut(slice(9))])
@pytest.mark.parametrize("make", [plain, lambda: Sensonic(PLAIN)])
@pytest.mark.usefixtures("all_enabled")
async def test_one_failed_poll_does_not_show(home, port, caplog, fault, make):
    await add_bus(home, port, make())
    await wait(home, MINUTE)
    seen, last_read = watch(home, PLAIN, "energy"), watch(home, PLAIN, "last_read")
    port.line.faults.append(fault)

    await until_heard(port.line, lambda _: True)
    await wait(home, 20)
    port.line.faults.clear()
    await wait(home, MINUTE)

    assert "unavailable" not in seen
    assert len(last_read) == 1
    assert "Error fetching" not in caplog.text


async def test_lost_later_telegram_does_not_show(home, port):
    wired = Meter(PLAIN, records=[energy(5000) + b"\x1f", bytes.fromhex("025A 6502")])
    await add_bus(home, port, wired)
    seen = watch(home, PLAIN, "flow_temperature")
    port.line.faults.append(lambda _, reply: b"" if b"\x02\x5a" in reply else reply)

    await wait(home, HOUR + 15)
    port.line.faults.clear()
    wired.records[1] = bytes.fromhex("025A 6602")
    await wait(home, MINUTE)

    assert seen == ["61.4"]


@pytest.mark.parametrize("recovers_by", ["poll", "action"])
async def test_outage_is_logged_once_and_so_is_its_end(home, port, caplog, recovers_by):
    caplog.set_level(logging.INFO, "custom_components.mbus")
    await add_bus(home, port, wired := plain())
    seen = watch(home, PLAIN, "energy")
    port.line.faults.append(cut(slice(9)))
    wired.log.clear()

    await wait(home, 3 * HOUR + 10 * MINUTE)
    # Damaged replies cost battery: a poll, two retries, and then only the polls.
    assert len(wired.data_requests) == 3 * (3 + 2)
    port.line.faults.clear()
    if recovers_by == "action":
        await call(home, "read_meter", PLAIN)
    await wait(home, 2 * HOUR)

    assert seen == ["unavailable", "5000"]
    assert caplog.text.count("Error fetching Heat meter") == 1
    assert caplog.text.count("Fetching Heat meter 11111111 data recovered") == 1


async def test_fault_in_a_profile_does_not_end_the_polling(home, port, monkeypatch):
    await add_bus(home, port, wired := plain())

    with monkeypatch.context() as patch:
        patch.setattr(Profile, "read", lambda *_, **__: 1 / 0)
        await wait(home, HOUR + 5 * MINUTE)
    assert state(home, PLAIN, "energy").state == "unavailable"
    wired.records = energy(5001)
    await wait(home, HOUR)

    assert state(home, PLAIN, "energy").state == "5001"


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize("when", ["running", "booting", "for good"])
async def test_wrong_clock_delays_no_poll(
    home, port, freezer, hass_storage, step, when
):
    port.line.timed = False
    entry = await add_bus(home, port, sensonic := Sensonic(SENSONIC))
    await wait(home, 2 * HOUR)
    polls = [home.loop.time()]
    port.line.faults.append(
        lambda _, reply: (reply[1:] and polls.append(home.loop.time())) or reply
    )

    def set_clock():
        freezer.tick(timedelta(seconds=step))

    if when == "running":
        set_clock()
    else:
        await crash(home, entry, hass_storage, reboot=True, meanwhile=set_clock)
    await wait(home, 2 * MINUTE)
    if when != "for good":
        freezer.tick(timedelta(seconds=-step))
    await wait(home, 3 * HOUR)

    polls.append(home.loop.time())
    assert max(b - a for a, b in pairwise(polls)) < 15 * MINUTE + 10
    assert len(polls) < 3 * 4 + 10
    assert not sensonic.refused


@pytest.mark.parametrize("step", [-3 * DAY, 365 * DAY])
@pytest.mark.parametrize("when", ["running", "restarting", "booting"])
async def test_wrong_clock_frees_no_allowance(
    home, port, freezer, hass_storage, step, when
):
    port.line.timed = False
    sensonic = Sensonic(SENSONIC)
    entry = await add_bus(home, port, sensonic)
    await spend_allowance(home)
    await wait(home)
    sensonic.log.clear()

    def set_clock():
        freezer.tick(timedelta(seconds=step))

    if when == "running":
        set_clock()
    else:
        reboot = when == "booting"
        await crash(home, entry, hass_storage, reboot=reboot, meanwhile=set_clock)
    await wait(home, 2 * MINUTE)
    with pytest.raises(HomeAssistantError, match="as often as its battery allows"):
        await call(home, "read_meter", SENSONIC)
    if when == "booting":
        freezer.tick(timedelta(seconds=-step))
    await wait(home, 23 * HOUR)
    assert not sensonic.data_requests

    await wait(home, 2 * HOUR)
    assert reads_left(home) > 100


@pytest.mark.usefixtures("all_enabled")
async def test_day_without_power_counts_once_the_clock_has_held(
    home, port, hass_storage
):
    port.line.timed = False
    entry = await add_bus(home, port, Sensonic(SENSONIC))
    await spend_allowance(home)
    await wait(home)

    await crash(home, entry, hass_storage, downtime=DAY, reboot=True)
    assert reads_left(home) == 0
    await wait(home, 11 * MINUTE)

    assert reads_left(home) > 100
    assert state(home, SENSONIC, "last_read").state.startswith("2026-03-11")
