"""Neither a crash nor a removal costs a meter its output list or its telegram."""

from contextlib import suppress
from datetime import date
from itertools import count
import json

import pytest

from custom_components.mbus.bus import BusError
from mbus_tools.simulator.families.ista import PulseAdapter, Sensonic
from mbus_tools.simulator.families.sensycal import SensyCal
from mbus_tools.simulator.families.sharky import Sharky
from mbus_tools.simulator.frames import SND_UD

from ..home import HOUR, add_bus, call, configure, device, restart, wait
from . import test_sensycal as sensycal, test_sharky as sharky

pytestmark = pytest.mark.usefixtures("start")

NUMBER = "12345678"


async def crash(meter, profile, name, fields, after):
    """Stop dead once so many commands are out. Return the notes as of the last one."""
    commands, saved = count(1), []

    def die(request, reply):
        is_command = request.function == SND_UD and not request.is_selection
        if is_command and next(commands) == after:
            saved.append(json.dumps(profile.notes))
            meter.silent = True
        return reply

    calls = {"read": profile.read, "history": profile.read_history}
    with suppress(BusError):
        async with sensycal.turn(meter, [die]) as session:
            await (calls | profile.logs | profile.operations)[name](session, **fields)
    meter.silent = False
    return json.loads(saved[0]) if saved else None


async def crashes(make_meter, make_profile, name, fields, **settings):
    """Yield each crash's meter, after one poll by a profile that has only the notes."""
    for after in count(1):
        meter = make_meter()
        notes = await crash(meter, make_profile(**settings), name, fields, after)
        if notes is None:
            assert after > 2
            return
        profile = make_profile()
        profile.notes = notes
        await sensycal.poll(meter, profile)
        yield meter


@pytest.mark.parametrize(
    ("name", "fields", "settings"),
    [
        ("read", {"full": True}, {"all_values": True}),
        ("preset_counter", {"counter": "energy", "value": 5}, {}),
        ("history", {}, {}),
    ],
)
async def test_sensycal(name, fields, settings):
    def make_meter():
        meter = SensyCal(sensycal.NUMBER)
        meter.output_list = [20, 2]
        return meter

    async for meter in crashes(
        make_meter, sensycal.make_profile, name, fields, **settings
    ):
        assert (meter.output_list, list(meter.transfer)) == ([20, 2], [])


@pytest.mark.parametrize(
    ("name", "fields", "settings"),
    [
        ("error_log", {}, {}),
        ("history", {}, {}),
        ("set_due_date", {"number": 1, "date": date(2026, 6, 1)}, {}),
        ("error_log", {}, {"sharky_telegram": "all"}),
        ("read", {"full": True}, {"sharky_telegram": "all"}),
    ],
)
async def test_sharky(name, fields, settings):
    def make_meter():
        return Sharky(sharky.NUMBER, subcode=0x30)

    async for meter in crashes(
        make_meter, sharky.make_profile, name, fields, **settings
    ):
        assert meter.subcode == 0x30


async def test_a_clearing_can_be_undone_after_a_restart_and_a_global_read_out():
    meter, profile = sensycal.make_meter("W", [20, 2]), sensycal.make_profile()
    async with sensycal.turn(meter) as session:
        await profile.operations["clear_output_list"](session)
    restarted = sensycal.make_profile(all_values=True)
    restarted.notes = json.loads(json.dumps(profile.notes))
    await sensycal.poll(meter, restarted)
    async with sensycal.turn(meter) as session:
        await restarted.operations["restore_output_list"](session)
    assert meter.output_list == [20, 2]


async def remove(home, entry, what):
    if what == "bus":
        await home.config_entries.async_remove(entry.entry_id)
    else:
        subentry_id = device(home, NUMBER).config_subentry_id
        home.config_entries.async_remove_subentry(entry, subentry_id)
    await wait(home, 60)


@pytest.mark.parametrize("what", ["meter", "bus"])
@pytest.mark.parametrize(
    ("kind", "options", "short"),
    [
        (Sensonic, {}, False),
        (Sensonic, {"long_short": True}, True),
        (PulseAdapter, {}, True),
    ],
)
async def test_an_ista_is_left_as_it_was_found(home, port, what, kind, options, short):
    meter = kind(NUMBER, **options)
    meter.short = short
    entry = await add_bus(home, port, meter)
    await wait(home, HOUR)
    assert meter.short
    await restart(home, entry)
    meter.short = not short
    await remove(home, entry, what)
    assert meter.short == short


@pytest.mark.parametrize("what", ["meter", "bus", "option"])
async def test_a_sharky_gets_its_telegram_back(home, port, what):
    meter = Sharky(NUMBER, subcode=0x40)
    entry = await add_bus(home, port, meter)
    await configure(home, NUMBER, sharky_telegram="all")
    await restart(home, entry)
    await call(home, "read_meter", NUMBER)
    assert meter.subcode == 0x00
    if what == "option":
        await configure(home, NUMBER, sharky_telegram="unchanged")
    else:
        await remove(home, entry, what)
    assert meter.subcode == 0x40


async def test_a_sharky_that_was_left_alone_gets_no_command(home, port):
    meter = Sharky(NUMBER, subcode=0x40)
    await remove(home, await add_bus(home, port, meter), "meter")
    assert not meter.commands


async def test_a_sensycal_gets_the_list_that_it_is_owed(home, port):
    meter = SensyCal(NUMBER)
    own, write = list(meter.output_list), meter.write
    entry = await add_bus(home, port, meter)
    meter.write = lambda data: data[0] == 0x8F or write(data)
    await configure(home, NUMBER, profile="sensycal_w", all_values=True)
    assert meter.output_list != own
    meter.write = write
    await remove(home, entry, "meter")
    assert meter.output_list == own


async def test_another_model_finds_the_meter_as_it_was(home, port):
    ista, heat = Sensonic(NUMBER), Sharky("87654321", subcode=0x40)
    await add_bus(home, port, ista, heat)
    await configure(home, heat.number, sharky_telegram="all")
    await wait(home, HOUR)
    assert (ista.short, heat.subcode) == (True, 0x00)

    for meter in (ista, heat):
        await configure(home, meter.number, profile="generic")
    await wait(home, HOUR)
    assert (ista.short, heat.subcode) == (False, 0x40)
