"""The buttons: read now, import history and set clock."""

from datetime import timedelta

from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError, Unauthorized
import pytest

from mbus_tools.simulator.families.generic import GasMeter, HeatMeter
from mbus_tools.simulator.families.ista import Sensonic
from mbus_tools.simulator.families.sharky import Sharky

from .home import HOUR, add_bus, entities, state, wait

NUMBER = "10000001"


async def press(hass, key, user):
    await hass.services.async_call(
        "button",
        "press",
        {"entity_id": entities(hass, NUMBER)[key].entity_id},
        blocking=True,
        context=Context(user_id=user.id),
    )


@pytest.mark.parametrize(
    ("kind", "enabled", "disabled"),
    [
        (HeatMeter, {"read_now"}, {"set_clock"}),
        (Sharky, {"read_now", "import_history"}, {"set_clock"}),
        (GasMeter, {"read_now"}, set()),
    ],
)
async def test_buttons_of_a_new_meter(home, port, kind, enabled, disabled):
    await add_bus(home, port, kind(NUMBER))
    buttons = {k: e for k, e in entities(home, NUMBER).items() if e.domain == "button"}
    assert {key for key, each in buttons.items() if not each.disabled} == enabled
    assert {key for key, each in buttons.items() if each.disabled} == disabled


async def test_read_now_tries_a_silent_meter(home, port, hass_read_only_user):
    meter = HeatMeter(NUMBER)
    await add_bus(home, port, meter)
    hass_read_only_user.mock_policy({"entities": True})
    meter.silent = True
    await wait(home, 3 * HOUR)

    with pytest.raises(HomeAssistantError) as raised:
        await press(home, "read_now", hass_read_only_user)
    assert raised.value.translation_key == "no_reply"
    assert state(home, NUMBER, "energy").state == "unavailable"

    meter.silent = False
    await press(home, "read_now", hass_read_only_user)
    assert state(home, NUMBER, "energy").state != "unavailable"


async def test_read_now_stops_at_the_allowance(home, port, hass_admin_user):
    meter = Sensonic(NUMBER)
    await add_bus(home, port, meter)
    errors = []
    for _ in range(125):
        try:
            await press(home, "read_now", hass_admin_user)
        except HomeAssistantError as error:
            errors.append(error.translation_key)

    assert set(errors) == {"allowance_spent"}
    assert 100 < len(meter.data_requests) <= 122


async def test_import_history_says_that_it_needs_the_recorder(
    home, port, hass_admin_user
):
    await add_bus(home, port, Sharky(NUMBER))
    with pytest.raises(HomeAssistantError) as raised:
        await press(home, "import_history", hass_admin_user)
    assert raised.value.translation_key == "history_needs_recorder"


@pytest.mark.usefixtures("all_enabled")
async def test_a_press_ends_the_drift(home, port, hass_admin_user):
    meter = HeatMeter(NUMBER)
    meter.clock_offset = timedelta(minutes=17)
    await add_bus(home, port, meter)
    assert state(home, NUMBER, "clock_drift").state == "-43"
    await press(home, "set_clock", hass_admin_user)
    assert state(home, NUMBER, "clock_drift").state == "0"


@pytest.mark.usefixtures("all_enabled")
async def test_a_user_who_may_control_entities_may_not_write(
    home, port, hass_read_only_user
):
    meter = HeatMeter(NUMBER)
    await add_bus(home, port, meter)
    hass_read_only_user.mock_policy({"entities": True})
    with pytest.raises(Unauthorized):
        await press(home, "set_clock", hass_read_only_user)
    assert state(home, NUMBER, "set_clock").state != "unknown"
    assert not meter.commands
