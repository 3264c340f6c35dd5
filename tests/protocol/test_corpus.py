"""Public captures and the manuals' records, where that collection is at hand."""

import json
from pathlib import Path

import pytest

from custom_components.mbus.protocol import EncryptedError, decode

from .frames import long_frame

CORPUS = Path(__file__).parents[3] / "shared" / "corpus"

# Our unit: the collection's unit, and how many of those make one of ours.
UNITS = {
    "kWh": ("Wh", 1e3),
    "GJ": ("J", 1e9),
    "Gcal": ("cal", 1e9),
    "GJ/h": ("J/h", 1e9),
    "m³": ("m3", 1),
    "m³/h": ("m3/h", 1),
    "°C": ("degC", 1),
    "°F": ("degF", 1),
    "min": ("s", 60),
    "h": ("s", 3600),
    "d": ("s", 86400),
}


def cases(name):
    path = CORPUS / name
    if not path.exists():
        return [pytest.param({}, marks=pytest.mark.skip(reason=f"{path} is absent"))]
    lines = map(json.loads, path.read_text().splitlines())
    return [pytest.param(line, id=line["name"]) for line in lines]


def check(record, expected):
    for key in ("storage", "tariff", "subunit", "function"):
        assert record[key] == expected[key]
    if expected["value"] is None or isinstance(expected["value"], str):
        # The collection leaves out the seconds of type I.
        assert (record["value"] and record["value"][:16]) == expected["value"]
        return
    unit, size = UNITS.get(record["unit"], (record["unit"], 1))
    assert unit == expected["unit"]
    assert record["value"] * size == pytest.approx(expected["value"], rel=1e-6)


@pytest.mark.parametrize("case", cases("records.jsonl"))
def test_record(case):
    (record,) = decode(long_frame(case["header"] + case["hex"])).as_dict()["records"]
    check(record, case)


@pytest.mark.parametrize("case", cases("telegrams.jsonl"))
def test_telegram(case):
    raw = bytes.fromhex(case["hex"])
    if case["name"] == "exmbus-qds":
        with pytest.raises(EncryptedError):
            decode(raw)
        return
    telegram = decode(raw).as_dict()
    for key in ("id", "manufacturer", "version", "medium", "more"):
        assert telegram[key] == case[key]
    assert case["record_count"] in (None, len(telegram["records"]))
    for expected in case["records"]:
        check(telegram["records"][expected["index"]], expected)
