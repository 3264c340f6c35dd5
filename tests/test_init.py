"""Setting a bus up, and taking it down."""

from homeassistant.config_entries import ConfigEntryState

from custom_components.mbus import async_remove_config_entry_device
from mbus_tools.simulator import Meter
from mbus_tools.simulator.families import demo_meters

from .home import (
    DAY,
    HOUR,
    add_bus,
    device,
    entities,
    logged_warnings,
    restart,
    state,
    wait,
)

FIRST, SECOND = "11111111", "22222222"


def meters():
    return [Meter(n, records=bytes.fromhex("0C06 34120000")) for n in (FIRST, SECOND)]


async def test_every_meter_of_the_demo_runs(home, port, caplog):
    demo = demo_meters()
    entry = await add_bus(home, port, *demo)

    await wait(home, HOUR)
    await restart(home, entry)
    await wait(home, 2 * HOUR)

    for meter in demo:
        enabled = [e for e in entities(home, meter.number).values() if not e.disabled]
        states = [home.states.get(each.entity_id) for each in enabled]
        assert not [each.entity_id for each in states if each.state == "unavailable"]
        assert "total" in {each.attributes.get("state_class") for each in states}
    assert not logged_warnings(caplog)


async def test_set_up_does_not_wait_for_a_silent_meter(home, port):
    entry = await add_bus(home, port, *meters())
    for meter in port.line.meters:
        meter.silent = True
    await home.config_entries.async_unload(entry.entry_id)
    await wait(home, DAY)
    before = home.loop.time()

    await home.config_entries.async_setup(entry.entry_id)
    await home.async_block_till_done()

    assert entry.state is ConfigEntryState.LOADED
    assert home.loop.time() == before
    assert state(home, SECOND, "energy").state == "1234"


async def test_deleting_a_device_removes_its_meter(home, port):
    entry = await add_bus(home, port, *meters())

    assert await async_remove_config_entry_device(home, entry, device(home, FIRST))
    await wait(home)

    assert [each.title for each in entry.subentries.values()] == ["Heat meter 22222222"]


async def test_removal_frees_the_port_and_leaves_no_file(home, port, hass_storage):
    entry = await add_bus(home, port, *meters())

    await home.config_entries.async_remove(entry.entry_id)
    await wait(home, HOUR)

    assert not port.line.in_use
    assert not [key for key in hass_storage if key.startswith("mbus")]
