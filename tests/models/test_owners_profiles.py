"""An owner's files, as they show in Home Assistant."""

from pathlib import Path
import re

from homeassistant.helpers import issue_registry as ir
import pytest

from tests.home import (
    add_bus,
    call,
    configure,
    device,
    entities,
    logged_warnings,
    open_settings,
    state,
)

from .families import NUMBER, composed, schneider, text
from .owner import issues, reload

GUIDE = (Path(__file__).parents[2] / "docs/adding-a-profile.md").read_text()
(ACME,) = re.findall(r"```yaml\n(.*?)```", GUIDE, re.DOTALL)
TANK = "manufacturer_specific-code_31"
acme = composed("ACM 01 04", "0406 D2040000 841006 2A000000 01FD17 0C 02FF31 DB01")


def ids(hass):
    return {key: each.entity_id for key, each in entities(hass, NUMBER).items()}


async def test_file_takes_effect_on_reload(home, port, folder, caplog):
    entry = await add_bus(home, port, acme())
    before = ids(home)
    assert entities(home, NUMBER)[TANK].disabled

    (folder / "acme.yaml").write_text(ACME)
    await reload(home, entry)

    meter = device(home, NUMBER)
    assert (meter.manufacturer, meter.model) == ("Acme", "H1")
    assert ids(home).items() >= before.items()
    assert state(home, NUMBER, "energy-tariff_1").name.endswith(" Cooling energy")
    tank = state(home, NUMBER, TANK)
    assert (tank.name, tank.state) == (f"{meter.name} Tank temperature", "47.5")
    assert tank.attributes["device_class"] == "temperature"
    problem = state(home, NUMBER, "problem").attributes
    assert problem["faults"] == ["filter_blocked", "leak"]
    assert problem["descriptions"] == ["Filter blocked", "Leak (E3)"]
    blocked = entities(home, NUMBER)["fault-filter_blocked"]
    assert blocked.original_name == "Filter blocked"
    result = await configure(home, NUMBER, interval=14)
    assert result["errors"] == {"interval": "interval_too_short"}
    assert not logged_warnings(caplog)


async def test_file_serves_the_first_search(home, port, folder):
    (folder / "acme.yaml").write_text(ACME)

    await add_bus(home, port, acme())

    assert state(home, NUMBER, TANK).entity_id.endswith("_tank_temperature")


@pytest.mark.parametrize(
    ("content", "model", "reactive"),
    [
        ("mine: {match: SEC, model: Cellar}", "Cellar", None),
        ("mine: {match: SEC, extends: schneider_iem3000}", "iEM3235", "kvarh"),
        ("mine: {match: SEC, extends: schneider_iem3000, model: A}", "A", "kvarh"),
        ("schneider_iem3000: {model: Cellar}", "Cellar", None),
        ("models: {SEC: Cellar}", "Cellar", "kvarh"),
    ],
)
async def test_file_wins_over_the_library(home, port, folder, content, model, reactive):
    (folder / "mine.yaml").write_text(content)

    await add_bus(home, port, schneider.METERS["iem3235"]())

    assert device(home, NUMBER).model == model
    assert entities(home, NUMBER)["energy-subunit_1"].unit_of_measurement == reactive


async def test_extension_keeps_the_name_that_a_header_gives(home, port, folder):
    (folder / "mine.yaml").write_text(
        "base: {model: Family, match: {ACM 01: H1}}\n"
        "mine: {extends: base, match: ACM 01 04}"
    )

    await add_bus(home, port, acme())

    assert device(home, NUMBER).model == "H1"


async def test_bad_file_harms_nothing_else(home, port, folder):
    (folder / "acme.yaml").write_text(ACME)
    (bad := folder / "a`b.yaml").write_text("mine:\n  match: ACM\n  x`y: 1")
    entry = await add_bus(home, port, acme())

    (issue,) = issues(home, "profile_file_invalid")
    assert (issue["file"], issue["line"]) == ("mbus/a'b.yaml", "3")
    assert issue["cause"].startswith("'x'y' is not known here")
    assert state(home, NUMBER, TANK).state == "47.5"

    bad.write_text("mine: {}")
    await reload(home, entry)
    assert not ir.async_get(home).issues

    bad.write_text("[")
    await reload(home, entry)
    assert issues(home, "profile_file_invalid")
    await home.config_entries.async_remove(entry.entry_id)
    assert not ir.async_get(home).issues


async def test_chosen_profile_vanishes_and_returns(home, port, folder):
    (file := folder / "acme.yaml").write_text(ACME.replace("match:", "notes:"))
    entry = await add_bus(home, port, acme())
    await configure(home, NUMBER, profile="acme_h1")
    before = ids(home)

    content = file.read_text()
    file.unlink()
    await reload(home, entry)
    await call(home, "read_meter", NUMBER)

    assert [each["profile"] for each in issues(home, "profile_missing")] == ["acme_h1"]
    assert ids(home) == before
    assert state(home, NUMBER, "energy").state == "1234"
    assert "unit_of_measurement" not in state(home, NUMBER, TANK).attributes
    # The choice outlasts a change of other settings.
    await configure(home, NUMBER, interval=90)

    file.write_text(content)
    await reload(home, entry)
    assert not ir.async_get(home).issues
    assert state(home, NUMBER, TANK).state == "47.5"


async def test_choosing_a_profile_costs_no_sensor(home, port, folder):
    (folder / "mine.yaml").write_text("mine: {records: {tariff 1: drop}}")
    await add_bus(home, port, acme())
    before = ids(home)

    await configure(home, NUMBER, profile="mine")
    assert ids(home) == before
    await configure(home, NUMBER, profile="automatic")

    assert state(home, NUMBER, "energy-tariff_1").state == "42"


async def test_text_record_picks_a_profile(home, port, folder):
    (folder / "mine.yaml").write_text(
        'mine:\n  match: "* with model_version = X?"\n  polling: {interval: 3 h}'
    )

    await add_bus(
        home, port, composed("ACM 01 07", "0413 01000000", f"0DFD0C {text('X1')}")()
    )

    form = await open_settings(home, NUMBER)
    assert form["description_placeholders"]["default"] == "180"
    assert device(home, NUMBER).model == "X1"


@pytest.mark.parametrize(
    ("record", "key"),
    [
        ("841006 2A000000", "energy-tariff_1"),
        ("C440863C 2A000000", "energy-backward-storage_1-subunit_1"),
        ("0406 2A000000", "energy-occurrence_2"),
        ("0486FF09 2A000000", "energy-code_09"),
        ("02FFB102 2A00", "manufacturer_specific-code_3102"),
        (f"027C {text('ab')} 2A00", "plain_text-text_6162"),
    ],
)
async def test_printed_key_names_a_record(home, port, folder, record, key):
    (folder / "mine.yaml").write_text(
        f"mine: {{match: ACM, records: {{{key}: {{name: Sauna, level: main}}}}}}"
    )

    await add_bus(home, port, composed("ACM 01 04", f"0406 D2040000 {record}")())

    sauna = state(home, NUMBER, key)
    assert (sauna.name, sauna.state) == ("Heat meter 12345678 Sauna", "42")
    assert "Sauna" not in state(home, NUMBER, "energy").name


async def test_row_for_numbers_leaves_dates_and_texts_alone(home, port, folder, caplog):
    (folder / "mine.yaml").write_text(
        "mine:\n  match: ACM\n  records:\n"
        "    plain: {is: unsigned, scale: 2, unit: L, role: counter, level: main}"
    )
    records = f"0413 E8030000  026C 3F3C  0DFD0C {text('H1')}"

    await add_bus(home, port, composed("ACM 01 07", records)())

    shown = [state(home, NUMBER, k).state for k in ("volume", "date", "model_version")]
    assert shown == ["2", "2025-12-31", "H1"]
    assert not logged_warnings(caplog)
