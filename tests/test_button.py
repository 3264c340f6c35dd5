"""The button that sets the clock."""

from datetime import timedelta

from homeassistant.core import Context
from homeassistant.exceptions import Unauthorized
import pytest

from mbus_tools.simulator.families.generic import GasMeter, HeatMeter
from mbus_tools.simulator.families.sharky import Sharky

from .home import add_bus, entities, state

NUMBER = "10000001"


async def press(hass, user):
    await hass.services.async_call(
        "button",
        "press",
        {"entity_id": entities(hass, NUMBER)["set_clock"].entity_id},
        blocking=True,
        context=Context(user_id=user.id),
    )


@pytest.mark.parametrize(
    ("kind", "has_clock"), [(HeatMeter, True), (Sharky, True), (GasMeter, False)]
)
async def test_only_a_meter_with_a_clock_has_it(home, port, kind, has_clock):
    await add_bus(home, port, kind(NUMBER))
    assert ("set_clock" in entities(home, NUMBER)) == has_clock


async def test_a_press_ends_the_drift(home, port, hass_admin_user):
    meter = HeatMeter(NUMBER)
    meter.clock_offset = timedelta(minutes=17)
    await add_bus(home, port, meter)
    assert state(home, NUMBER, "clock_drift").state == "-43"
    await press(home, hass_admin_user)
    assert state(home, NUMBER, "clock_drift").state == "0"


async def test_a_user_who_may_control_entities_may_not_write(
    home, port, hass_read_only_user
):
    meter = HeatMeter(NUMBER)
    await add_bus(home, port, meter)
    hass_read_only_user.mock_policy({"entities": True})
    with pytest.raises(Unauthorized):
        await press(home, hass_read_only_user)
    assert state(home, NUMBER, "set_clock").state != "unknown"
    assert not meter.commands
