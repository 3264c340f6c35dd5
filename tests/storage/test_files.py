"""Files that cannot be used, and notes that must be on disk."""

import asyncio
from copy import deepcopy
from pathlib import Path
from unittest.mock import patch

from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.storage import Store
from homeassistant.util.file import WriteError
import pytest

from mbus_tools.simulator import Meter
from mbus_tools.simulator.families.ista import Sensonic
from mbus_tools.simulator.families.sensycal import SensyCal
from mbus_tools.simulator.families.sharky import Sharky

from ..home import DAY, HOUR, MINUTE, add_bus, call, configure, restart, state, wait
from ..host import crash, until_heard

NUMBER = "11111111"
KEY = "mbus.meter.111111112D4D0104"
DUE_DATE_TELEGRAM = 0x20


def plain():
    return Meter(NUMBER, records=bytes.fromhex("0C06 34120000"))


def issues(registry):
    return [each for each in registry.issues.values() if each.domain == "mbus"]


def paths(data, path=()):
    for key, value in data.items():
        yield (*path, key)
        if isinstance(value, dict):
            yield from paths(value, (*path, key))


def parent(data, path):
    for key in path[:-1]:
        data = data[key]
    return data


async def test_any_one_edit_is_harmless_or_sets_the_file_aside(
    home, port, hass_storage, issue_registry, caplog
):
    entry = await add_bus(home, port, wired := plain())
    await home.config_entries.async_unload(entry.entry_id)
    whole, harmless = deepcopy(hass_storage[KEY]), set()
    wired.records = bytes.fromhex("0C06 35120000")
    edits = {
        "missing": lambda data, key: data.pop(key),
        "text": lambda data, key: data.update({key: "?"}),
        "list": lambda data, key: data.update({key: [[]]}),
        "null": lambda data, key: data.update({key: None}),
    }

    for path in paths(whole["data"]):
        for name, edit in edits.items():
            if name == "text" and "units" in path[:-1]:
                continue  # A meter may name any unit.
            hass_storage[KEY] = file = deepcopy(whole)
            edit(parent(file["data"], path), path[-1])
            edited, before = deepcopy(file["data"]), set(hass_storage)
            await home.config_entries.async_setup(entry.entry_id)
            await wait(home, HOUR + MINUTE)

            assert state(home, NUMBER, "energy").state == "1235", (path, name)
            if aside := [key for key in set(hass_storage) - before if KEY in key]:
                assert hass_storage[aside[0]]["data"] == edited
                assert aside[0] in [
                    each.translation_placeholders["file"]
                    for each in issues(issue_registry)
                ]
            elif name == "missing":
                harmless.add(path)
            await home.config_entries.async_unload(entry.entry_id)

    needed = {path for path in paths(whole["data"]) if path not in harmless}
    assert {path[:2] for path in needed} == {
        ("state",),
        ("state", "totals"),
        ("clock", "wall"),
    }
    assert "Traceback" not in caplog.text


async def test_unknown_keys_are_harmless(home, port, hass_storage, issue_registry):
    entry = await add_bus(home, port, wired := plain(), Sensonic("51000001"))
    await home.config_entries.async_unload(entry.entry_id)
    data = hass_storage[KEY]["data"]
    totals = data["state"]["totals"]
    for part in (
        data,
        data["state"],
        data["schedule"],
        data["clock"],
        totals["energy"],
    ):
        part["from_a_later_release"] = 1
    hass_storage["mbus.reads"]["data"]["from_a_later_release"] = 1
    hass_storage[KEY]["minor_version"] += 1
    wired.log.clear()

    await restart(home, entry)
    await wait(home)

    assert state(home, NUMBER, "energy").state == "1234"
    assert not wired.log
    assert not issues(issue_registry)


class TestOnDisk:
    @pytest.fixture
    def hass_storage(self):
        """Leave stores to write real files."""
        return {}

    @pytest.fixture
    def hass_config_dir(self, tmp_path):
        return str(tmp_path)

    @pytest.mark.parametrize(
        "content",
        [
            b"",
            b'{"version": 2, "da',
            b"\xff\xfe{\x00",
            b"[]",
            b'{"data": {}}',
            b'{"version": 1, "data": {"state": 5}}',
            b'{"version": 2, "data": []}',
            b'{"version": 99, "data": {"state": {"totals": {}}}}',
        ],
    )
    @pytest.mark.parametrize("kind", ["meter", "reads"])
    async def test_file_is_kept_to_the_byte(
        self, home, port, issue_registry, content, kind
    ):
        entry = await add_bus(home, port, plain(), Sensonic("51000001"))
        await home.config_entries.async_unload(entry.entry_id)
        folder = Path(home.config.path(".storage"))
        (folder / {"meter": KEY, "reads": "mbus.reads"}[kind]).write_bytes(content)

        for _ in range(2):
            await restart(home, entry)
            await wait(home, HOUR)

        assert state(home, NUMBER, "energy").state == "1234"
        assert state(home, "51000001", "energy").state != "unavailable"
        (issue,) = issues(issue_registry)
        assert issue.translation_key == f"{kind}_file_unusable"
        assert (folder / issue.translation_placeholders["file"]).read_bytes() == content

    async def test_file_that_cannot_be_moved_is_not_written(self, home, port):
        entry = await add_bus(home, port, plain())
        await home.config_entries.async_unload(entry.entry_id)
        (file := Path(home.config.path(".storage", KEY))).write_text("[]")

        with patch.object(Path, "rename", side_effect=PermissionError):
            await restart(home, entry)
        await wait(home, 2 * HOUR)

        assert state(home, NUMBER, "energy").state == "1234"
        assert file.read_text() == "[]"


async def test_issue_of_a_lost_file_ends_after_a_month(
    home, port, hass_storage, issue_registry
):
    entry = await add_bus(home, port, plain())
    await configure(home, NUMBER, interval=24 * 60)
    await home.config_entries.async_unload(entry.entry_id)
    hass_storage[KEY]["version"] = 99

    await restart(home, entry)
    await wait(home, 29 * DAY)
    assert len(issues(issue_registry)) == 1
    await wait(home, 3 * DAY)
    assert not issues(issue_registry)


async def test_output_list_is_put_back_after_a_crash(home, port, hass_storage):
    entry = await add_bus(home, port, sensycal := SensyCal(NUMBER))
    own = list(sensycal.output_list)
    await configure(home, NUMBER, profile="sensycal_w", all_values=True)
    port.line.timed = True

    await until_heard(port.line, lambda request: request.data == b"\x7f\x7e")
    assert list(sensycal.output_list) != own
    await crash(home, entry, hass_storage)
    await wait(home, 2 * MINUTE)

    assert list(sensycal.output_list) == own


async def test_telegram_is_put_back_after_a_crash(home, port, hass_storage):
    sharky = Sharky(NUMBER, subcode=DUE_DATE_TELEGRAM)
    entry = await add_bus(home, port, sharky)
    port.line.timed = True
    log = asyncio.create_task(
        call(home, "read_log", NUMBER, response=True, log="error_log")
    )

    await until_heard(port.line, lambda _: sharky.subcode != DUE_DATE_TELEGRAM)
    await crash(home, entry, hass_storage)
    with pytest.raises(HomeAssistantError):
        await log
    await wait(home, 16 * MINUTE)

    assert sharky.subcode == DUE_DATE_TELEGRAM


async def test_no_command_goes_out_while_its_note_cannot_be_written(home, port):
    await add_bus(home, port, sharky := Sharky(NUMBER, subcode=DUE_DATE_TELEGRAM))

    with (
        patch.object(Store, "_async_write_data", side_effect=WriteError("disk full")),
        pytest.raises(HomeAssistantError, match="could not be saved"),
    ):
        await call(home, "read_log", NUMBER, response=True, log="error_log")

    assert not sharky.commands
