"""The models' memories, and the action that reads them."""

from datetime import datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
import pytest

from mbus_tools.simulator.families import house
from mbus_tools.simulator.families.ista import PulseAdapter, Sensonic
from mbus_tools.simulator.families.sensycal import SensyCal
from mbus_tools.simulator.families.sharky import Sharky

from ..home import HOUR, add_bus, configure, entities, state, wait
from ..recorder import bars, rows
from .meters import NUMBER, WINTER, StoringMeter, import_history


def in_berlin(meter):
    meter.time_zone = ZoneInfo("Europe/Berlin")
    return meter


def of_house(name):
    return lambda moment: house.values(moment)[name]


async def assert_months(hass, key, total_at, count, step):
    """Check the bars from the oldest of `count` month ends up to the live value."""
    await wait(hass, HOUR)
    firsts = [
        datetime.fromisoformat(f"{month // 12}-{month % 12 + 1:02}-01")
        for month in range(2026 * 12 + 3 - count, 2026 * 12 + 3)
    ]
    expected = {f"{firsts[0] - timedelta(days=1):%Y-%m}": 0} | {
        f"{first:%Y-%m}": total_at(following) - total_at(first)
        for first, following in pairwise(firsts)
    }
    *_, last = (await rows(hass, NUMBER, key)).values()
    expected["2026-03"] = last["state"] - total_at(firsts[-1])
    assert await bars(hass, NUMBER, key, "month") == pytest.approx(expected, abs=step)
    assert min((await bars(hass, NUMBER, key)).values()) >= 0


async def test_sensonic(recorded, port):
    meter = in_berlin(Sensonic(NUMBER))
    await add_bus(recorded, port, meter)

    await assert_months(recorded, "energy", of_house("energy"), 13, 0.2)
    await assert_months(recorded, "energy-tariff_1", of_house("tariff_1"), 13, 0.2)
    before = await rows(recorded, NUMBER, "energy")
    await import_history(recorded)
    assert (await rows(recorded, NUMBER, "energy")).items() >= before.items()


async def test_pulse_adapter(recorded, port):
    await add_bus(recorded, port, in_berlin(PulseAdapter(NUMBER, medium=0x07)))

    # It started at 1 m³.
    await assert_months(
        recorded, "volume", lambda at: 1 + house.values(at)["volume"], 14, 0.005
    )


async def test_sharky(recorded, port):
    await add_bus(recorded, port, in_berlin(Sharky(NUMBER)))
    await wait(recorded, HOUR)
    live = await bars(recorded, NUMBER, "energy")

    summary = await import_history(recorded)

    assert summary["sensors"][entities(recorded, NUMBER)["energy"].entity_id] == {
        "found": 24,
        "added": 24,
        "since": "2024-04-01T00:00:00+02:00",
    }
    assert (await bars(recorded, NUMBER, "energy")).items() >= live.items()
    await assert_months(recorded, "energy", of_house("energy"), 24, 1)
    await assert_months(recorded, "volume", of_house("volume"), 24, 0.01)


async def test_sensycal(recorded, port):
    meter = in_berlin(SensyCal(NUMBER))
    await add_bus(recorded, port, meter)
    await configure(recorded, NUMBER, profile="sensycal_w")
    assert await bars(recorded, NUMBER, "energy") == {}

    await import_history(recorded)

    await assert_months(
        recorded, "energy", lambda at: meter.values.total(2, at)[1], 16, 1
    )


async def test_keeps_to_the_allowance(recorded, port):
    meter = in_berlin(Sensonic(NUMBER))
    await add_bus(recorded, port, meter)

    with pytest.raises(HomeAssistantError) as raised:  # noqa: PT012
        for _ in range(22):
            await import_history(recorded)

    assert raised.value.translation_key == "allowance_spent"
    assert meter.most_asked <= meter.allowance


async def test_meter_that_falls_silent_in_its_memory(recorded, port):
    meter = in_berlin(Sharky(NUMBER))
    await add_bus(recorded, port, meter)
    respond = meter.respond
    meter.respond = lambda: respond() if meter.pointer < 0x1A00 else None

    with pytest.raises(HomeAssistantError) as raised:
        await import_history(recorded)

    assert raised.value.translation_domain == "mbus"
    assert "2026-02" not in await bars(recorded, NUMBER, "energy", "month")


@pytest.mark.parametrize(
    ("stored", "recorder_config", "reason", "words"),
    [
        ([], {}, "no_stored_values", "sends no past values"),
        ([(None, 900)], {}, "undated", "none with a valid date"),
        (WINTER, {"exclude": {"domains": ["sensor"]}}, "not_recorded", "excluded"),
    ],
)
async def test_says_why_it_found_nothing(recorded, port, stored, reason, words):
    await add_bus(recorded, port, StoringMeter(stored))

    answer = await import_history(recorded)

    assert (answer["sensors"], answer["reason"]) == ({}, reason)
    assert words in answer["message"]


async def test_button(recorded, port):
    await add_bus(recorded, port, in_berlin(Sharky(NUMBER)))
    button = {"entity_id": entities(recorded, NUMBER)["import_history"].entity_id}

    await recorded.services.async_call("button", "press", button, blocking=True)

    await assert_months(recorded, "energy", of_house("energy"), 24, 1)


@pytest.mark.parametrize("recorder_config", [{"exclude": {"domains": ["sensor"]}}])
async def test_button_says_why_it_found_nothing(recorded, port):
    await add_bus(recorded, port, in_berlin(Sharky(NUMBER)))
    button = {"entity_id": entities(recorded, NUMBER)["import_history"].entity_id}

    with pytest.raises(HomeAssistantError, match="excluded from the Recorder"):
        await recorded.services.async_call("button", "press", button, blocking=True)


async def test_wrong_clock(recorded, port):
    meter = StoringMeter(clock=True)
    meter.clock_offset = timedelta(days=40)
    await add_bus(recorded, port, meter)

    with pytest.raises(HomeAssistantError, match="off by more than two days"):
        await import_history(recorded)


async def test_without_a_recorder_the_meter_is_not_read(home, port):
    meter = StoringMeter()
    await add_bus(home, port, meter)
    meter.value += 1

    with pytest.raises(ServiceValidationError, match="Recorder"):
        await import_history(home)

    assert state(home, NUMBER, "energy").state == "1000"
