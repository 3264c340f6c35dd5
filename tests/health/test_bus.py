"""The bus as a device."""

from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
import pytest

from custom_components.mbus import async_remove_config_entry_device
from mbus_tools.simulator.families.generic import HeatMeter
from tests.home import DAY, DOMAIN, HOUR, add_bus, call, device, restart, wait

from .steps import bus_device, put_in_area

ONE, TWO = "10000001", "10000002"


@pytest.fixture
def meters():
    return HeatMeter(ONE), HeatMeter(TWO)


@pytest.fixture
async def entry(home, port, meters):
    return await add_bus(home, port, *meters)


def shown(hass, entry):
    """Return the connection, the meters that answer and the share of failed reads."""
    states = {
        each.unique_id.partition("-")[2]: hass.states.get(each.entity_id).state
        for each in er.async_entries_for_device(
            er.async_get(hass), bus_device(hass, entry).id
        )
    }
    return states["connection"], states["meters_answering"], states["failed_reads"]


async def test_meters_hang_on_the_bus(home, entry):
    assert device(home, ONE).via_device_id == bus_device(home, entry).id
    assert shown(home, entry) == ("on", "2", "0.0")

    home.config_entries.async_update_entry(entry, title="Staircase")
    home.config_entries.async_remove_subentry(
        entry, device(home, TWO).config_subentry_id
    )
    await wait(home)
    assert bus_device(home, entry).name == "Staircase"
    assert shown(home, entry)[1] == "1"


async def test_a_cut_shows_before_any_poll_and_costs_no_read(home, port, entry, meters):
    meters[0].log.clear()
    port.unplug()
    await wait(home, 10)
    assert shown(home, entry)[:2] == ("off", "0")

    port.replug()
    await wait(home, 30)
    assert shown(home, entry)[:2] == ("on", "2")
    assert not meters[0].log


async def test_a_gateway_that_hangs_up_is_not_cut(home, port, entry):
    port.hang_up()
    for _ in range(10):
        await wait(home, 1)
        assert shown(home, entry)[:2] == ("on", "2")


async def test_share_of_failed_reads_covers_a_day(home, entry, meters):
    meters[0].silent = True
    with pytest.raises(HomeAssistantError):
        await call(home, "read_meter", ONE)
    # The search has read each meter once.
    assert shown(home, entry) == ("on", "2", "33.3")

    await wait(home, HOUR)
    assert shown(home, entry)[:2] == ("on", "1")
    await restart(home, entry)
    await wait(home)
    assert shown(home, entry)[:2] == ("on", "1")

    meters[0].silent = False
    await wait(home, DAY + 2 * HOUR)
    assert shown(home, entry) == ("on", "2", "0.0")


async def test_the_bus_cannot_be_deleted_like_a_meter(home, entry):
    with pytest.raises(HomeAssistantError) as raised:
        await async_remove_config_entry_device(home, entry, bus_device(home, entry))
    assert raised.value.translation_key == "bus_not_deletable"


async def test_as_a_target_the_bus_stands_for_its_meters(home, entry):
    async def read(**target):
        answer = await home.services.async_call(
            DOMAIN, "read_meter", target=target, blocking=True, return_response=True
        )
        return [each["number"] for each in answer["meters"]]

    bus = bus_device(home, entry)
    assert await read(device_id=bus.id) == [ONE, TWO]
    assert await read(device_id=[bus.id, device(home, ONE).id]) == [ONE, TWO]
    put_in_area(home, bus, "Cellar")
    assert await read(area_id=put_in_area(home, device(home, TWO), "Cellar")) == [TWO]


async def test_an_action_for_one_meter_refuses_the_bus(home, entry):
    fields = {"device_id": bus_device(home, entry).id, "address": 5}
    with pytest.raises(HomeAssistantError) as raised:
        await home.services.async_call(
            DOMAIN, "set_primary_address", fields, blocking=True
        )
    assert raised.value.translation_key == "no_meter_targeted"
