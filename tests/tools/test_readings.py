"""`--readings` and `--profile`, along the guide's own example."""

import asyncio
import json
import re

import pytest

from mbus_tools.simulator import Line, Meter, serve_pty
from mbus_tools.simulator.families.sensycal import SensyCal
from tests.models.families import schneider

from .command import ROOT, download, mbus, objects, simulated

GUIDE = (ROOT / "docs/adding-a-profile.md").read_text()
(ACME,) = re.findall(r"```yaml\n(.*?)```", GUIDE, re.DOTALL)
BEFORE, AFTER = re.findall(r"```text\n(.*?)```", GUIDE, re.DOTALL)
RECORDS = bytes.fromhex("0406 D2040000  841006 2A000000  01FD17 04  02FF31 DB01")


def frames(meter):
    return [meter.frame(records) for records in meter.telegrams()]


@pytest.fixture
def capture(tmp_path):
    path = tmp_path / "download.json"
    path.write_text(
        json.dumps(download(frames(Meter("90000001", "ACM", records=RECORDS))))
    )
    return path


def test_guide_from_download_to_working_file(capture, tmp_path):
    (file := tmp_path / "acme.yaml").write_text(ACME)

    assert mbus("decode", "--readings", capture).stdout.strip() == BEFORE.strip()
    assert mbus("decode", "--profile", file, capture).stdout.strip() == AFTER.strip()


def test_mistake_is_named_with_its_line(capture, tmp_path):
    (file := tmp_path / "acme.yaml").write_text(ACME.replace("records:", "record:"))

    result = mbus("decode", "--profile", file, capture)

    assert (result.returncode, result.stdout) == (1, "")
    assert (
        f"{file}, line 5: 'record' is not known here: did you mean 'records'?"
        in result.stderr
    )


@pytest.mark.parametrize(
    ("match", "profile", "note"),
    [
        ("", "acme_h1", ""),
        ("match: ACM 02", "generic", "No profile of yours matches ACM 01 04.\n"),
    ],
)
def test_profile_for_another_header_or_for_none(
    capture, tmp_path, match, profile, note
):
    (file := tmp_path / "acme.yaml").write_text(ACME.replace("match: ACM 01 04", match))

    result = mbus("decode", "--json", "--profile", file, capture)

    assert (objects(result)[0]["profile"], result.stderr) == (profile, note)


def test_download_brings_its_settings(tmp_path):
    content = download(frames(Meter("90000001", medium=0, records=b"\x01\x6e\x07")))
    content["data"]["meters"][0]["settings"] = {"counts": "gas", "pulse_value": 10}

    (page,) = objects(
        mbus("decode", "--readings", "--json", stdin=json.dumps(content).encode())
    )

    volume = page["readings"][-1]
    assert (volume["value"], volume["unit"], volume["counts"]) == (0.07, "m³", "gas")


def test_log_and_live_meter_give_one_page_a_read_out(tmp_path):
    first, *others = frames(schneider.METERS["iem3235"]())
    (log := tmp_path / "log").write_text(
        "\n".join(each.hex() for each in (first, *others))
    )
    twice = "\n".join(each.hex() for each in (first, first, *others, first, *others))

    pages = objects(mbus("decode", "--readings", "--json", stdin=twice.encode()))
    with simulated(log) as device:
        pages += objects(mbus("read", device, "12345678", "--readings", "--json"))

    assert pages == [pages[0]] * 3
    values = {
        each["name"]: (each["value"], each["unit"]) for each in pages[0]["readings"]
    }
    assert values["Reactive energy"] == (76.543, "kvarh")
    assert (pages[0]["model"], pages[0]["faults"]) == ("iEM3235", [])
    assert [each["key"] for each in pages[0]["past_events"]] == ["clock_reset"]


@pytest.mark.parametrize("recognised_by", [74, 56], ids=["device type", "firmware"])
async def test_meter_that_its_records_give_away_is_read_as_a_poll_does(recognised_by):
    meter = SensyCal("20040001", primary=41)
    # Counter 3 comes first, with the header of counter 1.
    meter.output_list = [6, 2, recognised_by]
    meter.values.pinned = {6: 333, 2: 111}

    async with serve_pty(Line([meter])) as device:
        result = await asyncio.to_thread(
            mbus, "read", device, 41, "--readings", "--json"
        )

    (page,) = objects(result)
    values = {each["key"]: each["value"] for each in page["readings"]}
    assert (values["energy"], values["energy-counter_3"]) == (111, 333)
    assert page["profile"] == "sensycal_w"
