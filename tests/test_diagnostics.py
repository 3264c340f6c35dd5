"""The download for bug reports."""

import json

from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.mbus.diagnostics import (
    async_get_config_entry_diagnostics,
    async_get_device_diagnostics,
)
from custom_components.mbus.protocol import decode
from mbus_tools.simulator import Meter

from .home import HOUR, add_bus, device, wait

NUMBER = "13572468"
# A factory number, a customer, the meter's number in binary, and both in the maker's block.
RECORDS = "0C06 34120000 0C78 21436587 0DFD11 05 726569654D 047F 7419CF00 0F 68245713 21436587"


async def test_numbers_are_replaced_and_frames_stay_valid(home, port):
    entry = await add_bus(
        home, port, Meter(NUMBER, records=bytes.fromhex(RECORDS)), Meter("22222222")
    )
    await wait(home, HOUR)

    download = await async_get_config_entry_diagnostics(home, entry)

    text = json.dumps(download).upper()
    for secret in (
        NUMBER,
        "68245713",
        "87654321",
        "21436587",
        "7419CF",
        "MEIER",
        "726569654D",
    ):
        assert secret not in text
    assert download["port"] == "mbus-sim://**REDACTED**"
    meter = download["meters"][0]
    assert (meter["profile"], meter["interval"]) == ("generic", HOUR)
    assert meter["counts"]["timeouts"] == 0 < meter["counts"]["requests"]
    (telegram,) = meter["telegrams"]
    replayed = decode(bytes.fromhex(telegram["raw"])).as_dict()
    assert replayed == telegram["decoded"]
    assert (replayed["id"], replayed["records"][0]["value"]) == ("90000001", 1234)


async def test_one_meter_with_the_frame_that_could_not_be_decoded(home, port):
    broken = Meter(NUMBER, records=bytes.fromhex("0C78 21436587 047F 68245713 0C13 45"))
    entry = await add_bus(home, port, Meter("11111111"), broken)

    download = await async_get_device_diagnostics(home, entry, device(home, NUMBER))

    (meter,) = download["meters"]
    assert meter["error"] == "undecodable"
    (telegram,) = meter["telegrams"]
    assert telegram["error"] == "record 3 runs past the end of the frame"
    assert telegram["raw"][38:-4] == "0C7800000000047F020000900C1345"


async def test_bus_that_did_not_start(home):
    entry = MockConfigEntry(domain="mbus", data={"device": "/dev/ttyNoSuchMaster"})
    entry.add_to_hass(home)
    await home.config_entries.async_setup(entry.entry_id)

    assert await async_get_config_entry_diagnostics(home, entry) == {
        "port": "**REDACTED**",
        "error": "port_missing",
        "meters": [],
    }
    await home.config_entries.async_unload(entry.entry_id)
