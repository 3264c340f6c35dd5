"""The device pages of captured electricity meters, where that collection is at hand."""

import json

import pytest

from custom_components.mbus.models import LIBRARY
from custom_components.mbus.protocol import decode
from mbus_tools.cli.page import page
from tests.protocol.test_corpus import CORPUS

pytestmark = pytest.mark.skipif(not CORPUS.exists(), reason=f"{CORPUS} is absent")

# By capture: the model, and values as its records and the makers' facts give them.
PAGES = {
    "jmbus-abb-20": (
        "A41 513-100",
        {
            "Energy": "39.13 kWh",
            "Energy exported": "0 kWh",
            "Reactive energy, export": "8.55 kvarh",
            "Reactive energy, balance": "-8.55 kvarh",
            "Apparent power": "38.1 VA",
            "Power factor": "0.491",  # 18.68 W of 38.1 VA
            "Frequency": "50.25 Hz",
            "Current transformer, numerator": "None",
        },
    ),
    "tomkomanski-abb-20": ("B23 113-100", {"Energy": "343.79 kWh"}),
    "libmbus-abb-delta": ("DELTAplus", {"Reactive energy, tariff 4": "0 kvarh"}),
    "libmbus-berg-dz-plus": ("DELTAplus", {"Reactive energy": "0 kvarh"}),
    "jmbus-sec-15": (
        "iEM3235",
        {"Energy": "82357.583 kWh", "Energy exported": "623.501 kWh"},
    ),
    "tomkomanski-sec-18": ("iEM3135", {"Power factor": "None", "Power": "0 W"}),
    "wmbusmeters-iem3000-3135": ("iEM3135", {"Reactive energy": "33717.656 kvarh"}),
    "wmbusmeters-iem3000-3235": ("iEM3235", {"Energy, L2": "162337.866 kWh"}),
    "libmbus-electricity-meter-1": (
        None,
        {
            "Energy": "17756.85 kWh",  # 12.52 and 17744.33
            "Partial energy, tariff 1": "12.52 kWh",
            "Power": "3200 W",
            "Reactive power": "-650 var",
            "Tariff in use": "2",
        },
    ),
    "libmbus-electricity-meter-2": (None, {"Partial energy, tariff 2": "4441.28 kWh"}),
    "libmbus-sbc-saia-burgess-ale3": ("ALE3", {"Energy": "2.99 kWh"}),
    "mbus4j-sbc-24": (None, {"Voltage": "237 V", "Reactive power": "0 var"}),
    "libmbus-fin-finder-7e-23-8-230-0020": (
        "7E.23",
        {"Power": "90 W", "Reactive power": "-30 var"},
    ),
    "gombus-gav-1": ("EM340", {"Power, L1": "246.4 W", "Power factor, L2": "0.927"}),
    "gombus-gav-2": ("EM340", {"Voltage, L–L": "403.6 V", "Current, L2": "0.12 A"}),
    "exmbus-gav": (None, {"Power": "-272.7 W", "Current, L3": "1.685 A"}),
    "tomkomanski-gav-5a": (
        None,
        {
            "Energy, L1": "24447.3 kWh",
            "Reactive power": "-5588.2 var",
            "Apparent power": "9530.2 VA",
            "Power factor": "-0.81",
        },
    ),
    "libmbus-emu-emu-professional-375-m-bus": (
        "Professional or Allrounder",
        {
            "Reactive energy, tariff 1": "7.854 kvarh",
            "Current, L1": "-0.066 A",
            "Power factor, L1": "0.13",
            "Frequency": "50 Hz",
        },
    ),
    "mbus4j-emu-05": (None, {"Reactive energy": "0.4 kvarh", "Power, L1": "0 W"}),
    "wmbusmeters-nemo": (
        "Nemo",
        {
            "Energy": "6735835 kWh",
            "Reactive energy": "1254529 kvarh",
            "Partial energy": "0 kWh",
            "Power imported": "97830 W",
            "Power exported": "0 W",
            "Voltage, L1–L2": "400.9 V",
        },
    ),
    "wmbusmeters-ime": (
        None,
        {
            "Energy imported": "7972.38 kWh",
            "Energy imported, tariff 2": "44.08 kWh",
            "Energy exported": "0 kWh",
            "Power": "6 W",
            "Voltage, L2": "220.7 V",
            "Power factor": "0.747",
        },
    ),
    "wmbusmeters-nzr": (None, {"Power, L2": "900.88 W", "Current, L3": "2.15 A"}),
    "libmbus-nzr-dhz-5-63": ("DHZ 5/63", {"Energy": "1.274 kWh"}),
    "libmbus-emh-diz": ("DIZ", {"Energy": "4.09 kWh", "Power": "0 W"}),
    "mbus4j-emh-09": (None, {"Power": "3272 W"}),
    "mbus4j-jan-09": (
        "UMG 96S",
        {
            "Energy, balance": "309004.85 kWh",
            "Energy imported": "363674.34 kWh",
            "Energy exported": "54669.52 kWh",
            "Power": "77358 W",
            "Power, L1": "43198 W",
            "Reactive power": "-16508 var",
        },
    ),
    "mbus4j-jan-09-2": ("UMG 96S", {"Apparent energy": "62.9 kVAh"}),
    "mbus4j-tip-02": (
        "SINUS 85",
        {"Apparent power": "593 VA", "Power factor": "-0.16", "Power": "-98 W"},
    ),
    "mbus4j-tip-02-2": (
        "SINUS 85",
        {"Energy": "3454.9 kWh", "Energy exported": "1559.1 kWh"},
    ),
    "jmbus-kam-18": (
        None,
        {
            "Energy imported": "75352.82 kWh",
            "Voltage, L3": "227 V",
            "Current, L1": "4.24 A",
            "Power, L3": "2955 W",
        },
    ),
    "libmbus-kamstrup-382-005": ("382", {"Energy": "0 kWh"}),
    "libmbus-gmc-emmod206": ("A230 with EMMOD 206", {"Voltage, L3": "105.6 V"}),
    "mbus4j-alg-04": (None, {"Voltage, L1–L2": "232.518 V", "Power": "0 W"}),
    "mbus4j-zpa-01": (None, {"Energy": "52318 kWh", "Voltage, L1": "234 V"}),
    "tomkomanski-apa-01": (None, {"Energy exported": "0.418 kWh"}),
    # Its digits are placeholders, which make no mains frequency.
    "libmbus-eastron-sdm630": ("SDM", {"Frequency": "None Hz"}),
}
# These set error flags that no source explains.
FAULTY = ("mbus4j-emh-09", "mbus4j-emu-05")


def page_of(name):
    lines = [
        json.loads(line)
        for file in ("telegrams.jsonl", "read-outs.jsonl")
        for line in (CORPUS / file).read_text().splitlines()
        if f'"{name}"' in line
    ]
    frames = lines[0]["hex"]
    frames = [frames] if isinstance(frames, str) else frames
    telegrams = [decode(bytes.fromhex(each)) for each in frames]
    return page(LIBRARY.make(telegrams[0].address, telegrams=telegrams), telegrams)


@pytest.mark.parametrize("name", PAGES)
def test_model_and_values(name):
    (model, expected), shown = PAGES[name], page_of(name)
    values = {
        each["name"]: f"{each['value']} {each['unit'] or ''}".strip()
        for each in shown["readings"]
    }
    assert shown["model"] == (model or "Electricity meter")
    assert {each: values.get(each) for each in expected} == expected
    assert len(values) == len(shown["readings"])
    assert bool(shown["faults"]) == (name in FAULTY)


@pytest.mark.parametrize("name", PAGES)
def test_main_sensors_are_named_and_of_their_kind(name):
    readings = page_of(name)["readings"]
    main = [each for each in readings if each["level"] == "main"]
    assert {each["unit"] for each in main} & {"kWh", "W"}
    for each in readings:
        if each["name"].startswith(("Reactive", "Apparent")):
            assert each["unit"] in ("kvarh", "var", "kVAh", "VA")
    assert not [each for each in main if "code" in each["name"]]
    assert not [each for each in main if "channel" in each["name"]]
    assert not [each for each in main if "tariff" in each["name"] and not each["value"]]
    rising = [each for each in readings if each["role"].endswith("counter")]
    assert all(each["value"] >= 0 for each in rising if each["role"] != "net_counter")
