"""What is stored, and that every version of each format opens whole."""

from copy import deepcopy
from pathlib import Path

from homeassistant.util.json import load_json_object
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from mbus_tools.simulator import MemoryPort, Meter
from mbus_tools.simulator.families.sensycal import SensyCal

from .health.steps import listen
from .home import HOUR, MINUTE, add_bus, call, configure, entities, restart, state, wait

NUMBER = "51000001"
SUCCESSOR = "51000002"
VERSION_1 = load_json_object(Path(__file__).parent / "stored" / "version_1.json")
VERSION_2 = load_json_object(Path(__file__).parent / "stored" / "version_2.json")
E963380 = load_json_object(Path(__file__).parent / "stored" / "release_e963380.json")


def install(hass, storage, port, sample, records, number=NUMBER):
    """Put a sample in place and wire up its meter. Return the entry and the meter."""
    storage.update(deepcopy(sample["files"]))
    meter = Meter(number, "IST", 0xA9, records=bytes.fromhex(records))
    port.line.meters.append(meter)
    entry = MockConfigEntry(
        domain="mbus", data={"device": port.url}, subentries_data=sample["subentries"]
    )
    entry.add_to_hass(hass)
    return entry, meter


async def test_version_1(home, port, hass_storage, issue_registry):
    records = "0C06 12000000 01FD17 20"
    entry, meter = install(home, hass_storage, port, VERSION_1, records)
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


@pytest.fixture
def same_port(line):
    """That of the sample: on another, the meter would be read at once."""
    with MemoryPort(line, "1") as port:
        yield port


async def test_version_2(same_port, home, freezer, hass_storage, issue_registry):
    """The register was reset at 5002 and is at 6, and one poll has read 900,000."""
    freezer.move_to("2026-03-10 12:35:00+00:00")
    entry, _ = install(home, hass_storage, same_port, VERSION_2, "0C06 08000000")

    await home.config_entries.async_setup(entry.entry_id)
    await wait(home)

    assert state(home, NUMBER, "energy").state == "5008"
    assert state(home, NUMBER, "energy-display").state == "6"
    # Of 122: 16 short telegrams, and three long ones at 1.45 each.
    assert state(home, NUMBER, "reads_left").state == "101"
    (issue,) = issue_registry.issues.values()
    assert issue.translation_placeholders["old"] == "5002 kWh"

    await wait(home, 15 * MINUTE)
    assert state(home, NUMBER, "energy").state == "5010"
    key = "mbus.meter.510000017426A904"
    old, new = VERSION_2["files"][key]["data"], hass_storage[key]["data"]
    assert new is not old
    assert (new["notes"], new["history"]) == (old["notes"], old["history"])


async def test_release_e963380(
    same_port, home, freezer, hass_storage, device_registry, issue_registry
):
    """A meter that ended at 5004 has a successor that began at 10 and was read at 12.

    That has failed since 16:16, which has been announced at once and after an hour.
    """
    freezer.move_to("2026-03-10 18:05:00+00:00")
    entry, meter = install(
        home, hass_storage, same_port, E963380, "0C06 15000000", SUCCESSOR
    )
    meter.silent = True
    # Silences go by the device's id, which the registry draws at random.
    device = device_registry.async_get_or_create(
        config_entry_id=entry.entry_id,
        config_subentry_id=next(iter(entry.subentries)),
        identifiers={("mbus", "510000017426A904")},
    )
    silences = hass_storage["mbus.silences"]["data"]["meters"]
    silences[device.id] = silences.popitem()[1]

    await home.config_entries.async_setup(entry.entry_id)
    silent = {"trigger": "mbus.meter_silent"}
    heard = await listen(
        home,
        *(
            silent | {"id": f"{n}h", "options": {"for": {"hours": n}}}
            for n in (0, 1, 3)
        ),
    )
    await wait(home, 70 * MINUTE)
    assert not heard
    # Of 122: four short telegrams, and four long ones at 1.45 each.
    assert state(home, SUCCESSOR, "reads_left").state == "112"
    await wait(home, 2 * MINUTE)
    assert heard == [f"3h {SUCCESSOR}"]

    meter.silent = False
    await wait(home, HOUR)
    assert state(home, SUCCESSOR, "energy").state == str(5004 + 15 - 10)
    assert state(home, SUCCESSOR, "energy-display").state == "15"
    assert not issue_registry.issues
    key = "mbus.meter.510000017426A904"
    assert hass_storage.keys() & {*E963380["files"]} == {key, "mbus.reads"}
    old, new = E963380["files"][key]["data"], hass_storage[key]["data"]
    assert new["clock"] != old["clock"]
    for part in ("notes", "history", "replacements"):
        assert new[part] == old[part]
    assert new["state"]["succession"] == old["state"]["succession"]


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
