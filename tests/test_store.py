"""What is stored, and that version 1 of each format opens whole."""

from pathlib import Path

from homeassistant.util.json import load_json_object
from pytest_homeassistant_custom_component.common import MockConfigEntry

from mbus_tools.simulator import Meter
from mbus_tools.simulator.families.sensycal import SensyCal

from .home import HOUR, MINUTE, add_bus, call, configure, entities, restart, state, wait

NUMBER = "51000001"
VERSION_1 = load_json_object(Path(__file__).parent / "stored" / "version_1.json")


async def test_version_1(home, port, hass_storage, issue_registry):
    hass_storage.update(VERSION_1["files"])
    meter = Meter(NUMBER, "IST", 0xA9, records=bytes.fromhex("0C06 12000000 01FD17 20"))
    port.line.meters.append(meter)
    entry = MockConfigEntry(
        domain="mbus",
        data={"device": port.url},
        subentries_data=VERSION_1["subentries"],
    )
    entry.add_to_hass(home)
    meter.silent = True

    await home.config_entries.async_setup(entry.entry_id)
    await home.async_block_till_done()

    # The stored telegram says 12 kWh, but two polls have not yet made that sure.
    assert state(home, NUMBER, "energy").state == "5000"
    assert state(home, NUMBER, "problem").attributes["faults"] == ["unsealed"]
    assert state(home, NUMBER, "reads_left").state == "67"
    assert entities(home, NUMBER)["energy"].unique_id == "510000017426A904-energy"
    (issue,) = issue_registry.issues.values()
    assert issue.translation_placeholders["old"] == "7000 kWh"

    meter.silent = False
    await wait(home, HOUR)
    assert state(home, NUMBER, "energy").state == "5012"
    assert state(home, NUMBER, "energy-display").state == "12"
    assert state(home, NUMBER, "fault").state == "unknown"


async def test_total_is_on_disk_as_soon_as_it_is_shown(home, port, hass_storage):
    meter = Meter(NUMBER, records=bytes.fromhex("0C06 12000000"))
    await add_bus(home, port, meter)

    for total in ("13", "14"):
        meter.records = bytes.fromhex(f"0C06 {total}000000")
        await call(home, "read_meter", NUMBER)
        await wait(home, 1)
        totals = hass_storage[f"mbus.meter.{NUMBER}2D4D0104"]["data"]["state"]["totals"]
        assert totals["energy"]["accepted"][1] == total


async def test_output_list_is_put_back_after_a_restart(home, port):
    sensycal = SensyCal(NUMBER)
    entry = await add_bus(home, port, sensycal)
    own = list(sensycal.output_list)
    await configure(home, NUMBER, profile="sensycal_w", all_values=True)

    def fall_silent(request, reply):
        sensycal.silent |= request.data == b"\x7f\x7e"
        return reply

    port.line.faults.append(fall_silent)
    await wait(home, 6 * MINUTE)
    assert list(sensycal.output_list) != own
    await restart(home, entry)
    port.line.faults.clear()
    sensycal.silent = False
    await wait(home, 6 * MINUTE)

    assert list(sensycal.output_list) == own
