"""The meters whose manuals we have, as their owners meet them in Home Assistant."""

from datetime import timedelta

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import issue_registry as ir
import pytest

from mbus_tools.simulator import Meter
from mbus_tools.simulator.families.ista import PulseAdapter, Sensonic
from mbus_tools.simulator.families.metra import Erw700, standard_example
from mbus_tools.simulator.families.sensycal import SensyCal
from mbus_tools.simulator.families.sharky import Sharky

from ..home import (
    DOMAIN,
    HOUR,
    add_bus,
    call,
    configure,
    device,
    entities,
    logged_warnings,
    open_settings,
    restart,
    state,
    wait,
)
from .families import composed

pytestmark = pytest.mark.usefixtures("start")

NUMBER = "12345678"
# Numbers of the SensyCal's output list.
ENERGY, COUNTER_3, POWER, ENTHALPY, BAUD_RATES, DEVICE_TYPE = 2, 6, 20, 28, 53, 74


def sensycal(variant="W", numbers=None):
    meter = SensyCal(NUMBER, variant)
    if numbers is not None:
        meter.output_list = list(numbers)
    return meter


def issues(hass):
    return {
        each.translation_key: each.translation_placeholders
        for (domain, _), each in ir.async_get(hass).issues.items()
        if domain == DOMAIN
    }


@pytest.mark.parametrize("variant", ["W", "S", "G", "T", "P", "IR"])
async def test_a_sensycal_that_sends_its_letter_is_recognised(home, port, variant):
    await add_bus(home, port, sensycal(variant, [DEVICE_TYPE]))
    assert device(home, NUMBER).model == f"SensyCal {variant}"


@pytest.mark.parametrize("number", [28, 31, 32, 36, 51, 55, 56, 76])
async def test_a_sensycal_with_a_record_of_its_own_is_asked(home, port, number):
    variant = "S" if number == 76 else "W"
    meter = sensycal(variant, [ENERGY, number])
    entry = await add_bus(home, port, meter)
    assert device(home, NUMBER).model == f"SensyCal {variant}"

    meter.output_list = [ENERGY]
    await wait(home, HOUR)
    await restart(home, entry)
    assert device(home, NUMBER).model == f"SensyCal {variant}"


@pytest.mark.parametrize(
    "make",
    [
        sensycal,
        composed("ABB 20 02", "04 03 01000000 4D FD0E 01 31"),
        composed("XYZ 01 04", "04 06 01000000 01 FD0C 57"),
    ],
)
async def test_no_command_goes_to_what_may_be_another_meter(home, port, make):
    meter = make()
    await add_bus(home, port, meter)
    await wait(home, 2 * HOUR)
    assert "SensyCal" not in device(home, NUMBER).model
    assert not meter.commands


async def test_counter_3_is_never_shown_as_counter_1(home, port):
    shown = []
    home.bus.async_listen("state_changed", lambda e: shown.append(e.data["new_state"]))
    meter = sensycal("W", [COUNTER_3, ENERGY, DEVICE_TYPE])
    await add_bus(home, port, meter)

    energy = state(home, NUMBER, "energy")
    assert float(energy.state) > float(state(home, NUMBER, "energy-counter_3").state)
    assert {each.state for each in shown if each.entity_id == energy.entity_id} == {
        energy.state
    }
    assert "energy-occurrence_2" not in entities(home, NUMBER)


@pytest.mark.parametrize("way", ["recognised", "chosen"])
async def test_a_sensycal_keeps_the_entities_that_it_had_unknown(
    home, port, caplog, way
):
    meter = sensycal("W", [ENERGY, COUNTER_3])
    entry = await add_bus(home, port, meter)
    before = {key: each.entity_id for key, each in entities(home, NUMBER).items()}

    if way == "chosen":
        await configure(home, NUMBER, profile="sensycal")
    else:
        meter.output_list.append(DEVICE_TYPE)
    for _ in range(2):
        await wait(home, 2 * HOUR)
        after = {key: each.entity_id for key, each in entities(home, NUMBER).items()}
        assert before.items() <= after.items()
        assert "energy-counter_3" not in after
        counter = state(home, NUMBER, "energy-occurrence_2")
        assert counter.name.endswith("Counter, no. 3")
        assert 0 < float(counter.state) < float(state(home, NUMBER, "energy").state)
        await restart(home, entry)
    assert not logged_warnings(caplog)


@pytest.mark.parametrize("variant", ["W", "S", "G", "T", "P", "IR"])
async def test_choosing_sensycal_asks_for_the_variant(home, port, variant):
    meter = sensycal(variant, [])
    entry = await add_bus(home, port, meter)
    await configure(home, NUMBER, profile="sensycal")

    (subentry,) = entry.subentries.values()
    assert subentry.data["profile"] == f"sensycal_{variant.lower()}"
    assert device(home, NUMBER).model == f"SensyCal {variant}"
    assert meter.output_list == []


async def test_a_wrong_variant_is_refused(home, port):
    await add_bus(home, port, sensycal("S"))
    form = await open_settings(home, NUMBER, profile="sensycal_g")
    assert form["errors"] == {"profile": "wrong_model"}
    assert "SensyCal S" in form["description_placeholders"]["model"]

    form = await open_settings(home, NUMBER, profile="sensycal_s")
    assert form["step_id"] == "settings"


async def test_an_owners_profile_may_build_on_a_variant(home, port, tmp_path):
    home.config.config_dir = str(tmp_path)
    (tmp_path / "mbus").mkdir()
    (tmp_path / "mbus/mine.yaml").write_text("mine: {extends: sensycal_s, model: Mine}")
    await add_bus(home, port, sensycal("S"))
    await configure(home, NUMBER, profile="mine")
    assert device(home, NUMBER).model == "Mine"


async def test_a_wrong_variant_that_was_stored_raises_an_issue(home, port):
    entry = await add_bus(home, port, sensycal("S"))
    (subentry,) = entry.subentries.values()
    data = dict(subentry.data, profile="sensycal_w")
    home.config_entries.async_update_subentry(entry, subentry, data=data)
    await wait(home, 60)
    assert issues(home)["wrong_model"]["model"] == "ABB SensyCal S"

    await configure(home, NUMBER, profile="sensycal")
    assert not issues(home)


async def test_a_meter_that_cannot_confirm_is_no_sensycal(home, port):
    meter = Meter(NUMBER, records=bytes.fromhex("0C06 34120000"))
    entry = await add_bus(home, port, meter)

    async def error():
        return (await open_settings(home, NUMBER, profile="sensycal"))["errors"]

    assert await error() == {"profile": "model_not_confirmed"}
    meter.silent = True
    assert await error() == {"profile": "model_not_checked"}
    await home.config_entries.async_unload(entry.entry_id)
    assert await error() == {"profile": "model_needs_bus"}


async def test_main_error_shows_whatever_the_list_holds(home, port):
    meter = sensycal("W", [DEVICE_TYPE])
    await add_bus(home, port, meter)
    meter.set_error(3)
    await wait(home, 600)
    assert state(home, NUMBER, "problem").attributes["faults"] == ["error_bit_2"]
    assert meter.output_list == [DEVICE_TYPE]


@pytest.mark.parametrize("profile", [None, "generic", "sensycal_w"])
async def test_reset_before_each_read_cannot_wipe_the_list(home, port, profile):
    meter = sensycal("W", [POWER, ENERGY])
    entry = await add_bus(home, port, meter)
    form = await open_settings(home, NUMBER, profile=profile or "automatic")
    assert "reset_first" not in form["data_schema"].schema

    # As it could be stored before.
    (subentry,) = entry.subentries.values()
    data = dict(subentry.data, profile=profile, settings={"reset_first": True})
    home.config_entries.async_update_subentry(entry, subentry, data=data)
    await wait(home, 2 * HOUR)
    assert meter.output_list == [POWER, ENERGY]


async def test_the_loggers_modes_and_the_extended_eeprom(home, port):
    meter = sensycal("W", [DEVICE_TYPE])
    await add_bus(home, port, meter)

    async def log(name, **fields):
        answer = await call(home, "read_log", NUMBER, response=True, log=name, **fields)
        return answer["entries"]

    for mode, code in (("single", 1), ("reset", 2), ("direct", 4)):
        assert await log("data_logger", first=0, last=0, mode=mode, confirm=True)
        assert meter.commands[-1].data.endswith(bytes([0xC0, code, 0xFD, 0x21]))
    with pytest.raises(ServiceValidationError, match="confirm"):
        await log("data_logger", mode="reset")
    (page,) = await log("eeprom", first=0, last=0, mode="extended")
    assert page["data"] == meter.extended_eeprom[:32].hex().upper()


async def test_a_p4_0s_clock_is_read_back(home, port):
    meter = PulseAdapter(NUMBER)
    meter.clock_offset = timedelta(hours=5)
    await add_bus(home, port, meter)
    await wait(home, HOUR)

    write, meter.write = meter.write, lambda data: None
    with pytest.raises(HomeAssistantError) as refusal:
        await call(home, "set_clock", NUMBER)
    assert refusal.value.translation_key == "clock_not_set"
    meter.write = write
    assert (await call(home, "set_clock", NUMBER, response=True))["verified"]


@pytest.mark.parametrize(
    ("action", "fields"),
    [("read_log", {"log": "error_log", "response": True}), ("set_clock", {})],
)
async def test_a_sharkys_software_version_shows(home, port, action, fields):
    meter = Sharky(NUMBER, subcode=0x30)
    entry = await add_bus(home, port, meter)
    assert not meter.commands

    await call(home, action, NUMBER, **fields)
    assert (device(home, NUMBER).sw_version, meter.subcode) == ("1", 0x30)
    await restart(home, entry)
    assert device(home, NUMBER).sw_version == "1"


@pytest.mark.parametrize(
    ("make", "lacking", "offered"),
    [
        (lambda: Sharky(NUMBER), 9600, "300, 2400"),
        (lambda: Sensonic(NUMBER), 4800, "300, 2400, 9600"),
        (lambda: PulseAdapter(NUMBER), 19200, "300, 2400, 9600"),
        (lambda: Erw700(NUMBER), 38400, "300, 600, 1200, 2400, 4800, 9600"),
        # Bits 0, 3 and 5 of the manual's table, beside the letter W.
        (composed("ABB 00 04", "01 FD1C 29 01 FD0C 57"), 1200, "300, 2400, 9600"),
    ],
)
async def test_a_baud_rate_that_the_model_lacks(home, port, make, lacking, offered):
    meter = make()
    await add_bus(home, port, meter)
    with pytest.raises(ServiceValidationError) as refusal:
        await call(home, "set_baud_rate", NUMBER, baud_rate=lacking)
    assert refusal.value.translation_placeholders["offered"] == offered
    assert not [each for each in meter.commands if 0xB8 <= each.ci <= 0xBF]


async def test_an_erw_700_is_no_water_meter(home, port):
    await add_bus(home, port, Erw700(NUMBER))
    assert device(home, NUMBER).name == f"Heat meter {NUMBER}"
    assert state(home, NUMBER, "volume").attributes["device_class"] == "volume"
    assert not issues(home)


@pytest.mark.parametrize(
    ("digits", "version"), [("1401", "1.14"), ("9900", "0.99"), ("1501", None)]
)
async def test_an_erw_700_warns_of_old_software(home, port, digits, version):
    meter = composed("BUR 01 05", f"04 03 01000000 0C FD0C {digits} 01 0A")()
    await add_bus(home, port, meter)
    assert issues(home).get("counters_misscaled", {}).get("version") == version


async def test_the_warning_goes_with_new_software(home, port):
    entry = await add_bus(home, port, standard_example())
    await restart(home, entry)
    assert issues(home)["counters_misscaled"]["version"] == "1.10"
    port.line.meters[:] = [Erw700(NUMBER)]
    await wait(home, HOUR)
    assert "counters_misscaled" not in issues(home)


async def test_a_sensonic_2_is_read_at_most_96_times_a_day(home, port):
    await add_bus(home, port, composed("RKE 69 04", "0C 06 34120000")())
    assert (await configure(home, NUMBER, interval=14))["errors"] == {
        "interval": "interval_too_short"
    }
    assert (await configure(home, NUMBER, interval=15))["type"] == "abort"
