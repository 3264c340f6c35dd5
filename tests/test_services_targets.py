"""Actions on several meters, and the meters that the editor offers."""

from homeassistant.core import Context, ServiceCall
from homeassistant.exceptions import (
    HomeAssistantError,
    ServiceValidationError,
    Unauthorized,
)
from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    label_registry as lr,
)
from homeassistant.helpers.service import async_get_all_descriptions
import probatio
import pytest

from custom_components.mbus.models import PROFILES
from custom_components.mbus.services.targets import async_targeted_meters
from mbus_tools.simulator import Meter
from mbus_tools.simulator.families.generic import HeatMeter, WaterMeter
from mbus_tools.simulator.families.ista import Sensonic

from .home import DOMAIN, HOUR, add_bus, call, device, entities, wait

HEAT, WATER, ISTA = "10000001", "20000002", "30000003"


@pytest.fixture
async def meters(home, port):
    """Two meters in the cellar, and one elsewhere that has a label."""
    meters = {HEAT: HeatMeter(HEAT), WATER: WaterMeter(WATER), ISTA: Sensonic(ISTA)}
    await add_bus(home, port, *meters.values())
    await wait(home, 300)
    registry = dr.async_get(home)
    for number in (HEAT, WATER):
        area = ar.async_get(home).async_get_or_create("Cellar")
        registry.async_update_device(device(home, number).id, area_id=area.id)
    label = lr.async_get(home).async_create("Billing")
    registry.async_update_device(device(home, ISTA).id, labels={label.label_id})
    for meter in meters.values():
        meter.log.clear()
    return meters


async def run(hass, action, target, *, response=True, context=None, **fields):
    return await hass.services.async_call(
        DOMAIN,
        action,
        fields,
        target=target,
        blocking=True,
        context=context,
        return_response=response,
    )


def outcomes(answer):
    return {each["number"]: each.get("error") for each in answer["meters"]}


async def test_each_kind_of_target_reads_its_meters_once(home, meters):
    energy = entities(home, HEAT)["energy"].entity_id
    for target, numbers in [
        ({"area_id": "cellar"}, {HEAT, WATER}),
        ({"area_id": "cellar", "entity_id": energy}, {HEAT, WATER}),
        ({"device_id": device(home, HEAT).id, "label_id": "billing"}, {HEAT, ISTA}),
        ({"entity_id": energy}, {HEAT}),
        ({"entity_id": "all"}, {HEAT, WATER, ISTA}),
    ]:
        answer = await run(home, "read_meter", target)

        assert {each["id"] for each in answer["meters"]} == numbers
        assert len(answer["meters"]) == len(numbers)
        assert {key for key, each in meters.items() if each.data_requests} == numbers
        for meter in meters.values():
            meter.log.clear()


async def test_a_silent_meter_does_not_stop_the_others(home, port, meters):
    port.line.meters.remove(meters[HEAT])

    answer = await run(home, "read_meter", {"area_id": "cellar"})
    with pytest.raises(HomeAssistantError, match=f"1 of 2 .*Heat meter {HEAT}: "):
        await run(home, "read_meter", {"area_id": "cellar"}, response=False)

    assert outcomes(answer) == {HEAT: "no_reply", WATER: None}
    assert [each["success"] for each in answer["meters"]] == [False, True]


async def test_one_device_answers_as_a_device_id_does(home, port, meters):
    target = {"device_id": [device(home, HEAT).id]}

    single = await call(home, "read_meter", HEAT, response=True)
    listed = await run(home, "read_meter", target)
    port.line.meters.remove(meters[HEAT])

    assert listed.keys() - single.keys() == {"meters"}
    assert listed["id"] == single["id"] == HEAT
    with pytest.raises(HomeAssistantError) as caught:
        await run(home, "read_meter", target)
    assert caught.value.translation_key == "no_reply"


async def test_faults_are_returned_by_key(home, port):
    meter = Meter(HEAT, records=bytes.fromhex("0C06 05000000"))
    await add_bus(home, port, meter)
    meter.status = 0x04

    answer = await call(home, "read_meter", HEAT, response=True)

    assert answer["faults"] == ["power_low"]


async def test_clocks_of_an_area_are_set(home, meters):
    answer = await run(home, "set_clock", {"area_id": "cellar"})

    assert outcomes(answer).keys() == {HEAT, WATER}
    assert [bool(each.commands) for each in meters.values()] == [True, True, False]


async def test_target_without_a_meter_is_refused(home, meters):
    for target, key in [
        ({}, "no_meter_targeted"),
        ({"area_id": "attic"}, "no_meter_targeted"),
        ({"device_id": ["nothing", device(home, HEAT).id]}, "unknown_device"),
    ]:
        with pytest.raises(ServiceValidationError) as caught:
            await run(home, "read_meter", target)
        assert caught.value.translation_key == key
    assert not any(meter.log for meter in meters.values())


async def test_who_may_only_look_reads_no_area(home, meters, hass_read_only_user):
    context = Context(user_id=hass_read_only_user.id)
    with pytest.raises(Unauthorized):
        await run(home, "read_meter", {"area_id": "cellar"}, context=context)
    assert not any(meter.log for meter in meters.values())


async def test_disabled_meter_in_an_area_is_left_alone(home, meters):
    dr.async_get(home).async_update_device(
        device(home, HEAT).id, disabled_by=dr.DeviceEntryDisabler.USER
    )

    assert outcomes(await run(home, "read_meter", {"area_id": "cellar"})) == {
        WATER: None
    }


async def test_what_a_target_excludes_is_left_alone(home, meters):
    """The block is new in 2026.12, so no call brings it past an older schema."""
    heat, ista = device(home, HEAT), device(home, ISTA)
    energy = entities(home, HEAT)["energy"].entity_id
    bus, both = {"device_id": [heat.via_device_id]}, {"device_id": [heat.id, ista.id]}

    for target, exclude, left in (
        (bus, {"device_id": [heat.id]}, {WATER, ISTA}),
        (bus, {"label_id": ["billing"]}, {HEAT, WATER}),
        ({"entity_id": "all"}, {"area_id": ["cellar"]}, {ISTA}),
        ({"area_id": ["cellar"]}, {"entity_id": [energy]}, {WATER}),
        (both, {"area_id": ["cellar"]}, {ISTA}),
    ):
        asked = ServiceCall(home, DOMAIN, "set_clock", target | {"exclude": exclude})
        found = async_targeted_meters(asked)
        assert {each.device.serial_number for each in found} == left


async def test_interval_is_set_where_it_can_be_carried(home, meters):
    answer = await run(home, "set_interval", {"entity_id": "all"}, interval=5)
    await wait(home, 60)
    meters[WATER].log.clear()
    await wait(home, HOUR)

    assert outcomes(answer) == {HEAT: None, WATER: None, ISTA: "interval_too_short"}
    assert len(meters[WATER].data_requests) in (11, 12)

    answer = await run(home, "set_interval", {"area_id": "cellar"})
    assert [each["interval"] for each in answer["meters"]] == [60, 60]


@pytest.mark.parametrize("interval", [0, -1, "nan", True, 10081, "soon"])
async def test_bad_interval_is_refused(home, meters, interval):
    with pytest.raises(probatio.Invalid):
        await run(home, "set_interval", {"area_id": "cellar"}, interval=interval)


@pytest.mark.usefixtures("meters")
async def test_a_models_actions_offer_its_meters_alone(home):
    described = (await async_get_all_descriptions(home))[DOMAIN]
    profiles = [kind(None) for kind in PROFILES.values()]
    able = {"read_log": [each for each in profiles if each.logs]}
    for profile in profiles:
        for name in profile.operations.keys() - {"set_clock"}:
            able.setdefault(name, []).append(profile)

    for name, kinds in able.items():
        selector = described[name]["fields"]["device_id"]["selector"]["device"]
        assert {each["model"] for each in selector["filter"]} == {
            header.model or profile.model
            for profile in kinds
            for header in profile.description.match
        } | {profile.model for profile in kinds}, name
