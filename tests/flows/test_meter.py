"""Adding, changing and removing meters on a running bus."""

import asyncio

from homeassistant.config_entries import SOURCE_USER
from homeassistant.data_entry_flow import InvalidData
import pytest

from mbus_tools.simulator import Meter
from mbus_tools.simulator.families.ista import Sensonic
from mbus_tools.simulator.families.metra import standard_example

from ..home import (
    HOUR,
    MINUTE,
    add_bus,
    add_meter,
    call,
    configure,
    device,
    entities,
    open_settings,
    state,
    submit,
    wait,
)

FIRST, SECOND, THIRD = "11111111", "00022222", "33333333"


def meter(number, **options):
    return Meter(number, records=bytes.fromhex("0C06 34120000"), **options)


async def accept(hass, form):
    result = await submit(hass.config_entries.subentries, form, {})
    await wait(hass)
    return result


async def test_search_again_offers_only_new_meters(home, port):
    entry = await add_bus(home, port, meter(FIRST))
    assert (await add_meter(home, entry, "search", {}))["errors"] == {
        "base": "nothing_new"
    }
    port.line.meters += [meter(SECOND), meter(THIRD)]

    result = await accept(home, await add_meter(home, entry, "search", {}))

    assert result["reason"] == "meters_added"
    assert len(entry.subentries) == 3
    for number in (FIRST, SECOND, THIRD):
        assert state(home, number, "energy").state == "1234"


@pytest.mark.parametrize(
    "typed", [SECOND, "22222", " 0002 2222\n", "0002-2222", "9", "009"]
)
async def test_add_by_number_or_primary_address(home, port, typed):
    entry = await add_bus(home, port, meter(FIRST))
    port.line.meters += [meter(SECOND, primary=9), meter(THIRD)]

    await accept(home, await add_meter(home, entry, "address", {"address": typed}))

    assert state(home, SECOND, "energy").state == "1234"
    assert not device(home, THIRD)


@pytest.mark.parametrize(
    ("typed", "error"),
    [
        ("251", "invalid_address"),
        ("-1", "invalid_address"),
        ("1.5", "invalid_address"),
        ("123456789", "invalid_address"),
        ("kitchen", "invalid_address"),
        ("", "invalid_address"),
        ("87654321", "not_found"),
        (FIRST, "nothing_new"),
    ],
)
async def test_address_that_adds_nothing(home, port, typed, error):
    entry = await add_bus(home, port, meter(FIRST))

    form = await add_meter(home, entry, "address", {"address": typed})

    assert (form["step_id"], form["errors"]) == ("address", {"base": error})


@pytest.mark.parametrize("way", ["search", "address"])
async def test_bus_that_is_not_running(home, port, way):
    entry = await add_bus(home, port, meter(FIRST))
    await home.config_entries.async_unload(entry.entry_id)

    assert (await add_meter(home, entry, way, {}))["reason"] == "not_loaded"


async def test_reload_interrupts_a_search(home, port):
    entry = await add_bus(home, port, meter(FIRST))
    flows = home.config_entries.subentries
    menu = await flows.async_init(
        (entry.entry_id, "meter"), context={"source": SOURCE_USER}
    )
    form = await submit(flows, menu, {"next_step_id": "search"})
    await flows.async_configure(form["flow_id"], {"thorough": True})
    await asyncio.sleep(1)

    await home.config_entries.async_reload(entry.entry_id)

    assert (await submit(flows, form))["errors"] == {"base": "interrupted"}


async def test_new_meter_with_the_number_that_another_once_had(home, port):
    entry = await add_bus(home, port, meter(FIRST))
    await call(home, "set_identification_number", FIRST, number=THIRD)
    port.line.meters.append(Meter(FIRST, records=bytes.fromhex("0C06 05000000")))

    await accept(home, await add_meter(home, entry, "search", {}))

    assert state(home, THIRD, "energy").state == "1234"
    assert state(home, FIRST, "energy").state == "5"


async def test_removed_meter_is_forgotten(home, port, hass_storage):
    removed = meter(SECOND)
    entry = await add_bus(home, port, meter(FIRST), removed)

    home.config_entries.async_remove_subentry(
        entry, device(home, SECOND).config_subentry_id
    )
    removed.log.clear()
    await wait(home, 2 * HOUR)

    assert not device(home, SECOND)
    assert not removed.log
    assert [key for key in hass_storage if key.startswith("mbus.meter")] == [
        "mbus.meter.111111112D4D0104"
    ]
    assert state(home, FIRST, "energy").state == "1234"


async def test_name_and_interval(home, port):
    wired = meter(FIRST)
    await add_bus(home, port, wired)
    entity_id = entities(home, FIRST)["energy"].entity_id

    await configure(home, FIRST, name="Cellar", interval=5)
    wired.log.clear()
    await wait(home, 60 * MINUTE)

    assert device(home, FIRST).name == "Cellar"
    assert entities(home, FIRST)["energy"].entity_id == entity_id
    assert len(wired.data_requests) == 12


async def test_form_says_why_an_unknown_meter_is_read_seldom(home, port):
    await add_bus(home, port, meter(FIRST))

    shown = (await open_settings(home, FIRST))["description_placeholders"]

    assert shown["default"] == "60"
    assert "battery" in shown["reason"]


@pytest.mark.parametrize(
    ("options", "shortest"),
    [
        # The day's standard read-out takes 122/21 reads, which leaves 116, 64 and 1434.
        ({}, 12.5),
        ({"interrupted_supply": True}, 22.5),
        ({"fast_mode": True}, 1.1),
    ],
)
async def test_interval_that_the_allowance_cannot_carry(home, port, options, shortest):
    await add_bus(home, port, Sensonic(FIRST))

    form = await configure(home, FIRST, interval=shortest - 0.1, **options)
    assert form["errors"] == {"interval": "interval_too_short"}
    assert form["description_placeholders"]["shortest"] == str(shortest)

    result = await configure(home, FIRST, interval=shortest, **options)
    assert result["reason"] == "reconfigure_successful"


async def test_profile_override_keeps_what_means_the_same(home, port):
    number = "12345678"
    await add_bus(home, port, standard_example())
    before = entities(home, number)

    await configure(home, number, profile="sharky")
    assert "fault-leak" in entities(home, number)
    await configure(home, number, profile="generic")

    after = entities(home, number)
    assert {k: e.id for k, e in after.items()} == {k: e.id for k, e in before.items()}
    assert after["volume-storage_1"].original_name == "Volume, stored value 1"
    assert before["volume-storage_1"].original_name == "Standard volume"


async def test_profile_enables_what_the_generic_one_took_for_stored(home, port):
    await add_bus(
        home, port, Meter(FIRST, records=bytes.fromhex("4413 0BDD0200 0113 01"))
    )
    assert entities(home, FIRST)["volume-storage_1"].disabled

    await configure(home, FIRST, profile="metra_erw_700")

    assert state(home, FIRST, "volume-storage_1").state == "187.659"


@pytest.mark.parametrize("field", ["interval", "pulse_value"])
async def test_not_a_number_is_refused(home, port, field):
    await add_bus(home, port, Meter(FIRST, medium=0, records=b"\x01\xfd\x3a\x07"))

    assert "errors" not in await configure(home, FIRST, **{field: 30})
    with pytest.raises(InvalidData):
        await configure(home, FIRST, **{field: "nan"})
