"""Meters that encrypt, from the search to their values."""

import json
import logging

from homeassistant.helpers import issue_registry as ir
import pytest

from custom_components.mbus.diagnostics import async_get_config_entry_diagnostics
from custom_components.mbus.protocol import decode
from mbus_tools.simulator import EncryptingMeter, Meter

from .home import (
    DAY,
    HOUR,
    add_bus,
    call,
    configure,
    enter_port,
    entities,
    open_settings,
    restart,
    state,
    submit,
    wait,
)

NUMBER = "13572468"
KEY, OTHER_KEY = "c0ffee" * 5 + "01", "c0ffee" * 5 + "02"
# 123456 litres.
RECORDS = bytes.fromhex("0C13 56341200")


def water(mode=5, number=NUMBER):
    return EncryptingMeter(
        number, medium=7, records=RECORDS, key=bytes.fromhex(KEY), mode=mode
    )


def issues(home):
    return [
        (each.translation_key, each.translation_placeholders["cause"])
        for each in ir.async_get(home).issues.values()
        if each.domain == "mbus"
    ]


def assert_no_key(*things):
    for thing in things:
        text = str(thing).lower().replace(" ", "").replace("\\x", "")
        assert "c0ffee" not in text and "eeffc0" not in text


async def test_listed_as_encrypted(home, port):
    port.line.meters += [
        water(5, "11111111"),
        water(7, "22222222"),
        water(15, "33333333"),
    ]

    form = await enter_port(home, port.url)

    (choice,) = form["data_schema"].schema.values()
    assert [each["label"] for each in choice.config["options"]] == [
        "11111111 · Water meter · encrypted, needs its key · SIM",
        "22222222 · Water meter · encrypted, needs its key · SIM",
        "33333333 · Water meter · encrypted, cannot be read · SIM",
    ]


@pytest.mark.parametrize("mode", [5, 7])
async def test_from_the_key_to_the_values(home, port, hass_storage, caplog, mode):
    caplog.set_level(logging.DEBUG, "custom_components.mbus")
    meter = water(mode)
    entry = await add_bus(home, port, meter)
    [(issue, cause)] = issues(home)
    assert (issue, "no key has been entered" in cause) == ("meter_key", True)

    for typed, error in ((KEY[1:], "key_invalid"), (OTHER_KEY, "key_wrong")):
        form = await configure(home, NUMBER, key=typed)
        assert form["errors"] == {"key": error}
        assert_no_key(form, [each.description for each in form["data_schema"].schema])
    assert "volume" not in entities(home, NUMBER)

    await configure(home, NUMBER, key=f" {KEY[:16].upper()} {KEY[16:]}\n")
    assert (state(home, NUMBER, "volume").state, issues(home)) == ("123.456", [])

    # Other changes keep the key, and a restart shows the stored value without a read.
    await configure(home, NUMBER, interval=30)
    meter.silent = True
    await restart(home, entry)
    assert state(home, NUMBER, "volume").state == "123.456"
    meter.silent, meter.records = False, bytes.fromhex("0C13 57341200")
    await wait(home, HOUR)
    assert state(home, NUMBER, "volume").state == "123.457"

    answer = await call(home, "read_meter", NUMBER, response=True)
    download = await async_get_config_entry_diagnostics(home, entry)
    assert answer["records"][0]["value"] == 123.457
    (telegram,) = download["meters"][0]["telegrams"]
    assert (
        decode(bytes.fromhex(telegram["raw"])).as_dict()["records"] == answer["records"]
    )
    form = await open_settings(home, NUMBER)
    files = {
        name: file for name, file in hass_storage.items() if name.startswith("mbus")
    }
    # The tests' own storage logs what it writes, the config entries included.
    log = [each.getMessage() for each in caplog.records if "pytest" not in each.name]
    assert files and log
    assert_no_key(answer, json.dumps(download), files, log, home.states.async_all())
    assert_no_key([each.description for each in form["data_schema"].schema])


async def test_key_that_could_not_be_tried_is_found_out_by_the_poll(home, port):
    meter = water()
    await add_bus(home, port, meter)
    meter.silent = True
    assert (await configure(home, NUMBER, key=OTHER_KEY))["type"] == "abort"
    meter.silent = False

    await wait(home, 2 * HOUR)

    [(issue, cause)] = issues(home)
    assert (issue, "is wrong" in cause) == ("meter_key", True)
    assert_no_key(cause)


async def test_key_is_taken_while_the_bus_is_not_loaded(home, port):
    entry = await add_bus(home, port, water())
    await home.config_entries.async_unload(entry.entry_id)

    await configure(home, NUMBER, key=KEY)

    await home.config_entries.async_setup(entry.entry_id)
    await wait(home, HOUR)
    assert state(home, NUMBER, "volume").state == "123.456"


async def test_key_outlives_a_new_number(home, port):
    entry = await add_bus(home, port, water(7))
    await configure(home, NUMBER, key=KEY)

    await call(home, "set_identification_number", NUMBER, number="24681357")

    await restart(home, entry)
    answer = await call(home, "read_meter", "24681357", response=True)
    assert answer["records"][0]["value"] == 123.456


async def test_plain_meter_is_offered_a_key_only_once_it_encrypts(home, port):
    await add_bus(home, port, Meter(NUMBER, medium=7, records=RECORDS))
    assert "key" not in (await open_settings(home, NUMBER))["data_schema"].schema
    port.line.meters[:] = [water()]
    await wait(home, 2 * HOUR)

    form = await open_settings(home, NUMBER)
    await submit(home.config_entries.subentries, form, {"key": KEY})

    await wait(home)
    assert state(home, NUMBER, "volume").state == "123.456"


async def test_meter_in_mode_15_grows_no_entities(home, port):
    await add_bus(home, port, water(15))
    at_first = set(entities(home, NUMBER))

    await wait(home, 2 * DAY)

    assert set(entities(home, NUMBER)) == at_first
    assert (await configure(home, NUMBER, key=KEY))["errors"] == {"key": "encrypted"}


async def test_key_that_a_meter_sends_is_not_kept(home, port, hass_storage, caplog):
    caplog.set_level(logging.DEBUG, "custom_components.mbus")
    records = RECORDS + bytes.fromhex(f"0D7C03 79656B 10 {KEY} 0DFD19 F0 {KEY}")
    entry = await add_bus(home, port, Meter(NUMBER, medium=7, records=records))
    for _ in range(2):
        await restart(home, entry)
        assert state(home, NUMBER, "volume").state == "123.456"
        assert "79 65 6B 10 00" in caplog.text
        assert_no_key(hass_storage, caplog.text)
        await wait(home, HOUR)
