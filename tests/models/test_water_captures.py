"""The device pages of captured water and gas meters, where that collection is at hand."""

from homeassistant.helpers import issue_registry as ir
import pytest

from mbus_tools.simulator import ReplayMeter
from tests.home import add_bus
from tests.protocol.test_corpus import CORPUS, cases

from .test_electricity_captures import page_of

pytestmark = pytest.mark.skipif(not CORPUS.exists(), reason=f"{CORPUS} is absent")

CYBLE, APATOR = "Cyble M-Bus", "APT-MBUS-NA"
# By capture: the model, and the volume in its record.
METERS = {
    "libmbus-acw-itron-bm-plus-m": ("BM +m", 54.321),
    "libmbus-itron-bm-m": ("BM +m", 54.321),
    "libmbus-acw-itron-cyble-m-bus-14": (CYBLE, 0.031),
    "libmbus-itron-cyble-m-bus-v1-4-cold-water": (CYBLE, 453.5),
    "libmbus-itron-cyble-m-bus-v1-4-gas": (CYBLE, 0.26),
    "libmbus-itron-cyble-m-bus-v1-4-water": (CYBLE, 123.49),
    "gombus-acw-1": (CYBLE, 224.769),
    "gombus-acw-2": (CYBLE, 223.349),
    "mbus4j-slb-03": (CYBLE, 12345.678),
    "mbus4j-slb-03-2": (CYBLE, 0.438),
    "libmbus-efe-engelmann-waterstar": ("WaterStar", 0.332),
    "libmbus-gwf-mtkcoder": ("MTKcoder", 269),
    "libmbus-lgb-g350": ("G350", 10834.092),
    "libmbus-els-falcon": ("Falcon", 1234.567),
    "libmbus-els-tmpa-telegramm1": ("TMP-A", 1234.567),
    "libmbus-ram-modularis": ("Modularis", 10.116),
    "wmbusmeters-werhlemodwm": ("Modularis", 0),
    "libmbus-siemens-water": ("WFH21", 0.101),
    "libmbus-siemens-wfh21": ("WFH21", 0),
    "wmbusmeters-aptmbusna-1": (APATOR, 16.119),
    "tomkomanski-apa-15": (APATOR, 0.067),
    "tomkomanski-apa-15-2": (APATOR, 0.073),
    "tomkomanski-apa-08-3": ("Water meter", 0.005),
    "tomkomanski-mad-33": ("Water meter", 0.026),
    "lvogt-dme-70": ("HYDRUS", 0.2),
    "libmbus-oms-frame1": ("Gas meter", 28504.27),
    "libmbus-oms-frame2": ("Water meter", 2850.427),
    "valley-bmt": ("Water meter", 0.142),
    "nodembus-bmt": ("Water meter", 0.018),
}
GAS = ("libmbus-itron-cyble-m-bus-v1-4-gas", "libmbus-lgb-g350", "libmbus-oms-frame1")
# One has its flow in error. The other sets a bit beside "permanent error".
FAULTS = {"lvogt-dme-70": ["temporary_error"], "tomkomanski-apa-08-3": ["error_bit_18"]}


@pytest.mark.parametrize("name", METERS)
def test_model_volume_and_faults(name):
    (model, volume), shown = METERS[name], page_of(name)
    (row,) = (each for each in shown["readings"] if each["name"] == "Volume")
    assert shown["model"] == model
    assert (row["value"], row["unit"], row["level"]) == (volume, "m³", "main")
    assert (row["role"], row["counts"]) == (
        "counter",
        "gas" if name in GAS else "water",
    )
    assert [each["key"] for each in shown["faults"]] == FAULTS.get(name, [])


@pytest.mark.parametrize("name", METERS)
def test_nothing_that_is_shown_is_raw_or_counts_twice(name):
    readings = page_of(name)["readings"]
    assert len({each["name"] for each in readings}) == len(readings)
    assert {each["name"] for each in readings if each["level"] == "main"} <= {
        "Volume",
        "Volume, backward",
        "Flow rate",
        "Water temperature",
        "Ambient temperature",
    }
    shown = [each["name"] for each in readings if each["level"] != "disabled"]
    assert not [each for each in shown if "code" in each or "stored value" in each]
    assert not [each for each in readings if str(each["stored_at"]) < "2001"]


@pytest.mark.parametrize(
    ("name", "reading", "value", "stored_at"),
    [
        ("gombus-acw-1", "Battery life left", 4247, None),
        ("gombus-acw-1", "Volume, start of the month", 217.383, "2022-06-01T00:00:00"),
        ("mbus4j-slb-03-2", "Volume, backward", 0.031, None),
        ("libmbus-efe-engelmann-waterstar", "Next due date", "2014-12-31", None),
        ("libmbus-efe-engelmann-waterstar", "Volume, month 1", 0.332, "2014-02-28"),
        ("libmbus-els-falcon", "Volume, due date", 456.951, "2007-01-01"),
        ("libmbus-ram-modularis", "Volume, month end, slot 2", None, "2012-10-31"),
        ("lvogt-dme-70", "Water temperature", 21.9, None),
        ("lvogt-dme-70", "Flow rate", None, None),
    ],
)
def test_other_values(name, reading, value, stored_at):
    (row,) = (each for each in page_of(name)["readings"] if each["name"] == reading)
    assert (row["value"], row["stored_at"]) == (value, stored_at)


def test_a_working_apators_bits_are_past_events():
    # 00031C: bits 2, 3, 4, 8 and 9.
    events = {each["key"] for each in page_of("wmbusmeters-aptmbusna-1")["past_events"]}
    assert events == {
        "bus_disconnected",
        "no_flow",
        "flow_low",
        "restarted",
        "pointer_error",
    }


# Radio meters whose receivers pass on no counter, and the issue that each raises.
RECEIVED = {
    "tomkomanski-apa-01-2": "no_usable_value",
    "tomkomanski-apa-01-3": "no_usable_value",
    "tomkomanski-apa-05": "no_usable_value",
    "tomkomanski-apa-08": "no_usable_value",
    "tomkomanski-apa-08-2": "no_usable_value",
    "tomkomanski-apa-08-4": "no_usable_value",
    "tomkomanski-gav-00": "no_usable_value",
}


@pytest.mark.parametrize(("name", "issue"), RECEIVED.items())
async def test_a_meter_without_a_counter_says_why(home, port, name, issue):
    found = (each.values[0] for each in cases("read-outs.jsonl"))
    frames = next(each["hex"] for each in found if each["name"] == name)
    await add_bus(home, port, ReplayMeter(*map(bytes.fromhex, frames)))

    issues = ir.async_get(home).issues.values()
    assert [each.translation_key for each in issues] == [issue]
