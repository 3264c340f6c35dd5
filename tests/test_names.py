"""A meter has one name, wherever it was given."""

from homeassistant.helpers import device_registry as dr
import pytest

from custom_components.mbus.messages.texts import escaped
from mbus_tools.simulator import Meter
from mbus_tools.simulator.families.generic import HeatMeter, WaterMeter

from .home import HOUR, add_bus, configure, device, state, wait

HEAT, WATER = "10000001", "20000002"


def rename(hass, number, name):
    dr.async_get(hass).async_update_device(device(hass, number).id, name_by_user=name)


def names(hass, entry, number):
    meter = device(hass, number)
    title = entry.subentries[meter.config_subentry_id].title
    return {title, meter.name_by_user or meter.name}


async def test_last_name_given_stands_in_both_places(home, port):
    meter = HeatMeter(HEAT)
    entry = await add_bus(home, port, meter, WaterMeter(WATER))
    meter.log.clear()

    rename(home, HEAT, "Flat 1")
    rename(home, WATER, "Garden")
    await wait(home)
    assert names(home, entry, HEAT) == {"Flat 1"}
    assert not meter.log

    await configure(home, HEAT, name="Flat 2")
    assert names(home, entry, HEAT) == {"Flat 2"}
    assert names(home, entry, WATER) == {"Garden"}
    assert state(home, HEAT, "energy").name == "Flat 2 Energy"


async def test_name_given_while_the_bus_is_not_loaded(home, port):
    entry = await add_bus(home, port, HeatMeter(HEAT))
    rename(home, HEAT, "Flat 1")
    await home.config_entries.async_unload(entry.entry_id)

    await configure(home, HEAT, name="Flat 2")
    await home.config_entries.async_setup(entry.entry_id)
    await wait(home)

    assert names(home, entry, HEAT) == {"Flat 2"}


@pytest.mark.parametrize(
    ("name", "markdown"),
    [
        ("Flat 3.1 (kitchen), 2nd-floor", "Flat 3.1 (kitchen), 2nd-floor"),
        ("*hot* _water_ `x`", r"\*hot\* \_water\_ \`x\`"),
        ("![a](http://b)", r"!\[a\](http\://b)"),
        ("<b>www.c.example</b>", r"\<b\>www\.c.example\</b\>"),
        ("1. floor\n\n# left", r"1\. floor # left"),
        ("# 5", r"\# 5"),
    ],
)
def test_name_stays_text_in_markdown(name, markdown):
    assert escaped(name) == markdown


async def test_repair_in_german_with_a_name_that_looks_like_markdown(
    home, port, issue_registry
):
    home.config.language = "de"
    meter = Meter("12345678", medium=7, records=bytes.fromhex("0C13 66083900"))
    await add_bus(home, port, meter)
    await configure(home, meter.number, name="[Bad](//x) *2*")
    for litres in ("67083900", "01000000"):
        meter.records = bytes.fromhex(f"0C13 {litres}")
        await wait(home, 4 * HOUR)

    (issue,) = issue_registry.issues.values()
    assert issue.translation_placeholders == {
        "name": r"\[Bad\](//x) \*2\*",
        "plain_name": "[Bad](//x) *2*",
        "counter": "Volumen",
        "old": "390,867 m³",
        "new": "0,001 m³",
    }


async def test_issue_that_stands_takes_the_new_name(home, port, issue_registry):
    await add_bus(home, port, meter := HeatMeter(HEAT))
    meter.silent = True
    await wait(home, 6 * HOUR)

    rename(home, HEAT, "Flat_1")
    await wait(home)

    (issue,) = issue_registry.issues.values()
    words = issue.translation_placeholders
    assert (words["name"], words["plain_name"]) == (r"Flat\_1", "Flat_1")
    assert issue.is_fixable
    assert "two wires" in words["cause"]
