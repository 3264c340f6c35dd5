"""Adding, changing and removing a meter touches that meter alone."""

import asyncio

from homeassistant.config_entries import ConfigEntryDisabler, ConfigEntryState
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr
import pytest

from mbus_tools.simulator import Meter
from mbus_tools.simulator.families.sensycal import SensyCal
from mbus_tools.simulator.families.sharky import Sharky

from .home import (
    DAY,
    HOUR,
    MINUTE,
    add_bus,
    add_meter,
    call,
    configure,
    device,
    entities,
    logged_warnings,
    state,
    submit,
    wait,
)

LEAKING, OTHER, NEW = "77400001", "22222222", "33333333"


def plain(number=OTHER):
    return Meter(number, records=bytes.fromhex("0C06 34120000"))


def changes(hass):
    """Return a list that collects each entity whose state changes, with that state."""
    seen = []

    def note(event):
        old, new = (
            getattr(event.data[key], "state", None)
            for key in ("old_state", "new_state")
        )
        if old != new:
            seen.append((event.data["entity_id"], new))

    hass.bus.async_listen("state_changed", note)
    return seen


def remove(hass, entry, number):
    subentry_id = device(hass, number).config_subentry_id
    hass.config_entries.async_remove_subentry(entry, subentry_id)


def files(storage):
    return [key for key in storage if key.startswith("mbus.meter.")]


async def test_neighbour_notices_nothing(home, port, caplog):
    sharky = Sharky(LEAKING)
    sharky.set_error("leak")
    entry = await add_bus(home, port, sharky, SensyCal(OTHER))
    seen = changes(home)

    port.line.meters.append(plain(NEW))
    form = await add_meter(home, entry, "address", {"address": NEW})
    await submit(home.config_entries.subentries, form, {})
    await wait(home)
    assert state(home, NEW, "energy").state == "1234"
    await configure(home, NEW, name="Cellar", interval=5)
    await configure(home, OTHER, profile="sensycal_w", all_values=True)
    remove(home, entry, NEW)
    await wait(home, 2 * MINUTE)

    assert state(home, LEAKING, "problem").state == "on"
    assert not [entity_id for entity_id, _ in seen if LEAKING in entity_id]
    assert "unavailable" not in [new for name, new in seen if OTHER in name]
    assert port.opened == 2  # The flow's, and the bus's.
    assert not logged_warnings(caplog)


async def test_changed_meter_keeps_its_states(home, port):
    sharky = Sharky(LEAKING)
    sharky.set_error("leak")
    await add_bus(home, port, sharky)
    seen = changes(home)
    sharky.log.clear()

    await configure(home, LEAKING, name="Flat 3", interval=2)
    assert not {None, "unavailable", "unknown", "on"} & {new for _, new in seen}
    assert device(home, LEAKING).name == "Flat 3"
    assert state(home, LEAKING, "problem").name.startswith("Flat 3")
    await wait(home, 10 * MINUTE)

    # One for the options that the form has filled in, and one every two minutes.
    assert len(sharky.data_requests) == 1 + 5


async def test_entity_follows_a_change_of_what_its_meter_counts(home, port):
    records = bytes.fromhex("0C13 34120000")
    await add_bus(home, port, Meter(OTHER, medium=0x0F, records=records))
    entity_id, seen = entities(home, OTHER)["volume"].entity_id, changes(home)

    for counts in ("water", "gas"):
        await configure(home, OTHER, counts=counts)
        volume = home.states.get(entity_id)
        assert (volume.state, volume.attributes["device_class"]) == ("1.234", counts)
    assert (entity_id, "unavailable") not in seen


async def test_removed_meter_fails_its_waiters_and_is_left_alone(
    home, port, hass_storage
):
    sharky = Sharky(LEAKING)
    entry = await add_bus(home, port, sharky, plain())
    await call(home, "read_meter", LEAKING)
    waiting = [
        asyncio.create_task(call(home, action, LEAKING))
        for action in ("read_meter", "set_clock")
    ]
    await asyncio.sleep(1)
    sharky.log.clear()

    remove(home, entry, LEAKING)

    for each in waiting:
        with pytest.raises(HomeAssistantError, match="removed"):
            await each
    await wait(home, DAY)
    assert not sharky.log
    assert files(hass_storage) == ["mbus.meter.222222222D4D0104"]


@pytest.mark.parametrize("why", ["port missing", "disabled"])
async def test_meter_removed_from_a_bus_that_is_down(home, port, hass_storage, why):
    entry = await add_bus(home, port, plain(), plain(NEW))
    if why == "disabled":
        user = ConfigEntryDisabler.USER
        await home.config_entries.async_set_disabled_by(entry.entry_id, user)
    else:
        port.unplug()
        await home.config_entries.async_reload(entry.entry_id)
    assert entry.state is not ConfigEntryState.LOADED

    remove(home, entry, NEW)
    await wait(home)

    assert files(hass_storage) == ["mbus.meter.222222222D4D0104"]
    await home.config_entries.async_remove(entry.entry_id)
    assert not files(hass_storage)


@pytest.mark.parametrize("how", ["disable meter", "disable bus", "remove"])
async def test_issue_ends_with_the_meter(home, port, issue_registry, how):
    entry = await add_bus(home, port, wired := plain(), plain(NEW))
    wired.silent = True
    await wait(home, 6 * HOUR)
    assert len(issue_registry.issues) == 1

    if how == "disable meter":
        dr.async_get(home).async_update_device(
            device(home, OTHER).id, disabled_by=dr.DeviceEntryDisabler.USER
        )
    elif how == "disable bus":
        user = ConfigEntryDisabler.USER
        await home.config_entries.async_set_disabled_by(entry.entry_id, user)
    else:
        remove(home, entry, OTHER)

    await wait(home)
    assert not issue_registry.issues
    await wait(home, DAY)
    assert not issue_registry.issues
