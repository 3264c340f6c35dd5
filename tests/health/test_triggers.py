"""The three triggers, in real automations."""

from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
    floor_registry as fr,
    label_registry as lr,
)
from homeassistant.helpers.trigger import (
    async_get_all_descriptions,
    async_validate_trigger_config,
)
import probatio
import pytest

from mbus_tools.simulator.families.ista import Sensonic
from mbus_tools.simulator.families.sharky import Sharky
from tests.home import DAY, HOUR, MINUTE, add_bus, device, entities, restart, wait

from .steps import (
    BATTERY_LOW,
    LEAK,
    LIFETIME,
    UNSEALED,
    WELL,
    bus_device,
    listen,
    put_in_area,
    reboot,
    report,
)

ONE, TWO = "77400001", "77400002"
RAISED = {"trigger": "mbus.fault_raised"}
CLEARED = {"trigger": "mbus.fault_cleared"}
SILENT = {"trigger": "mbus.meter_silent"}
LONG_SILENT = SILENT | {"id": "long", "options": {"for": {"hours": 6}}}


@pytest.fixture
def sharky():
    return Sharky(ONE)


async def test_a_fault_fires_once_over_restarts_and_outages(home, port, sharky):
    entry = await add_bus(home, port, sharky)
    heard = await listen(home, RAISED, CLEARED)

    for status in (LEAK, WELL):
        await report(home, sharky, status)
        await restart(home, entry)
        await reboot(home, entry)
        port.unplug()
        await wait(home, HOUR)
        port.replug()
        await wait(home, HOUR)

    assert heard == [f"fault_raised {ONE} leak", f"fault_cleared {ONE} leak"]


async def test_changes_while_home_assistant_is_off(home, port, sharky):
    entry = await add_bus(home, port, sharky)
    heard = await listen(home, RAISED, CLEARED)

    for status in (LEAK, BATTERY_LOW):
        sharky.status = status
        await reboot(home, entry, downtime=HOUR)

    assert heard == [
        f"fault_raised {ONE} leak",
        f"fault_cleared {ONE} leak",
        f"fault_raised {ONE} battery_low",
    ]


async def test_fault_that_is_over_before_the_start_is(home, port, sharky):
    entry = await add_bus(home, port, sharky)
    heard = await listen(home, RAISED, CLEARED)
    sharky.status = LEAK
    home.loop.call_later(HOUR + 5 * MINUTE, setattr, sharky, "status", WELL)

    await reboot(home, entry, downtime=HOUR, starting=20 * MINUTE)

    assert heard == [f"fault_raised {ONE} leak", f"fault_cleared {ONE} leak"]


async def test_a_meter_added_later_is_watched(home, port, sharky):
    heard = await listen(home, RAISED)
    sharky.status = LEAK
    await add_bus(home, port, sharky)
    assert heard == [f"fault_raised {ONE} leak"]


async def test_triggers_need_no_entity(home, port, sharky):
    entry = await add_bus(home, port, sharky)
    for each in entities(home, ONE).values():
        er.async_get(home).async_update_entity(
            each.entity_id, disabled_by=er.RegistryEntryDisabler.USER
        )
    await restart(home, entry)
    target = {"target": {"device_id": device(home, ONE).id}}
    heard = await listen(home, RAISED | target, SILENT | target)

    sharky.status = LEAK
    await wait(home, HOUR)
    sharky.silent = True
    await wait(home, HOUR)

    assert heard == [f"fault_raised {ONE} leak", f"meter_silent {ONE}"]


@pytest.mark.parametrize(
    ("faults", "expected"),
    [
        ([], ["leak", "battery_low"]),
        ("leak", ["leak"]),
        (["any_leak"], ["leak"]),
        (["any_battery", "unsealed"], ["battery_low"]),
        (["unsealed"], []),
    ],
)
async def test_choice_of_faults(home, port, sharky, faults, expected):
    await add_bus(home, port, sharky)
    heard = await listen(home, RAISED | {"options": {"faults": faults}})
    for status in (LEAK, BATTERY_LOW):
        await report(home, sharky, status)
    assert [each.split()[-1] for each in heard] == expected


async def test_two_faults_at_once_fire_twice(home, port):
    sensonic = Sensonic(ONE)
    await add_bus(home, port, sensonic)
    heard = await listen(home, RAISED)
    sensonic.set_faults(UNSEALED, LIFETIME)
    await wait(home, HOUR)
    assert heard == [f"fault_raised {ONE} battery_low", f"fault_raised {ONE} unsealed"]


async def test_targets(home, port):
    meters = Sharky(ONE), Sharky(TWO)
    entry = await add_bus(home, port, *meters)
    one, bus = device(home, ONE), bus_device(home, entry)
    floor = fr.async_get(home).async_create("Ground floor").floor_id
    label = lr.async_get(home).async_create("Billing").label_id
    targets = {
        "area": {"area_id": "flat_1"},
        "floor": {"floor_id": floor},
        "label": {"label_id": label},
        "device": {"device_id": one.id},
        "entity": {"entity_id": entities(home, ONE)["energy"].entity_id},
        "twice": {"device_id": one.id, "area_id": "flat_1"},
        "bus": {"device_id": bus.id},
        "empty": {},
        "area_of_bus": {"area_id": put_in_area(home, bus, "Cellar")},
        "deleted": {"device_id": "0" * 32},
    }
    heard = await listen(
        home, *(RAISED | {"id": key, "target": each} for key, each in targets.items())
    )
    # A target is followed as it changes.
    ar.async_get(home).async_update(put_in_area(home, one, "Flat 1"), floor_id=floor)
    dr.async_get(home).async_update_device(one.id, labels={label})

    for meter in meters:
        await report(home, meter, LEAK)

    everywhere = ("bus", "empty")
    assert sorted(heard) == sorted(
        [f"{key} {ONE} leak" for key in list(targets)[:-2]]
        + [f"{key} {TWO} leak" for key in everywhere]
    )


@pytest.mark.parametrize(
    ("trigger", "cause"),
    [
        (RAISED | {"options": {"faults": ["Battery low"]}}, "a fault's key"),
        (RAISED | {"options": {"for": 5}}, "for"),
        (SILENT | {"options": {"for": -5}}, "positive"),
        (SILENT | {"options": {"for": {"days": 10**6}}}, "at most"),
    ],
)
async def test_bad_options(home, trigger, cause):
    config = {"platform": trigger["trigger"], "options": trigger["options"]}
    with pytest.raises(probatio.Invalid, match=cause):
        await async_validate_trigger_config(home, [config])


async def test_the_editor_offers_them(home, port, sharky):
    await add_bus(home, port, sharky)
    offered = await async_get_all_descriptions(home)
    assert {
        key: list(each["fields"]) for key, each in offered.items() if "mbus" in key
    } == {
        "mbus.fault_raised": ["faults"],
        "mbus.fault_cleared": ["faults"],
        "mbus.meter_silent": ["for"],
    }


async def test_a_silence_fires_once_and_a_restart_keeps_its_time(home, port, sharky):
    entry = await add_bus(home, port, sharky, Sharky(TWO))
    heard = await listen(home, SILENT, LONG_SILENT)

    sharky.silent = True
    await wait(home, HOUR)
    await restart(home, entry)
    await reboot(home, entry, downtime=HOUR)
    await wait(home, 4 * HOUR)
    assert heard == [f"meter_silent {ONE}"]

    # The first poll that failed came a quarter of an hour after the meter fell silent.
    await wait(home, 20 * MINUTE)
    assert heard == [f"meter_silent {ONE}", f"long {ONE}"]
    await reboot(home, entry)
    await wait(home, 7 * HOUR)
    assert len(heard) == 2


async def test_each_silence_fires_anew(home, port, sharky):
    entry = await add_bus(home, port, sharky)
    heard = await listen(home, SILENT, LONG_SILENT)
    for silent in (True, False, True, False):
        sharky.silent = silent
        await wait(home, 2 * HOUR)
        await reboot(home, entry)
    assert heard == 2 * [f"meter_silent {ONE}"]


async def test_one_missed_poll_is_no_silence(home, port, sharky):
    await add_bus(home, port, sharky)
    heard = await listen(home, SILENT)
    sharky.silent = True
    await wait(home, 15 * MINUTE + 10)
    sharky.silent = False
    await wait(home, HOUR)
    assert not heard


async def test_a_meter_mended_while_home_assistant_was_off(home, port, sharky):
    entry = await add_bus(home, port, sharky)
    heard = await listen(home, LONG_SILENT)
    sharky.silent = True
    await wait(home, HOUR)
    home.loop.call_later(HOUR, setattr, sharky, "silent", False)

    await reboot(home, entry, downtime=DAY)
    await wait(home, HOUR)

    assert not heard


@pytest.mark.parametrize("is_cut_before", [True, False])
async def test_a_port_that_stays_closed_after_a_restart(
    home, port, sharky, is_cut_before
):
    entry = await add_bus(home, port, sharky, Sharky(TWO))
    heard = await listen(home, SILENT, LONG_SILENT)

    port.unplug()
    await wait(home, HOUR if is_cut_before else 0)
    for _ in range(2):
        await reboot(home, entry)
        await wait(home, 4 * HOUR)
    port.replug()
    await wait(home, HOUR)

    assert sorted(heard) == [
        f"{key} {number}" for key in ("long", "meter_silent") for number in (ONE, TWO)
    ]


async def test_a_gateway_that_starts_late_is_no_silence(home, port, sharky):
    entry = await add_bus(home, port, sharky)
    heard = await listen(home, SILENT)
    port.unplug()
    await reboot(home, entry)
    await wait(home, MINUTE)
    port.replug()
    await wait(home, HOUR)
    assert not heard


@pytest.mark.parametrize("way", ["disable", "remove"])
async def test_a_meter_that_is_taken_out_is_not_missed(home, port, sharky, way):
    entry = await add_bus(home, port, sharky, Sharky(TWO))
    heard = await listen(home, LONG_SILENT)
    sharky.silent = True
    await wait(home, HOUR)

    meter = device(home, ONE)
    if way == "remove":
        home.config_entries.async_remove_subentry(entry, meter.config_subentry_id)
    else:
        dr.async_get(home).async_update_device(
            meter.id, disabled_by=dr.DeviceEntryDisabler.USER
        )
    await wait(home, 7 * HOUR)

    assert not heard
