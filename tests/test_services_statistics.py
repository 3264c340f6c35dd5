"""The actions that bear on statistics, as the real recorder books them."""

from homeassistant.helpers import issue_registry as ir
import pytest

from mbus_tools.simulator.families.sensycal import SensyCal
from mbus_tools.simulator.families.sharky import Sharky

from .home import MINUTE, add_bus, call, configure, device, entities, state, wait
from .recorder import bars, enable_statistics, mock_recorder_before_hass, recorded
from .test_services import SENSYCAL, example

__all__ = ["enable_statistics", "mock_recorder_before_hass", "recorded"]


async def test_the_manuals_example_of_import_history(recorded, port):
    number, fields = example("import_history")
    await add_bus(recorded, port, Sharky(number))
    answer = await call(recorded, "import_history", number, response=True, **fields)
    energy = entities(recorded, number)["energy"].entity_id
    assert answer["sensors"][energy]["found"] == 24
    assert device(recorded, number).sw_version == "1"


@pytest.mark.parametrize("step", [500, 100_000, -500, -1_000_000])
async def test_a_preset_is_not_consumption(recorded, port, step):
    await add_bus(recorded, port, SensyCal(SENSYCAL))
    await configure(recorded, SENSYCAL, profile="sensycal_w")
    await wait(recorded, 11 * MINUTE)

    def shown():
        return float(state(recorded, SENSYCAL, "energy").state)

    value = shown() + step
    await call(
        recorded,
        "preset_counter",
        SENSYCAL,
        counter="energy",
        value=value,
        confirm=True,
    )
    assert shown() == pytest.approx(value - step, abs=17)
    display = state(recorded, SENSYCAL, "energy-display").state
    assert float(display) == pytest.approx(value, abs=1)
    await wait(recorded, 20 * MINUTE)

    # The plant draws less than 100 kW, and a bar holds at most ten minutes of that.
    _, *used = (await bars(recorded, SENSYCAL, "energy", "5minute")).values()
    assert len(used) >= 5
    assert all(0 < kwh < 17 for kwh in used)
    assert not ir.async_get(recorded).issues


async def test_nor_is_that_of_counter_3(recorded, port):
    meter = SensyCal(SENSYCAL)
    meter.output_list = [*meter.output_list, 6]
    await add_bus(recorded, port, meter)
    await configure(recorded, SENSYCAL, profile="sensycal_w")
    await wait(recorded, 11 * MINUTE)

    fields = {"counter": "counter_3", "value": 500_000, "confirm": True}
    await call(recorded, "preset_counter", SENSYCAL, **fields)
    await wait(recorded, 20 * MINUTE)

    display = state(recorded, SENSYCAL, "energy-counter_3-display")
    assert float(display.state) == pytest.approx(500_000, abs=50)
    # The sensor was made before the model was chosen.
    used = (await bars(recorded, SENSYCAL, "energy-occurrence_2", "5minute")).values()
    assert len(used) >= 5
    assert all(abs(kwh) < 17 for kwh in used)
