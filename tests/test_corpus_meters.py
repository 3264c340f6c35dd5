"""Public captures as meters in Home Assistant, where that collection is at hand."""

import re

from homeassistant.helpers import entity_registry as er
import pytest

from mbus_tools.simulator import ReplayMeter

from .home import add_bus, logged_warnings
from .protocol.test_corpus import cases

RAW_KEY = re.compile(r"[{}]|[a-z]_[a-z0-9]|None")
# These send error flags, or an error bit in their status with evidence beside it.
FAULTY = {
    "libmbus-abb-f95",
    "libmbus-els-elster-f96-plus",
    "libmbus-itron-cf-51",
    "libmbus-itron-cf-55",
    "libmbus-itron-cf-echo-2",
    "libmbus-landis-gyr-ultraheat-t230",
    "libmbus-metrona-pollutherm",
    "libmbus-metrona-ultraheat-xs",
    "libmbus-sontex-supercal-531-telegram1",
    "libmbus-svm-f22-telegram1",
    "libmbus-minol-minocal-wr3",
    "libmbus-sen-sensus-pollutherm",
    "pymeterbus-ci76",
    "pymeterbus-hyd",
}
ENCRYPTED = "exmbus-qds"


@pytest.mark.parametrize("case", cases("telegrams.jsonl"))
async def test_capture(home, port, caplog, case):
    entry = await add_bus(home, port, ReplayMeter(bytes.fromhex(case["hex"])))

    found = er.async_entries_for_config_entry(er.async_get(home), entry.entry_id)
    assert not [each for each in found if RAW_KEY.search(str(each.original_name))]
    names = [each.name for each in home.states.async_all()]
    assert len(set(names)) == len(names)

    warnings = logged_warnings(caplog)
    if case["name"] == ENCRYPTED:
        assert ["encrypts" in warning for warning in warnings] == [True]
        return
    assert not warnings

    (problem,) = (each for each in found if each.translation_key == "problem")
    expected = "on" if case["name"] in FAULTY else "off"
    assert home.states.get(problem.entity_id).state == expected

    if any(each["unit"] in ("Wh", "J", "m3") for each in case.get("records", ())):
        assert any(
            each.unit_of_measurement in ("kWh", "GJ", "m³") and not each.disabled
            for each in found
        )
