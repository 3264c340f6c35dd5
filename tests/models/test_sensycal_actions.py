"""The SensyCal's logs, history and commands."""

from collections import deque
from datetime import datetime, timedelta
from itertools import pairwise
import struct

import pytest

from custom_components.mbus.bus import BadReplyError, BusError
from custom_components.mbus.models.errors import InvalidRequestError, OperationError
from custom_components.mbus.models.library.sensycal.commands import set_identification
from custom_components.mbus.models.library.sensycal.outputs import OUTPUTS
from custom_components.mbus.models.library.sensycal.preset import COUNTERS
from custom_components.mbus.protocol import DecodeError
from mbus_tools.simulator import Meter
from mbus_tools.simulator.families.sensycal.memories import Event
from mbus_tools.simulator.families.sensycal.values import OFFERED

from .test_sensycal import (
    LIST_REQUEST,
    NUMBER,
    make_meter,
    make_profile,
    outage,
    poll,
    read,
    sent,
    turn,
)

pytestmark = pytest.mark.freeze_time("2026-03-10 09:30")

TYPE_REQUEST = "88 0F FF FF 80 00"
NEW_YEAR = datetime.fromisoformat("2026-01-01")
TIME = "046D 1E09 4A33"  # 10 March 2026, 09:30
LENGTHS = "01FD2701 01710F"  # A period of one day, and integration over 15 minutes.


async def run(meter, name, faults=(), profile=None, **fields):
    profile = profile or make_profile(meter.values.variant)
    async with turn(meter, faults) as session:
        return await {**profile.logs, **profile.operations}[name](session, **fields)


async def entries(meter, name, **fields):
    return (await run(meter, name, **fields))["entries"]


async def history(meter, **settings):
    async with turn(meter) as session:
        return await make_profile(meter.values.variant, **settings).read_history(
            session
        )


def answer(meter, command, *telegrams):
    """Make the commands that start with these bytes bring these telegrams."""
    write = meter.write

    def replaced(data):
        if data.startswith(bytes.fromhex(command)):
            meter.transfer = deque(map(bytes.fromhex, telegrams))
        else:
            write(data)

    meter.write = replaced


async def test_error_log():
    meter = make_meter()
    meter.errors = [
        Event(number, NEW_YEAR, NEW_YEAR + timedelta(minutes=number))
        for number in range(1, 26)
    ]
    meter.set_error(11)
    log = await entries(meter, "error_log")
    assert [entry["text"] for entry in log[:25]] == [*meter.error_texts, None]
    assert log[0] == {
        "number": 1,
        "start": "2026-01-01T00:00",
        "end": "2026-01-01T00:01",
        "text": "Error text 1",
    }
    assert (log[25]["start"], log[25]["end"]) == ("2026-03-10T09:30", None)
    assert sent(meter) == ["88 01 7F", "88 01 FF 01", "88 01 FF 02", "88 01 FF 03"]
    assert await entries(meter, "error_log", first=2, last=3) == log[1:3]


@pytest.mark.parametrize(
    ("block", "number", "string", "text", "unassigned"),
    [
        (1, 2, b"\x03Tw  Tk  Qv\0\0", "Tk", []),
        (1, 2, b"\x03Tw, Tk, Qv", None, ["Tw, Tk, Qv"]),
        (1, 2, b"\x00", None, []),
        (1, 2, b"\x0cTw  Tk  Qv  ", None, ["Tw  Tk  Qv  "]),
        (2, 12, b"\x0bABCDEFGHIJK", "C", []),
    ],
)
async def test_layouts_of_error_texts(block, number, string, text, unassigned):
    meter = make_meter()
    meter.errors = [Event(number, NEW_YEAR)]
    answer(meter, f"8801FF0{block}", "0F" + string.hex())
    log = await run(meter, "error_log")
    assert (log["entries"][0]["text"], log["unassigned_texts"]) == (text, unassigned)


async def test_power_down_list_without_its_empty_places():
    meter = make_meter()
    meter.power_downs = [
        Event(300, NEW_YEAR, NEW_YEAR + timedelta(hours=2)),
        Event(0, None),
    ]
    assert await entries(meter, "power_down_list") == [
        {"number": 300, "start": "2026-01-01T00:00", "end": "2026-01-01T02:00"}
    ]
    assert sent(meter) == ["C8 01 7F"]


@pytest.mark.parametrize("number", ["027F07", "027F0700", "017F07"])
@pytest.mark.parametrize("count", [1, 2, 14])
async def test_the_widths_of_a_power_downs_number(number, count):
    """The manual gives it DIF 02, but the room of one byte."""
    meter = make_meter()
    cuts = f"046D 0A00 4131 {number} 046D 0002 4131" * count
    answer(meter, "C8017F", cuts + "1F", cuts + "0F")
    cut = {"number": 7, "start": "2026-01-01T00:10", "end": "2026-01-01T02:00"}
    assert await entries(meter, "power_down_list") == [cut] * 2 * count


async def test_a_power_down_list_that_is_cut_short():
    meter = make_meter()
    answer(meter, "C8017F", "046D 0A00 4131 027F07 046D 00 1F", "0F")
    with pytest.raises(DecodeError):
        await run(meter, "power_down_list")
    assert not meter.transfer


async def test_only_errors_that_have_ended_are_acknowledged():
    meter = make_meter()
    meter.set_error(1)
    meter.set_error(4)
    meter.set_error(1, active=False)
    assert await run(meter, "acknowledge_errors") == {"main_error": 8}
    assert sent(meter)[0] == "88 01 FF 05"


async def test_a_logger_period():
    meter = make_meter()
    dib = "85CF4F"  # Period 510.
    answer(
        meter,
        "88CF4FFD20",
        f"{LENGTHS} 84CF4F6D 0000 4131 {dib}06 0000FA43 1F",
        f"{LENGTHS} 94CF4F6D 0F06 4131 95CF4F2E 00009742 {dib}FF02 00000040 0F",
    )
    assert await run(meter, "data_logger", first=510, last=510) == {
        "log_period": {"value": 1, "unit": "d"},
        "integration_period": {"value": 15, "unit": "min"},
        "entries": [
            {
                "period": 510,
                "time": "2026-01-01T00:00",
                "values": [
                    {
                        "quantity": "energy",
                        "value": 500,
                        "unit": "kWh",
                        "function": "instantaneous",
                    },
                    {
                        "quantity": "power",
                        "value": 75500,
                        "unit": "W",
                        "function": "maximum",
                        "time": "2026-01-01T06:15",
                    },
                    {
                        "quantity": "mass",
                        "value": 2000,
                        "unit": "lb",
                        "function": "instantaneous",
                    },
                ],
            }
        ],
    }


@pytest.mark.parametrize(
    ("lengths", "units"),
    [("027101 00 02710F00", ["min", "min"]), ("017F01 017F0F", [None, None])],
)
async def test_the_loggers_lengths_go_by_their_places(lengths, units):
    meter = make_meter()
    answer(meter, "C8CF4FFD20", f"{lengths} 446D 0000 4131 4506 0000FA43 0F")
    log = await run(meter, "data_logger")
    assert [log["log_period"], log["integration_period"]] == [
        {"value": 1, "unit": units[0]},
        {"value": 15, "unit": units[1]},
    ]
    assert [entry["period"] for entry in log["entries"]] == [1]


@pytest.mark.parametrize(
    ("fields", "periods", "command"),
    [
        ({}, range(16), "C8 CF 4F FD 20 88 C0 40 FD 21"),
        ({"first": 14}, [14, 15], "C8 CF 4F FD 20 88 C0 40 FD 21"),
        ({"first": 1, "last": 2}, [1, 2], "C8 C0 40 FD 20 88 C1 40 FD 21"),
        ({"last": 511}, [15], "88 C0 40 FD 20 C8 CF 4F FD 21"),
        ({"mode": "single"}, range(16), "C8 CF 4F FD 20 88 C0 C0 01 FD 21"),
        ({"mode": "reset"}, range(16), "C8 CF 4F FD 20 88 C0 C0 02 FD 21"),
        ({"last": 511, "mode": "direct"}, [15], "88 C0 40 FD 20 C8 CF CF 04 FD 21"),
    ],
)
async def test_logger_ranges(fields, periods, command):
    meter = make_meter()
    log = await entries(meter, "data_logger", **fields)
    assert [entry["period"] for entry in log] == list(periods)
    assert sent(meter) == [TYPE_REQUEST, command]
    # A request within half a second would have gone unanswered, and been repeated.
    assert len(meter.data_requests) == 1 + (len(log) if "last" in fields else 16)


@pytest.mark.parametrize(
    ("variant", "keys"),
    [
        ("W", {"energy", "volume"}),
        ("S", {"energy", "mass", "energy-storage_3", "mass-storage_3"}),
        ("G", {"volume"}),
        ("T", {"mass", "mass-subunit_1"}),
        ("P", {"energy", "volume-counter_2"}),
    ],
)
async def test_history_leads_up_to_the_live_counters(variant, keys):
    meter = make_meter(variant)
    totals, live = await history(meter), await read(meter, all_values=True)
    assert {total.key for total in totals} == keys
    for key in keys:
        own = [total for total in totals if total.key == key]
        assert [total.at.isoformat() for total in (own[0], own[-1])] == [
            "2024-12-01T00:00:00",
            "2026-03-01T00:00:00",
        ]
        assert {total.unit for total in own} == {live[key].unit}
        steps = [
            b - a
            for a, b in pairwise([*(total.value for total in own), live[key].value])
        ]
        assert 0 < steps[-1] < steps[-2]


async def test_history_needs_a_scale_and_a_logger():
    meter = make_meter()
    meter.values.units["energy"] = "kBTU"
    assert {total.key for total in await history(meter)} == {"volume"}
    assert {total.unit for total in await history(meter, btu_energy_unit="kbtu")} == {
        "kWh",
        "m³",
    }
    assert await history(make_meter(mvv=True)) == []


async def test_history_skips_empty_periods_and_values_that_fall():
    meter = make_meter()
    answer(
        meter,
        "C8CF4FFD20",
        f"{LENGTHS} 84C1406D 0000 4132 85C14006 00002041 85C14016 0000803F 1F",
        f"{LENGTHS} 84C2406D 0000 0000 85C24006 00000000 85C24016 00000000 1F",
        f"{LENGTHS} 84C3406D 0000 4131 85C34006 0000A040 85C34016 00000040 0F",
    )
    assert [
        (total.key, total.at.month, total.value) for total in await history(meter)
    ] == [
        ("energy", 1, 5),
        ("energy", 2, 10),
    ]


@pytest.mark.parametrize(
    ("counters", "totals"),
    [
        ("45867A 0000803F 451E 00000040", []),
        ("4506 0000803F 459E7A 00000040", [("energy", 1)]),
    ],
)
async def test_no_counter_moves_up_into_an_init_values_place(counters, totals):
    meter = make_meter("S")
    # Counters 3 to 5 are the balance, and the condensate's energy and mass.
    rest = "4506 00004040 4506 00008040 451E 0000A040"
    answer(meter, "C8CF4FFD20", f"{LENGTHS} 446D 0000 4131 {counters} {rest} 0F")
    assert [(total.key, total.value) for total in await history(meter)] == totals


async def test_power_averages():
    meter = make_meter(mvv=True)
    log = await run(meter, "power_averages")
    assert [(entry["month"], entry["rank"]) for entry in log["entries"]] == [
        (month, rank) for month in range(1, 14) for rank in (1, 2, 3)
    ]
    assert [
        entry["time"][:7] for entry in log["entries"][3:9:3] + log["entries"][-1:]
    ] == ["2026-02", "2025-03", "2026-03"]
    assert log["range"]["end"] == {"quantity": "power", "value": 120000, "unit": "W"}
    assert sent(meter)[-2:] == ["C8 4D FD 20 88 40 FD 21", "C8 40 FD 20 88 41 FD 21"]


async def test_load_analysis():
    meter = make_meter(mvv=True)
    log = await run(meter, "load_analysis", first=2, last=2)
    assert [(one["month"], one["value"], one["count"]) for one in log["entries"]] == [
        ("current", 40000, 50),
        ("previous", 40000, 500),
    ]
    assert log["power_free_time"] == {"start": "22:30", "end": "06:00"}
    assert log["deactivation"] == {
        "start": "2026-07-01T00:00",
        "end": "2026-09-01T00:00",
    }
    assert sent(meter)[1:] == ["C8 40 FD 20 88 42 FD 21", "C8 40 FD 20 88 44 FD 21"]


@pytest.mark.parametrize(
    ("name", "mvv", "key"),
    [
        ("data_logger", True, "not_in_mvv_edition"),
        ("power_averages", False, "only_in_mvv_edition"),
        ("load_analysis", False, "only_in_mvv_edition"),
    ],
)
async def test_a_log_of_the_other_edition(name, mvv, key):
    meter = make_meter(mvv=mvv)
    with pytest.raises(InvalidRequestError, match=key):
        await run(meter, name)
    assert sent(meter) == [TYPE_REQUEST]


@pytest.mark.parametrize(
    ("variant", "names"),
    [
        (
            "W",
            {
                0: "energy",
                6: "flow_temperature",
                14: None,
                15: "differential_pressure_2",
            },
        ),
        ("S", {5: None, 9: "steam_temperature", 21: "power_balance", 26: "pressure_2"}),
        ("G", {0: "standard_volume", 7: "pressure", 10: "c_correction"}),
        ("T", {5: "counter_6", 7: "volume_flow_2"}),
        ("P", {0: "counter_1", 7: "volume_flow_2"}),
        ("IR", {6: "temperature_1", 17: "temperature_12", 18: "flow_temperature"}),
    ],
)
async def test_the_data_fields_values(variant, names):
    meter = make_meter(variant)
    log = await entries(meter, "data_field")
    assert {number: log[number]["name"] for number in names} == names
    assert (len(log), sent(meter)[-1]) == (max(names) + 1, "88 0F FF FF 90 00")


async def test_a_range_of_the_data_field():
    meter = make_meter()
    log = await entries(meter, "data_field", first=6, last=8)
    assert [(one["number"], one["value"], one["unit"]) for one in log] == [
        (6, 81.3, "°C"),
        (7, 59.8, "°C"),
        (8, 21.5, "K"),
    ]
    assert sent(meter)[-1] == "88 0F FF FF A2 06"


async def test_a_value_that_is_no_real_keeps_its_number():
    meter = make_meter()
    answer(meter, "880FFFFF90", f"{TIME} 027F1002 0406 F4010000 0516 00000040")
    log = await entries(meter, "data_field")
    assert [(one["name"], one["value"]) for one in log] == [
        ("energy", 500),
        ("volume", 2),
    ]


@pytest.mark.parametrize("place_26", ["", "19"])
async def test_every_byte_of_the_configuration(place_26):
    """The manual's table goes from place 25 to 27. Here each byte is its place."""
    meter = make_meter()
    answer(meter, "880FFFFFF0", f"{TIME} 0F {place_26} {bytes(range(27, 52)).hex()}")
    log = await entries(meter, "data_field", field="configuration")
    assert {one["name"]: one["value"] for one in log} == {
        "values": 27,
        "logger_counters": 28,
        "logger_values": 29,
        "logger_extremes": 30,
        "logger_averages": 31,
        "logger_periods": 32 + 256 * 33,
        "counters": 34,
        "option_card_codes": [35, 36, 37, 38],
        "input_output_codes": list(range(39, 49)),
        "power_data_count": 49,
    }


@pytest.mark.parametrize(
    ("field", "control", "facts"),
    [
        ("device_type", "80", {"device_type": "W", "mvv_edition": False}),
        (
            "fabrication_number",
            "E0",
            {"fabrication_number": "87654321", "firmware_version": "V2.10.03"},
        ),
        (
            "configuration",
            "F0",
            {
                "values": 16,
                "logger_periods": 16,
                "option_card_codes": [0, 1, 0, 0],
                "power_data_count": 10,
            },
        ),
    ],
)
async def test_the_other_data_fields(field, control, facts):
    meter = make_meter()
    meter.values.cards[2] = (0, 0, 0, 0)
    log = await run(meter, "data_field", field=field)
    assert (
        facts.items() <= {one["name"]: one["value"] for one in log["entries"]}.items()
    )
    assert (log["time"], sent(meter)) == (
        "2026-03-10T09:30",
        [f"88 0F FF FF {control} 00"],
    )


@pytest.mark.parametrize(
    ("fields", "command", "part"),
    [
        ({"first": 0, "last": 63}, "88 80 00 7F C8 8F 01 7F", slice(64 * 32)),
        ({"first": 510}, "88 8F 0F 7F", slice(510 * 32, None)),
    ],
)
async def test_eeprom(fields, command, part):
    meter = make_meter()
    log = await entries(meter, "eeprom", **fields)
    assert bytes.fromhex("".join(entry["data"] for entry in log)) == meter.eeprom[part]
    assert [entry["offset"] for entry in log] == [
        224 * index for index in range(len(log))
    ]
    assert sent(meter) == [command]


async def test_the_extended_eeprom():
    meter = make_meter()
    (entry,) = await entries(meter, "eeprom", first=1, last=2, mode="extended")
    assert bytes.fromhex(entry["data"]) == meter.extended_eeprom[32:96]
    assert sent(meter) == ["C8 80 00 FF 7F 88 81 00 7F"]


@pytest.mark.parametrize("name", ["eeprom", "data_logger", "error_log"])
@pytest.mark.parametrize("after", range(4))
async def test_a_broken_log_leaves_the_meter_on_its_list(name, after):
    meter = make_meter("W", [25])
    meter.errors *= 60
    with pytest.raises(BusError):
        await run(meter, name, [outage(after)])
    async with turn(meter) as session:
        (record,) = (await session.request()).records
    assert record.register.quantity == "flow_temperature"
    assert len(sent(meter)) > 2


async def test_a_broken_log_is_ended_even_if_it_cannot_be_decoded():
    meter = make_meter()
    answer(meter, "88017F", "046D 00", "046D 00", "046D 00")
    with pytest.raises(BusError):
        await run(meter, "error_log", [outage(0)])
    assert not meter.transfer


async def test_a_poll_does_not_take_an_abandoned_log_for_values():
    meter = make_meter("W", [25])
    meter.write(bytes.fromhex("C8CF4FFD2088C040FD21"))
    assert set(await read(meter)) == {
        "date_time",
        "dimensionless-output_list",
        "error_flags",
        "flow_temperature",
    }


async def test_a_transfer_without_an_end():
    meter = Meter(NUMBER, records=b"\x1f")
    with pytest.raises(BadReplyError, match="32 telegrams"):
        await run(meter, "power_down_list", profile=make_profile())


@pytest.mark.parametrize(
    ("name", "fields"),
    [
        *((name, {}) for name in ("error_log", "data_field", "output_list", "eeprom")),
        ("set_output_list", {"values": ["power"]}),
        ("preset_counter", {"counter": "energy", "value": 1}),
    ],
)
async def test_a_meter_that_is_no_sensycal(name, fields):
    meter = Meter(NUMBER, records=bytes.fromhex("0506 0000A041"))
    with pytest.raises(OperationError, match="unexpected_answer|output_list_not_taken"):
        await run(meter, name, profile=make_profile(), **fields)


@pytest.mark.parametrize(
    ("name", "mvv", "command", "telegram"),
    [
        ("data_logger", False, "C8CF", "0506 0000A041 0F"),
        ("data_logger", False, "C8CF", "0506 0000A041 0516 0000A041"),
        ("data_logger", False, "C8CF", f"{LENGTHS} 0506 0000A041 0F"),
        ("data_field", False, "880FFFFF90", f"{TIME} 055B 0000A041"),
        ("power_averages", True, "C841", TIME),
        ("load_analysis", True, "C840FD208844", TIME + "026C 0000" * 4),
    ],
)
async def test_a_log_with_another_layout(name, mvv, command, telegram):
    meter = make_meter(mvv=mvv)
    answer(meter, command, telegram)
    with pytest.raises(OperationError, match="unexpected_answer"):
        await run(meter, name)


@pytest.mark.parametrize(
    ("name", "fields", "key"),
    [
        ("eeprom", {"last": 512}, "range_outside"),
        ("data_logger", {"first": 5, "last": 4}, "range_outside"),
        ("power_averages", {"first": 0}, "range_outside"),
        ("data_field", {"field": "other"}, "value_not_offered"),
        ("data_logger", {"mode": "extended"}, "mode_not_offered"),
        ("eeprom", {"mode": "single"}, "mode_not_offered"),
        ("set_output_list", {"values": []}, "no_output_values"),
        ("set_output_list", {"values": ["energy", "other"]}, "value_not_offered"),
        ("extend_output_list", {"values": ["mass_2"]}, "value_not_offered"),
        ("preset_counter", {"counter": "power", "value": 1}, "value_not_offered"),
        *(
            (
                "preset_counter",
                {"counter": "energy", "value": value},
                "counter_value_invalid",
            )
            for value in (-1, 1e39, float("nan"))
        ),
    ],
)
async def test_bad_fields_send_nothing(name, fields, key):
    meter = make_meter()
    with pytest.raises(InvalidRequestError, match=key):
        await run(meter, name, **fields)
    assert sent(meter) == []


async def test_set_read_and_save_the_list():
    meter = make_meter()
    result = await entries(
        meter, "set_output_list", values=["free_text", "power", "power"]
    )
    assert result == [
        {"number": 85, "value": "free_text"},
        {"number": 20, "value": "power"},
    ]
    assert await entries(meter, "output_list", first=2) == result[1:]
    assert meter.saved_list != [85, 20]
    await run(meter, "save_output_list")
    assert meter.saved_list == [85, 20]
    assert [one for one in sent(meter) if one != LIST_REQUEST] == [
        "8F 0F FF FF 02 02 55 14",
        "8F 0F FF FF 03",
    ]


def test_every_number_of_the_manuals_table_has_a_slug():
    assert [OUTPUTS[slug].number for slug in OUTPUTS] == [
        *range(1, 34),
        *range(36, 87),
    ]
    assert set(COUNTERS) <= set(OUTPUTS)


@pytest.mark.parametrize("variant", ["W", "S", "G", "T", "P"])
async def test_each_value_can_be_added(variant):
    meter = make_meter(variant, [1])
    values = [slug for slug in OUTPUTS if OUTPUTS[slug].number in OFFERED[variant]]
    await run(meter, "extend_output_list", values=values)
    assert meter.output_list == OFFERED[variant]
    assert "04 ED 0C" not in sent(meter) and "02 FD 97 0C" in sent(meter)


@pytest.mark.parametrize("name", ["extend_output_list", "set_output_list"])
async def test_a_value_that_the_meter_does_not_take(name):
    with pytest.raises(OperationError, match="output_list_not_taken"):
        await run(make_meter(), name, values=["condensate_power"])


async def test_clearing_twice_can_still_be_undone():
    meter = make_meter("W", [20, 2])
    for _ in range(2):
        assert await entries(meter, "clear_output_list") == meter.output_list == []
    await run(meter, "restore_output_list")
    assert meter.output_list == [20, 2]
    assert [one for one in sent(meter) if one != LIST_REQUEST] == [
        "7F FE 0D",
        "7F FE FF 0C",
    ]


async def test_clearing_can_be_undone_after_a_global_read_out():
    meter, profile = make_meter("W", [20, 2]), make_profile(all_values=True)
    await run(meter, "clear_output_list", profile=profile)
    await poll(meter, profile)
    await run(meter, "restore_output_list", profile=profile)
    assert meter.output_list == [20, 2]


async def test_a_restore_that_brings_nothing_keeps_the_list():
    meter = make_meter("W", [20, 2])
    with pytest.raises(OperationError, match="nothing_to_restore"):
        await run(meter, "restore_output_list")
    assert meter.output_list == [20, 2]


@pytest.mark.parametrize(
    ("variant", "counter", "kind", "headers"),
    [
        (
            "W",
            "energy",
            "energy",
            {"GJ": "05FB8900", "MJ": "058E00", "kJ": "058B00", "J": "058800"},
        ),
        (
            "W",
            "energy",
            "energy",
            {"MWh": "05FB8100", "kWh": "058600", "Wh": "058300", "kBTU": "05FF01"},
        ),
        (
            "W",
            "volume",
            "amount",
            {"m³": "059600", "l": "059300", "t": "059E00", "klb": "05FF02"},
        ),
        ("T", "mass_1", "amount", {"kg": "059B00", "lb": "05FF06"}),
        ("T", "mass_2", "amount", {"kg": "85409B00", "klb": "8540FF02"}),
        ("S", "counter_3", "energy", {"GJ": "05FF00"}),
        ("S", "condensate_energy", "energy", {"GJ": "C501FB09", "kWh": "C50106"}),
        ("S", "condensate_mass", "amount", {"t": "C5011E", "klb": "C501FF02"}),
    ],
)
async def test_presets(variant, counter, kind, headers):
    for unit, header in headers.items():
        meter = make_meter(variant, [19])
        meter.values.units[kind] = unit
        await run(meter, "preset_counter", counter=counter, value=1234.5)
        assert bytes.fromhex(header) + struct.pack("<f", 1234.5) in [
            command.data for command in meter.commands
        ]
        assert list(meter.values.offsets) == [OUTPUTS[counter].number]
        assert meter.output_list == [19]


async def test_a_preset_is_in_the_meters_unit_and_is_read_back():
    meter = make_meter()
    meter.values.units["energy"] = "MWh"
    result = await run(meter, "preset_counter", counter="energy", value=12.5)
    assert result["after"] == {"quantity": "energy", "value": 12500, "unit": "kWh"}
    meter.values.pinned[2] = 99
    with pytest.raises(OperationError, match="counter_not_taken"):
        await run(meter, "preset_counter", counter="energy", value=12.5)


@pytest.mark.parametrize(
    ("variant", "counter", "key"),
    [
        ("G", "energy", "counter_unit_not_writable"),
        ("W", "condensate_mass", "unexpected_answer"),
    ],
)
async def test_a_counter_that_cannot_be_preset_is_left_alone(variant, counter, key):
    meter = make_meter(variant, [19])
    with pytest.raises(OperationError, match=key):
        await run(meter, "preset_counter", counter=counter, value=1)
    assert (meter.values.offsets, meter.output_list) == ({}, [19])


async def test_the_identification_number_goes_leading_digits_first():
    meter = make_meter()
    async with turn(meter) as session:
        await session.send(set_identification("19237001"))
    assert (sent(meter), meter.number) == (
        ["8D 13 FF 00 07 A0 BE 14 19 23 70 01"],
        "19237001",
    )
