"""From a port to sensors that the Energy dashboard accepts."""

import json

from ..tools.command import mbus, objects
from .steps import (
    add_integration,
    assert_clean_log,
    assert_known_readings,
    known_meters,
    sensors_by_meter,
    totals,
)

# Heat has no source of its own in the dashboard, which takes it as gas.
SOURCE_OF_DEVICE_CLASS = {"energy": "gas", "gas": "gas", "water": "water"}


async def test_readings_arrive_and_outlast_a_restart(home_assistant, line, device):
    line.meters = known_meters()
    await add_integration(home_assistant, device)
    await assert_known_readings(home_assistant)

    await home_assistant.stop()
    await home_assistant.start()

    await assert_known_readings(home_assistant)
    await home_assistant.stop()
    assert_clean_log(home_assistant)


async def test_energy_dashboard_accepts_the_demo(home_assistant, line, device):
    numbers = {meter.number for meter in line.meters}
    await add_integration(home_assistant, device)
    counters = await totals(home_assistant, numbers)
    assert set(await sensors_by_meter(home_assistant)) == numbers

    classes = {
        state["entity_id"]: device_class
        for states in counters.values()
        for state in states
        if (device_class := state["attributes"].get("device_class"))
        in SOURCE_OF_DEVICE_CLASS
    }
    assert set(classes.values()) == set(SOURCE_OF_DEVICE_CLASS)
    sources = [
        {"type": SOURCE_OF_DEVICE_CLASS[device_class], "stat_energy_from": entity_id}
        for entity_id, device_class in classes.items()
    ]
    devices = [
        {"stat_consumption": entity_id}
        for entity_id, device_class in classes.items()
        if device_class == "energy"
    ]
    await home_assistant.command(
        "energy/save_prefs", energy_sources=sources, device_consumption=devices
    )

    report = await home_assistant.command("energy/validate")
    assert len(report["energy_sources"]) == len(sources)
    assert len(report["device_consumption"]) == len(devices)
    issues = {
        issue["type"] for part in report.values() for each in part for issue in each
    }
    # Every new sensor lacks statistics until the recorder's next five-minute run.
    assert issues <= {"statistics_not_defined"}, report
    offered = await home_assistant.command(
        "recorder/list_statistic_ids", statistic_type="sum"
    )
    assert set(classes) <= {each["statistic_id"] for each in offered}
    assert await home_assistant.command("recorder/validate_statistics") == {}
    await home_assistant.stop()
    assert_clean_log(home_assistant)


async def test_the_command_decodes_the_diagnostics(home_assistant, line, device):
    line.meters = known_meters()
    await add_integration(home_assistant, device)
    await assert_known_readings(home_assistant)
    [entry] = await home_assistant.command("config_entries/get", domain="mbus")
    path = f"/api/diagnostics/config_entry/{entry['entry_id']}"
    download = json.dumps(await home_assistant.get(path))

    telegrams = objects(mbus("decode", "--json", stdin=download.encode()))

    assert {each["records"][0]["value"] for each in telegrams} == {12345, 123.456}
