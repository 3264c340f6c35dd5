"""The actions: who may call them, what they send, and what comes of it."""

from contextlib import contextmanager
from datetime import date, timedelta
import json
from pathlib import Path
import re

from homeassistant.core import Context
from homeassistant.exceptions import (
    HomeAssistantError,
    ServiceValidationError,
    Unauthorized,
)
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.script import Script
from homeassistant.helpers.service import async_get_all_descriptions
from homeassistant.util import dt as dt_util
from homeassistant.util.yaml import parse_yaml
import probatio
import pytest

from custom_components.mbus.models import LIBRARY, PROFILES
from mbus_tools.simulator import ACK, Meter
from mbus_tools.simulator.families.generic import HeatMeter, WaterMeter
from mbus_tools.simulator.families.ista import Sensonic
from mbus_tools.simulator.families.sensycal import SensyCal
from mbus_tools.simulator.families.sharky import Sharky

from .home import (
    DOMAIN,
    add_bus,
    call,
    configure,
    device,
    entities,
    restart,
    state,
    wait,
)

ROOT = Path(__file__).parents[1]
PLAIN, SHARKY, SENSYCAL = "10000001", "20000002", "30000003"

EXAMPLES = [
    cv.ensure_list(parse_yaml(block))
    for block in re.findall(
        r"```yaml\n(.*?)```", (ROOT / "docs/actions.md").read_text(), re.DOTALL
    )
]
STEPS = {
    step["action"].removeprefix("mbus."): step for steps in EXAMPLES for step in steps
}
NUMBERS = {"MY_METER": PLAIN, "MY_SHARKY": SHARKY, "MY_SENSYCAL": SENSYCAL}
TESTED_ELSEWHERE = ("mbus.get_readings", "mbus.import_history", "mbus.set_interval")
DESTRUCTIVE = {
    "application_reset",
    "clear_error_hours",
    "clear_operating_days",
    "clear_output_list",
    "preset_counter",
    "save_output_list",
    "send_command",
    "set_output_list",
}


@pytest.fixture
async def meters(home, port):
    """Three kinds of meter on one bus, with nothing in their logs."""
    meters = {
        PLAIN: HeatMeter(PLAIN, primary=1),
        SHARKY: Sharky(SHARKY, primary=2),
        SENSYCAL: SensyCal(SENSYCAL, primary=3),
    }
    await add_bus(home, port, *meters.values())
    await configure(home, SENSYCAL, profile="sensycal_w")
    for meter in meters.values():
        meter.log.clear()
    return meters


@contextmanager
def fails(key, kind=HomeAssistantError):
    """Expect exactly this kind of error, with a text that has no gaps."""
    with pytest.raises(HomeAssistantError) as caught:
        yield
    assert (caught.type, caught.value.translation_key) == (kind, key)
    assert " " in str(caught.value) and "{" not in str(caught.value)


def refused(key):
    return fails(key, ServiceValidationError)


def sent(meter):
    return [bytes([got.ci, *got.data]).hex(" ").upper() for got in meter.commands]


def example(action):
    """Return the meter and the other fields of an action's example."""
    fields = dict(STEPS[action]["data"])
    return NUMBERS[fields.pop("device_id")], fields


@pytest.mark.parametrize(
    "steps",
    [steps for steps in EXAMPLES if steps[0]["action"] not in TESTED_ELSEWHERE],
    ids=lambda steps: steps[0]["action"],
)
async def test_the_manuals_examples(home, meters, steps):
    number = NUMBERS[steps[0]["data"]["device_id"]]
    target = {"device_id": device(home, number).id}
    sequence = cv.SCRIPT_SCHEMA(
        [{**step, "data": step["data"] | target} for step in steps]
    )
    await Script(home, sequence, "example", DOMAIN).async_run(context=Context())
    assert meters[number].data_requests
    others = [meter for key, meter in meters.items() if key != number]
    assert not any(meter.commands or meter.data_requests for meter in others)


@pytest.mark.usefixtures("meters")
async def test_every_action_is_described(home):
    services = home.services.async_services_for_domain(DOMAIN)
    described = (await async_get_all_descriptions(home))[DOMAIN]
    folder = ROOT / "custom_components/mbus"
    icons = json.loads((folder / "icons.json").read_text())["services"]
    assert services.keys() == STEPS.keys() == icons.keys()
    for path in (folder / "translations").glob("*.json"):
        texts = json.loads(path.read_text())
        for name, service in services.items():
            fields = described[name]["fields"]
            target = cv.ENTITY_SERVICE_FIELDS if "target" in described[name] else ()
            assert {*fields, *map(str, target)} == set(map(str, service.schema.schema))
            assert fields.keys() == texts["services"][name].get("fields", {}).keys()
            for field in fields.values():
                select = field["selector"].get("select", {})
                if key := select.get("translation_key"):
                    assert set(select["options"]) == set(
                        texts["selector"][key]["options"]
                    )

    def options(name, field):
        return set(described[name]["fields"][field]["selector"]["select"]["options"])

    profiles = [profile(None) for profile in PROFILES.values()]
    assert options("read_log", "log") == {log for each in profiles for log in each.logs}
    assert options("read_log", "field") == set(LIBRARY.choices("field"))
    assert options("set_output_list", "values") == set(LIBRARY.choices("values"))
    assert options("preset_counter", "counter") == set(LIBRARY.choices("counter"))
    assert {name for each in profiles for name in each.operations} <= services.keys()


async def test_only_administrators_write(home, meters):
    await home.auth.async_create_user("Owner")
    user = await home.auth.async_create_user("Tenant", group_ids=["system-users"])
    context = Context(user_id=user.id)
    for action in STEPS.keys() - {"read_meter", "read_log", "get_readings"}:
        number, fields = example(action)
        with pytest.raises(Unauthorized):
            await call(home, action, number, context=context, **fields)
    reset = {"log": "data_logger", "mode": "reset", "confirm": True}
    with pytest.raises(Unauthorized):
        await call(home, "read_log", SENSYCAL, response=True, context=context, **reset)
    assert not any(meter.log for meter in meters.values())
    answer = await call(home, "read_meter", PLAIN, response=True, context=context)
    assert answer["id"] == PLAIN


async def test_who_may_only_look_spends_no_battery(home, meters, hass_read_only_user):
    for user_id in (hass_read_only_user.id, "nobody"):
        context = Context(user_id=user_id)
        for action in STEPS.keys() - {"get_readings"}:
            number, fields = example(action)
            with pytest.raises(Unauthorized):
                await call(
                    home, action, number, response=True, context=context, **fields
                )
    assert not any(meter.log for meter in meters.values())


@pytest.mark.parametrize("vife", ["12", "13", "14", "15", "16", "19", "96 3A"])
async def test_no_response_carries_a_password_or_key(home, port, vife):
    records = bytes.fromhex(f"0C06 05000000 0C FD {vife} 78563412")
    await add_bus(home, port, Meter("11111111", records=records))

    read = await call(home, "read_meter", "11111111", response=True)
    sent = await call(
        home, "send_command", "11111111", response=True, ci=0x51, confirm=True
    )

    for answer in (read, sent["telegrams"][0]):
        assert [record["value"] for record in answer["records"]] == [5]


async def test_what_destroys_needs_confirmation(home, meters):
    assert {name for name in STEPS if "confirm" in STEPS[name]["data"]} == DESTRUCTIVE
    for action in DESTRUCTIVE:
        number, fields = example(action)
        del fields["confirm"]
        for confirm in ({}, {"confirm": False}):
            with refused("confirmation_needed"):
                await call(home, action, number, **fields, **confirm)
    assert not any(meter.log for meter in meters.values())


async def test_a_models_commands_go_to_no_other_meter(home, meters):
    for action in (
        "set_due_date",
        "clear_error_hours",
        "preset_counter",
        "save_output_list",
    ):
        with refused("not_supported"):
            await call(home, action, PLAIN, **example(action)[1])
    assert not meters[PLAIN].log


async def test_bad_fields_send_nothing(home, meters):
    for action, fields in (
        ("set_primary_address", {"address": 251}),
        ("set_primary_address", {"address": 5.5}),
        ("set_primary_address", {"address": True}),
        ("set_identification_number", {"number": "1234567F"}),
        ("set_identification_number", {"number": 4711}),
        ("set_baud_rate", {"baud_rate": 19400}),
        ("application_reset", {"subcode": "C0"}),
        ("application_reset", {"subcode": 256}),
        ("send_command", {"data": 1020}),
        ("send_command", {"data": "0A 2"}),
        ("send_command", {"data": "00" * 253}),
        ("set_due_date", {"number": 3}),
        ("preset_counter", {"value": True}),
        ("preset_counter", {"value": "1,5"}),
        ("set_output_list", {"values": []}),
        ("extend_output_list", {"values": ["gold"]}),
    ):
        number, good = example(action)
        with pytest.raises(probatio.Invalid):
            await call(home, action, number, **good | fields)
    assert not any(meter.log for meter in meters.values())


@pytest.mark.parametrize(
    ("action", "fields", "command"),
    [
        ("set_primary_address", {"address": 5.0}, "51 01 7A 05"),
        ("set_identification_number", {"number": 12345678}, "51 0C 79 78 56 34 12"),
        ("set_baud_rate", {"baud_rate": "300"}, "B8"),
        ("set_due_date", {"number": "2", "date": "2026-12-31"}, "51 C2 01 EC 7E 5F 3C"),
        ("clear_operating_days", {"confirm": True}, "51 0A 27 00 00"),
        ("clear_error_hours", {"confirm": True}, "51 0A A6 18 00 00"),
        ("application_reset", {"subcode": "0xC0", "confirm": True}, "50 C0"),
        ("application_reset", {"confirm": True}, "50"),
    ],
)
async def test_the_bytes_that_a_sharky_gets(home, meters, action, fields, command):
    await call(home, action, SHARKY, **fields)
    first, *others = sent(meters[SHARKY])
    assert first == command
    assert all(other.startswith("50 ") for other in others)


@pytest.mark.usefixtures("all_enabled")
async def test_entities_show_the_effect(home, meters):
    assert state(home, SHARKY, "operating_time-in_error").state == "7"
    await call(home, "clear_error_hours", SHARKY, confirm=True)
    assert state(home, SHARKY, "operating_time-in_error").state == "0"


async def test_a_meter_that_refuses_or_is_silent(home, meters):
    meters[SHARKY].locked = True
    with fails("counter_locked"):
        await call(home, "clear_error_hours", SHARKY, confirm=True)
    meters[SHARKY].silent = True
    with fails("no_reply"):
        await call(home, "set_due_date", SHARKY, number=1, date=date(2027, 1, 1))


async def test_a_past_due_date_is_refused(home, meters):
    today = dt_util.now().date()
    with refused("due_date_past"):
        await call(home, "set_due_date", SHARKY, number=1, date=today - timedelta(1))
    assert not meters[SHARKY].log
    await call(home, "set_due_date", SHARKY, number=1, date=today + timedelta(1))
    assert meters[SHARKY].due_dates[1] == today + timedelta(1)


async def test_the_loggers_reset_mode_needs_confirmation(home, meters):
    fields = {"log": "data_logger", "last": 511, "mode": "reset", "response": True}
    with refused("confirmation_needed"):
        await call(home, "read_log", SENSYCAL, **fields)
    assert not meters[SENSYCAL].log
    assert (await call(home, "read_log", SENSYCAL, confirm=True, **fields))["entries"]


async def test_read_log(home, meters):
    answer = await call(
        home, "read_log", SHARKY, response=True, log="error_log", last=1
    )
    assert answer["entries"] == [
        {"time": "2024-11-17T03:00:00", "events": ["supply_lost"], "raw": "113B0203"}
    ]
    assert meters[SHARKY].subcode == 0xF0
    answer = await call(
        home, "read_log", SENSYCAL, response=True, log="data_field", field="device_type"
    )
    assert answer["entries"][0] == {"name": "device_type", "value": "W"}


async def test_logs_that_cannot_be_read(home, meters):
    for key, number, fields in (
        ("no_logs", PLAIN, {"log": "error_log"}),
        ("unknown_log", SHARKY, {"log": "eeprom"}),
        ("field_not_offered", SHARKY, {"log": "error_log", "field": "values"}),
        ("invalid_entry_range", SHARKY, {"log": "periodic_memory", "last": 25}),
    ):
        with refused(key):
            await call(home, "read_log", number, response=True, **fields)
        assert not meters[number].commands


@pytest.mark.parametrize("number", [PLAIN, SHARKY, SENSYCAL])
async def test_the_clock_is_set_to_local_time(home, meters, freezer, number):
    freezer.move_to("2026-07-01 06:30:05+00:00")
    assert await call(home, "set_clock", number, response=True) == {"verified": True}
    assert sent(meters[number])[0] == "51 04 6D 1E 08 41 37"
    assert abs(meters[number].clock_offset - timedelta(hours=2)) < timedelta(minutes=1)


async def test_a_clock_that_is_locked_or_unseen(home, port):
    locked, unseen = WaterMeter(PLAIN), Meter(SHARKY, records=b"\x0a\x5a\x13\x06")
    locked.write = lambda _data: None
    await add_bus(home, port, locked, unseen)
    with fails("clock_not_set"):
        await call(home, "set_clock", PLAIN)
    assert await call(home, "set_clock", SHARKY, response=True) == {"verified": False}


async def test_commands_count_against_the_allowance(home, port):
    meter = Sensonic(PLAIN)
    await add_bus(home, port, meter)
    meter.log.clear()
    with fails("allowance_spent"):
        for _ in range(123):
            await call(home, "send_command", PLAIN, ci=0x50, data="50", confirm=True)
    assert 0 < len(meter.data_requests) <= 122


async def test_application_reset_returns_the_new_telegram(home, meters):
    answer = await call(
        home, "application_reset", SHARKY, response=True, subcode=0xD0, confirm=True
    )
    (telegram,) = answer["telegrams"]
    assert [record["quantity"] for record in telegram["records"]] == [
        "energy",
        "date_time",
    ]


async def test_send_command(home, meters):
    async def send(**fields):
        answer = await call(
            home, "send_command", PLAIN, response=True, confirm=True, **fields
        )
        return answer["telegrams"]

    meter = meters[PLAIN]
    assert await send(ci="0x51", data="$0F $01", read_reply=False) == []
    assert (sent(meter), meter.data_requests) == (["51 0F 01"], [])

    meter.command = lambda _ci, _data: meter.frame(b"\x0a\x5a\x13\x06")
    (telegram,) = await send(ci=0xB1)
    assert (telegram["records"][0]["value"], meter.data_requests) == (61.3, [])

    meter.command, meter.respond = lambda _ci, _data: ACK, lambda: None
    with fails("sent_but_not_read"):
        await send(ci=0x51)


async def test_send_command_leaves_addressing_to_its_actions(home, meters):
    for ci, data in (
        (0x52, "FF" * 8),
        (0xBD, ""),
        (0x51, "01 7A 02"),
        (0x51, "0C 79 00"),
    ):
        with refused("use_addressing_action"):
            await call(home, "send_command", PLAIN, ci=ci, data=data, confirm=True)
    assert not meters[PLAIN].log


async def test_an_extended_output_list_brings_its_entity(home, meters):
    await call(home, "set_output_list", SENSYCAL, values="energy", confirm=True)
    before = entities(home, SENSYCAL).keys()
    await call(home, "extend_output_list", SENSYCAL, values=["density"])
    await wait(home)
    assert meters[SENSYCAL].output_list == [2, 30]
    assert len(entities(home, SENSYCAL).keys() - before) == 1


async def test_a_log_cut_short_is_mended_after_a_restart(home, port):
    meter = Sharky(SHARKY, subcode=0x40)
    entry = await add_bus(home, port, meter)

    def cut(_request, reply):
        meter.silent |= meter.pointer == 0x1700
        return reply

    port.line.faults.append(cut)
    with fails("no_reply"):
        await call(home, "read_log", SHARKY, response=True, log="error_log")
    port.line.faults.clear()
    meter.silent = False
    await restart(home, entry)
    await call(home, "read_meter", SHARKY)
    assert meter.subcode == 0x40
