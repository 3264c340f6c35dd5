"""`mbus.get_readings`, and its CSV file."""

import csv
from datetime import date
from decimal import Decimal
import io
from unittest.mock import patch

from homeassistant.components.recorder import statistics
from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from homeassistant.helpers import area_registry as ar, device_registry as dr
import pytest

from custom_components.mbus.services.spreadsheet import as_csv
from mbus_tools.simulator import Meter
from mbus_tools.simulator.encoding import bcd, dif, type_g

from ..home import (
    DAY,
    DOMAIN,
    HOUR,
    add_bus,
    configure,
    device,
    entities,
    replace_meter,
    wait,
)
from .meters import NUMBER, WINTER, StoringMeter
from .test_replacement import NEW, Successor

WATER = "00471100"


def water_meter():
    return Meter(WATER, medium=7, records=b"\x0c\x13" + bcd(450_789, 4))


async def get_readings(hass, start, end, context=None, **fields):
    return await hass.services.async_call(
        DOMAIN,
        "get_readings",
        {"start": start, "end": end, **fields},
        blocking=True,
        context=context,
        return_response=True,
    )


async def figures(hass, start, end, **fields):
    (row,) = (await get_readings(hass, start, end, **fields))["readings"]
    return row["start"], row["end"], row["used"], row["source"]


async def be_off(hass, entry, freezer, seconds):
    await hass.config_entries.async_unload(entry.entry_id)
    freezer.tick(seconds)
    await hass.config_entries.async_setup(entry.entry_id)
    await wait(hass, 600)


async def test_stored_values_need_no_recorder_and_no_read(home, port):
    await add_bus(home, port, meter := StoringMeter(), water_meter())
    area = ar.async_get(home).async_create("Flat 3")
    dr.async_get(home).async_update_device(device(home, NUMBER).id, area_id=area.id)
    meter.log.clear()

    everything = await get_readings(home, "2025-12-31", "2026-02-28")
    flat = await get_readings(home, "2025-12-31", "2026-02-28", area_id=area.id)

    heat = {
        "number": NUMBER,
        "name": f"Heat meter {NUMBER}",
        "area": "Flat 3",
        "entity_id": entities(home, NUMBER)["energy"].entity_id,
        "unit": "kWh",
        "start": 500,
        "end": 950,
        "used": 450,
        "source": "meter",
    }
    water = dict.fromkeys(heat) | {
        "number": WATER,
        "name": f"Water meter {WATER}",
        "entity_id": entities(home, WATER)["volume"].entity_id,
        "unit": "m³",
    }
    assert everything == {"readings": [heat, water]}
    assert flat == {"readings": [heat]}
    assert not meter.log


@pytest.mark.parametrize(
    ("first", "last", "expected"),
    [
        ("2026-01-15", "2026-02-28", (None, 950, None, "meter")),
        ("2026-02-28", "2026-03-10", (950, 1000, 50, "statistics")),
        ("2026-02-28", "2026-03-11", (950, None, None, "meter")),
        ("2026-01-31", "2026-01-31", (750, 750, 0, "meter")),
        ("0001-01-01", "9999-12-31", (None, None, None, None)),
    ],
)
async def test_estimates_and_the_future_are_not_known(
    recorded, port, first, last, expected
):
    await add_bus(recorded, port, StoringMeter())
    await wait(recorded, 60)

    assert await figures(recorded, first, last) == expected


@pytest.mark.parametrize(
    ("stored", "reading"),
    [
        ([("2026-02-28", 950), ("2026-02-01", 750)], 750),
        ([("2026-02-28", 950), ("2026-01-31 23:59", 750)], 750),
        ([("2026-02-28", 950), ("2026-01-31 12:00", 750)], None),
        ([("2026-02-28", 950), ("2026-01-31", 99_999), *WINTER[2:]], None),
    ],
)
async def test_which_stored_value_ends_a_day(home, port, stored, reading):
    await add_bus(home, port, StoringMeter(stored))

    assert (await figures(home, "2026-01-31", "2026-02-28"))[0] == reading


async def test_empty_slot_is_no_reading(home, port):
    stored = [("2026-02-28", 90_200), ("2026-01-31", 90_000), ("2025-12-31", 0)]
    await add_bus(home, port, StoringMeter(stored, 90_250))

    assert await figures(home, "2025-12-31", "2026-02-28") == (
        None,
        90_200,
        None,
        "meter",
    )


@pytest.mark.parametrize("start", ["2026-03-10 21:00:20+00:00"], indirect=True)
async def test_statistics_and_an_outage(recorded, port, freezer):
    entry = await add_bus(recorded, port, meter := StoringMeter())
    meter.value = 1004
    await wait(recorded, 1.5 * HOUR)
    # The next poll is after midnight.
    meter.value = 1009
    await wait(recorded, 2 * HOUR)
    meter.value = 1100
    await be_off(recorded, entry, freezer, 3 * DAY)

    assert await figures(recorded, "2026-02-28", "2026-03-10") == (
        950,
        1004,
        54,
        "statistics",
    )
    assert await figures(recorded, "2026-03-10", "2026-03-12") == (
        1004,
        None,
        None,
        "statistics",
    )
    assert await figures(recorded, "2026-03-10", "2026-03-14") == (
        1004,
        1100,
        96,
        "statistics",
    )


@pytest.mark.parametrize("start", ["2026-03-10 17:00:20+00:00"], indirect=True)
async def test_meter_that_is_read_seldom(recorded, port):
    await add_bus(recorded, port, meter := StoringMeter())
    await configure(recorded, NUMBER, interval=8 * 60)
    meter.value = 1016
    await wait(recorded, 10 * HOUR)

    assert await figures(recorded, "2026-03-10", "2026-03-11") == (
        1000,
        1016,
        16,
        "statistics",
    )


@pytest.mark.parametrize("start", ["2026-03-10 21:00:20+00:00"], indirect=True)
async def test_allocator_that_starts_again(recorded, port):
    def show(units, day, stored):
        due = dif(2, storage=1) + b"\x6c" + type_g(day) + b"\x4c\x6e" + bcd(stored, 4)
        meter.records = b"\x0c\x6e" + bcd(units, 4) + due

    meter = Meter(NUMBER, medium=8)
    show(800, date(2025, 3, 10), 650)
    await add_bus(recorded, port, meter)
    await wait(recorded, 1.5 * HOUR)
    show(3, date(2026, 3, 10), 800)
    await wait(recorded, 5 * HOUR)

    assert await figures(recorded, "2026-03-10", "2026-03-11") == (
        800,
        3,
        3,
        "statistics",
    )
    assert await figures(recorded, "2025-03-10", "2026-03-10") == (
        650,
        800,
        None,
        "meter",
    )


async def test_counter_that_the_successor_lacks(home, port, hass_client_no_auth):
    old = StoringMeter()
    (energy,) = old.telegrams()
    old.telegrams = lambda: [energy + b"\x0c\x13" + bcd(80_000, 4)]
    await add_bus(home, port, old)
    port.line.meters[:] = [Successor(12)]
    await replace_meter(home, NUMBER)

    response = await get_readings(home, "2025-12-31", "2026-02-28", download=True)

    assert [row["unit"] for row in response["readings"]] == ["kWh", "m³"]
    reply = await (await hass_client_no_auth()).get(response["url"])
    assert ",Volume," in await reply.text()


@pytest.mark.parametrize("joules", [False, True])
async def test_across_a_replacement(home, port, freezer, hass_client_no_auth, joules):
    entry = await add_bus(home, port, StoringMeter())
    stored = [("2026-04-30", 180), ("2026-03-31", 60), ("2026-02-28", 0)]
    port.line.meters[:] = [Successor(200, stored, joules=joules)]
    await be_off(home, entry, freezer, 56 * DAY)
    await replace_meter(home, NUMBER, last_reading=1030, first_reading=0)

    assert await figures(home, "2025-12-31", "2026-04-30") == (500, 180, 710, "meter")
    assert await figures(home, "2026-03-31", "2026-05-05") == (
        60,
        200,
        140,
        "statistics",
    )
    for end, number in (("2026-02-28", NUMBER), ("2026-03-31", NEW)):
        response = await get_readings(home, "2025-12-31", end, download=True)
        assert response["readings"][0]["number"] == number
    reply = await (await hass_client_no_auth()).get(response["url"])
    note = f"Meter {NUMBER} ended at 1030 kWh, and its successor began at 0 kWh"
    assert note in await reply.text()


async def test_bus_that_is_down_and_a_meter_never_read(home, port):
    unread = water_meter()
    unread.signature, unread.records = b"\x10\x05", bytes(16)
    entry = await add_bus(home, port, StoringMeter(), unread)
    await home.config_entries.async_unload(entry.entry_id)

    rows = (await get_readings(home, "2025-12-31", "2026-02-28"))["readings"]

    assert [(row["number"], row["used"]) for row in rows] == [
        (NUMBER, 450),
        (WATER, None),
    ]


async def test_silent_meter_has_no_reading_today(home, port):
    await add_bus(home, port, meter := StoringMeter())
    meter.silent = True
    await wait(home, 6 * HOUR)

    assert await figures(home, "2026-02-28", "2026-03-10") == (950, None, None, "meter")


async def test_recorder_that_fails(recorded, port, caplog):
    await add_bus(recorded, port, StoringMeter())
    await wait(recorded, 60)

    with patch.object(statistics, "statistics_during_period", side_effect=TypeError):
        found = await figures(recorded, "2026-02-28", "2026-03-09")

    assert found == (950, None, None, "meter")
    assert "statistics could not be read" in caplog.text


async def test_refusals(home, port, hass_read_only_user):
    await add_bus(home, port, StoringMeter())

    with pytest.raises(ServiceValidationError, match="2025-12-31, is before the start"):
        await get_readings(home, "2026-02-28", "2025-12-31")
    with pytest.raises(ServiceValidationError) as raised:
        await get_readings(home, "2025-12-31", "2026-02-28", area_id="nowhere")
    assert raised.value.translation_key == "no_meter_targeted"
    context = Context(user_id=hass_read_only_user.id)
    with pytest.raises(Unauthorized):
        await get_readings(home, "2025-12-31", "2026-02-28", context)


@pytest.mark.parametrize(
    ("home_language", "fields", "separator", "heading", "reading"),
    [
        ("en", {}, ",", "End (2026-03-10)", "450.789"),
        ("de", {}, ";", "Endstand (2026-03-10)", "450,789"),
        ("en", {"language": "de"}, ";", "Endstand (2026-03-10)", "450,789"),
    ],
)
async def test_download(
    home, port, hass_client_no_auth, home_language, fields, separator, heading, reading
):
    home.config.language = home_language
    await add_bus(home, port, water_meter())
    await configure(home, WATER, name='Küche; "links", oben')
    response = await get_readings(
        home, "2025-12-31", "2026-03-10", download=True, **fields
    )

    reply = await (await hass_client_no_auth()).get(response["url"])

    assert "readings_2025-12-31_2026-03-10.csv" in reply.headers["Content-Disposition"]
    text = (await reply.read()).decode()
    assert text.startswith("\ufeff")
    headings, row = csv.reader(io.StringIO(text[1:]), delimiter=separator)
    assert row[:2] == [f'="{WATER}"', 'Küche; "links", oben']
    assert row[headings.index(heading)] == reading


async def test_link_needs_its_signature_and_expires(
    home, port, hass_client_no_auth, hass_client
):
    await add_bus(home, port, water_meter())
    home.config.external_url = "https://home.example"
    response = await get_readings(home, "2025-12-31", "2026-03-10", download=True)
    url, path = response["url"], response["url"].partition("?")[0]
    stranger = await hass_client_no_auth()
    assert response["full_url"] == f"https://home.example{url}"
    assert response["expires"].startswith("2026-03-10T11:0")

    assert (await stranger.get(path)).status == 401
    await wait(home, HOUR - 60)
    assert (await stranger.get(url)).status == 200
    await wait(home, 120)
    assert (await stranger.get(url)).status == 401
    user = await home.auth.async_create_user("Tenant")
    login = await home.auth.async_create_refresh_token(user, "https://home.example/")
    tenant = await hass_client(home.auth.async_create_access_token(login))
    assert (await tenant.get(path)).status == 404


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("Flat 3", "Flat 3"),
        ("007", '="007"'),
        ("1/2", '="1/2"'),
        ('3 "a"', '="3 ""a"""'),
        ("März 3", '="März 3"'),
        ("true", '="true"'),
        ("=1+1", "'=1+1"),
        ("\t-1", "'-1"),
        ("@home\nleft", "'@home left"),
        ("a;=1+1", "a;'=1+1"),
        ("1" * 300, "'" + "1" * 300),
    ],
)
def test_names_stay_text(name, cell):
    text = as_csv([[name, Decimal("-1.5"), None]], ".").decode("utf-8-sig")

    assert list(csv.reader(io.StringIO(text))) == [[cell, "-1.5", ""]]
