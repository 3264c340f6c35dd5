"""The SHARKY's logs and commands."""

from contextlib import suppress
from datetime import date
from itertools import count, pairwise

import pytest

from custom_components.mbus.bus import NoReplyError
from custom_components.mbus.models.errors import InvalidRequestError, OperationError
from mbus_tools.simulator import Meter
from mbus_tools.simulator.families.sharky import Sharky
from mbus_tools.simulator.families.sharky.telegrams import Coding

from .test_sharky import NUMBER, make_profile, read, sent, turn

pytestmark = pytest.mark.freeze_time("2026-03-10 09:30")

# 28 February 2026, with the fields in the order of the manual's table.
PERIOD = bytes.fromhex(
    "5C32 78563412 11010000 22020000 33330300 44040000 55050000 0000 0000 00 00"
    "0700 341200 0F06 4332 21430000 1E07 4432 6503 C802 0008 4532 9CFF 00 2D17 4632"
)
FEBRUARY = 0x1880 + 2 * 64


async def run(meter, name, faults=(), profile=None, **fields):
    profile = profile or make_profile()
    async with turn(meter, faults) as session:
        return await {**profile.logs, **profile.operations}[name](session, **fields)


async def history(meter):
    async with turn(meter) as session:
        return await make_profile().read_history(session)


def block_at(address, reply):
    return reply[19:24] == bytes([0x0F, 0x04, 0x01, *address.to_bytes(2, "little")])


async def test_error_log():
    meter = Sharky(NUMBER)
    meter.events = [
        bytes.fromhex(event)
        for event in (
            "8116 01 00",
            "8116 06 37",
            "9F1C E0 05",
            "9F1C 08 46",
            "FFFFFFFF",
        )
    ]
    entries = (await run(meter, "error_log"))["entries"]
    assert [(entry["time"], entry["events"]) for entry in entries] == [
        ("2012-12-31T06:00:00", ["error_bit_3", "time_counter_cleared"]),
        ("2012-12-31T05:00:00", ["leak_input_1", "leak_input_2", "protection_level"]),
        ("2012-06-01T23:00:00", ["supply_lost", "temperature_measurement"]),
        ("2012-06-01T00:00:00", ["checksum_error"]),
    ]
    assert sent(meter) == ["50 C0", "51 03 FD 1F 80 16 80", "50 80", "50 F0"]
    assert len(meter.data_requests) == 1 + 4 + 1 + 1


async def test_an_error_log_that_has_wrapped(freezer):
    meter = Sharky(NUMBER)
    for _ in range(200):
        freezer.tick(3600)
        meter.set_error("E-1")
        meter.set_error("E-1", active=False)
    entries = (await run(meter, "error_log"))["entries"]
    assert len(entries) == 127
    assert entries[0]["time"] == "2026-03-18T17:00:00"
    assert entries[-1]["time"] == "2026-03-13T11:00:00"


async def test_every_field_of_a_period():
    meter = Sharky(NUMBER)
    meter.patches[FEBRUARY] = PERIOD
    meter.codings["energy"] = Coding(4, "FB0D", 1.163)
    meter.codings["tariff_2"] = Coding(4, "FD32", 1, tariff=2)
    meter.codings["pulse_2"] = Coding(4, "FD3A", 1, subunit=2)
    meter.set_error("E-7")
    assert (await run(meter, "periodic_memory", last=1))["entries"] == [
        {
            "date": "2026-02-28",
            "energy": {"value": 12345.678, "unit": "Gcal"},
            "tariff_1": {"value": 111, "unit": "kWh"},
            "tariff_2": {"value": 222, "unit": "h"},
            "volume": {"value": 33.333, "unit": "m³"},
            "pulse_input_1": {"value": 0.444, "unit": "m³"},
            "pulse_input_2": {"value": 555, "unit": None},
            "error_hours": {"value": 7, "unit": "h"},
            "operating_days": {"value": 365, "unit": "d"},
            "maximum_flow": {
                "value": 1.234,
                "unit": "m³/h",
                "time": "2026-02-03T06:15:00",
            },
            "maximum_power": {
                "value": 4321,
                "unit": "W",
                "time": "2026-02-04T07:30:00",
            },
            "flow_temperature": {
                "value": 71.2,
                "unit": "°C",
                "time": "2026-02-05T08:00:00",
            },
            "return_temperature": {
                "value": -10,
                "unit": "°C",
                "time": "2026-02-06T23:45:00",
            },
        }
    ]
    assert sent(meter) == ["50 00", "50 C0", "51 03 FD 1F 80 18 80", "50 80", "50 F0"]


async def test_a_range_of_periods():
    entries = (await run(Sharky(NUMBER), "periodic_memory", first=23))["entries"]
    assert [entry["date"] for entry in entries] == ["2024-04-30", "2024-03-31"]


async def test_history_leads_up_to_the_live_counters():
    meter = Sharky(NUMBER, subcode=0x00)
    totals = await history(meter)
    readings, _ = await read(meter)
    assert len(totals) == 6 * 24
    for key in {total.key for total in totals}:
        past = {total.at: total.value for total in totals if total.key == key}
        assert all(a < b for a, b in pairwise([*past.values(), readings[key].value]))
    assert (
        "energy",
        date(2025, 12, 31),
        readings["energy-storage_1"].value,
        "kWh",
    ) in totals


async def test_history_leaves_out_what_cannot_be_trusted(freezer):
    freezer.move_to("2023-10-05")
    meter = Sharky(NUMBER)
    july = 0x1880 + 19 * 64
    meter.patches = {
        july + 2: b"\xbd\xeb\xdd\xdd",
        july + 26: b"\x01",
        july + 31: b"\x01",
    }
    totals = await history(meter)
    assert {total.at.month for total in totals} == {7, 8, 9}
    assert {total.key for total in totals if total.at.month == 7} == {
        "energy-tariff_2",
        "volume",
        "volume-subunit_1",
    }


@pytest.mark.parametrize(
    "subcode", [0x00, 0x10, 0x20, 0x30, 0x40, 0x50, 0x80, 0xD0, 0xF0]
)
async def test_the_meter_is_put_back_on_its_telegram(subcode):
    meter = Sharky(NUMBER, subcode=subcode)
    await run(meter, "periodic_memory")
    assert meter.subcode == subcode
    assert len(meter.data_requests) <= 2 + 12 + 1 + 3


async def test_a_chosen_telegram_needs_no_finding():
    meter = Sharky(NUMBER)
    await run(meter, "error_log", profile=make_profile(sharky_telegram="user_data"))
    # Once, it is also asked where it was found and for its version.
    assert (meter.subcode, len(meter.data_requests)) == (0x10, 4 + 2)


async def test_a_telegram_that_no_subcode_gives_ends_as_the_standard():
    class Custom(Sharky):
        def telegrams(self):
            return super().telegrams() if self.commands else [b"\x0a\x5a\x13\x06"]

    meter = Custom(NUMBER)
    await run(meter, "error_log")
    assert meter.subcode == 0xF0


async def test_a_pointer_that_ran_on_is_set_again():
    meter = Sharky(NUMBER)
    expected = await run(meter, "periodic_memory")
    skips = count()

    def skip_a_block(_request, reply):
        if block_at(0x1900, reply) and not next(skips):
            meter.pointer += 0x80
        return reply

    assert await run(meter, "periodic_memory", [skip_a_block]) == expected
    assert sent(meter).count("51 03 FD 1F 80 19 80") == 1


async def test_a_pointer_that_stays_wrong_gives_no_entries():
    meter = Sharky(NUMBER, subcode=0x30)

    def stuck(_request, reply):
        meter.pointer = 0x1680
        return reply

    with pytest.raises(OperationError) as caught:
        await run(meter, "error_log", [stuck])
    assert caught.value.placeholders == {"address": "1700"}
    assert meter.subcode == 0x30


@pytest.mark.parametrize("settings", [{}, {"sharky_telegram": "multi_tariff_billing"}])
@pytest.mark.parametrize("after", range(9))
async def test_lost_replies_do_not_cost_the_meter_its_telegram(settings, after):
    meter = Sharky(NUMBER, subcode=0x40)
    replies = count(-3)  # A selection, a reset and a selection open the turn.

    def outage(_request, reply):
        return b"" if after <= next(replies) < after + 3 else reply

    with suppress(NoReplyError):
        await run(meter, "error_log", [outage], make_profile(**settings))
    assert meter.subcode == 0x40


async def test_the_next_poll_mends_what_a_dead_line_left():
    meter, profile = Sharky(NUMBER, subcode=0x40), make_profile()

    def cut(_request, reply):
        meter.silent |= block_at(0x1900, reply)
        return reply

    with pytest.raises(NoReplyError):
        await run(meter, "periodic_memory", [cut], profile)
    meter.silent = False
    assert meter.subcode == 0xC0
    async with turn(meter) as session:
        read_out = await profile.read(session, full=True)
    assert meter.subcode == 0x40
    assert "energy-storage_5" in profile.readings(read_out.telegrams)


async def test_a_meter_found_on_its_memory_telegram_gets_the_standard():
    meter = Sharky(NUMBER, subcode=0xC0)
    assert "energy" in (await read(meter))[0]
    assert sent(meter) == ["50 F0"]


@pytest.mark.parametrize(
    ("number", "day", "command"),
    [
        (1, date(2012, 6, 1), "51 42 EC 7E 81 16"),
        (2, date(2012, 12, 31), "51 C2 01 EC 7E 9F 1C"),
    ],
)
async def test_set_due_date(freezer, number, day, command):
    freezer.move_to("2012-03-01")
    meter = Sharky(NUMBER)
    assert await run(meter, "set_due_date", number=number, date=day) == {
        "verified": True
    }
    assert sent(meter) == [command, "50 80", "50 F0"]
    assert meter.due_dates[2 * number - 1] == day


async def test_a_due_date_that_is_not_taken():
    with pytest.raises(OperationError) as caught:
        await run(Sharky(NUMBER), "set_due_date", number=1, date=date(2025, 5, 1))
    assert caught.value.placeholders == {"date": "2026-05-01"}


@pytest.mark.parametrize(
    ("name", "command", "key"),
    [
        ("clear_operating_days", "51 0A 27 00 00", "operating_time"),
        ("clear_error_hours", "51 0A A6 18 00 00", "operating_time-in_error"),
    ],
)
async def test_clear(name, command, key):
    meter = Sharky(NUMBER, subcode=0x50)
    meter.locked = True
    with pytest.raises(OperationError, match="counter_locked"):
        await run(meter, name)
    meter.locked = False
    assert await run(meter, name) == {"verified": True}
    assert sent(meter) == [command, command]
    assert (await read(meter))[0][key].value == 0


async def test_a_register_that_no_telegram_has_is_not_verified():
    meter = Meter(NUMBER, records=b"\x0a\x5a\x13\x06")
    assert await run(meter, "clear_error_hours") == {"verified": False}


@pytest.mark.parametrize(
    ("name", "fields"),
    [
        ("error_log", {"first": 0}),
        ("error_log", {"last": 128}),
        ("periodic_memory", {"first": 3, "last": 2}),
        ("set_due_date", {"number": 3, "date": date(2027, 1, 1)}),
        ("set_due_date", {"number": 1, "date": date(2081, 1, 1)}),
    ],
)
async def test_a_bad_request_sends_nothing(name, fields):
    meter = Sharky(NUMBER)
    with pytest.raises(InvalidRequestError):
        await run(meter, name, **fields)
    assert not meter.commands and not meter.data_requests
