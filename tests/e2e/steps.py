"""What a user does in Home Assistant, through the API that its frontend uses."""

import asyncio
import re
import time

import pytest

from mbus_tools.simulator import Meter

FLOWS = "/api/config/config_entries/flow"
TIMEOUT = 120

# Home Assistant says this of every custom integration.
CUSTOM_INTEGRATION_NOTICE = "We found a custom integration mbus"


async def eventually(check):
    """Return the first result of `check` that is true."""
    deadline = time.monotonic() + TIMEOUT
    while not (result := await check()):
        assert time.monotonic() < deadline, f"{check.__name__} never came true"
        await asyncio.sleep(0.2)
    return result


async def accept_defaults(instance, form, **entered):
    defaults = {
        field["name"]: field["default"]
        for field in form["data_schema"]
        if "default" in field
    }
    return await instance.post(f"{FLOWS}/{form['flow_id']}", **defaults, **entered)


async def add_integration(instance, device):
    """Enter the port, wait for the search and accept every default."""
    form = await instance.post(FLOWS, handler="mbus")
    assert (form["type"], form["step_id"]) == ("form", "user")
    await accept_defaults(instance, form, device=device)

    async def search_is_over():
        step = await instance.get(f"{FLOWS}/{form['flow_id']}")
        return not step["type"].startswith("progress") and step

    found = await eventually(search_is_over)
    assert (found["type"], found.get("step_id")) == ("form", "meters"), found
    result = await accept_defaults(instance, found)
    assert result["type"] == "create_entry", result


async def sensors_by_meter(instance):
    """Return the states of each meter's sensors, by the meter's number."""
    devices = await instance.command("config/device_registry/list")
    numbers = {device["id"]: device["serial_number"] for device in devices}
    entities = await instance.command("config/entity_registry/list")
    states = {state["entity_id"]: state for state in await instance.get("/api/states")}
    sensors = {}
    for entity in entities:
        state = states.get(entity["entity_id"])
        number = numbers.get(entity["device_id"])
        if state and number and entity["entity_id"].startswith("sensor."):
            sensors.setdefault(number, []).append(state)
    return sensors


async def totals(instance, numbers):
    """Wait until each of these meters shows a total, and return all their totals."""

    async def every_meter_has_a_total():
        assert "Traceback" not in instance.log
        sensors = await sensors_by_meter(instance)
        found = {
            number: [
                state
                for state in sensors.get(number, ())
                if state["attributes"].get("state_class", "").startswith("total")
                and state["state"] not in ("unknown", "unavailable")
            ]
            for number in numbers
        }
        return all(found.values()) and found

    return await eventually(every_meter_has_a_total)


def known_meters():
    """Return meters whose readings stand still."""
    return [
        # 12345 kWh in BCD, and a flow temperature of 613 × 0.1 °C.
        Meter("11111111", medium=4, records=bytes.fromhex("0C0645230100 0A5A1306")),
        # 0x0001E240 = 123456 litres.
        Meter("22222222", medium=7, records=bytes.fromhex("041340E20100")),
    ]


async def assert_known_readings(instance):
    await totals(instance, ["11111111", "22222222"])
    readings = {
        (number, attributes["device_class"], attributes["unit_of_measurement"]): float(
            state["state"]
        )
        for number, states in (await sensors_by_meter(instance)).items()
        for state in states
        if (attributes := state["attributes"]).get("device_class")
        in ("energy", "temperature", "water")
    }
    assert readings == pytest.approx(
        {
            ("11111111", "energy", "kWh"): 12345,
            ("11111111", "temperature", "°C"): 61.3,
            ("22222222", "water", "m³"): 123.456,
        }
    )


def assert_clean_log(instance):
    """The log has no error at all, and no warning that names the integration."""
    # The folder's path, which depends on the machine, may hold our name too.
    log = instance.log.replace(str(instance.folder), "")
    entries = re.split(r"^(?=\d{4}-\d\d-\d\d )", log, flags=re.MULTILINE)
    assert any(CUSTOM_INTEGRATION_NOTICE in entry for entry in entries)
    assert not [
        entry
        for entry in entries
        if re.search(r" ERROR |Traceback|(?i:m-?bus)", entry)
        and CUSTOM_INTEGRATION_NOTICE not in entry
    ]
