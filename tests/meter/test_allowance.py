"""A meter's daily allowance, against a simulated meter that keeps its own count."""

import asyncio
from decimal import Decimal
from itertools import pairwise
import random

from homeassistant.config_entries import SOURCE_USER
from homeassistant.exceptions import HomeAssistantError
import pytest

from mbus_tools.simulator import Meter
from mbus_tools.simulator.families.ista import Sensonic

from ..home import (
    DAY,
    DOMAIN,
    HOUR,
    add_bus,
    add_meter,
    call,
    configure,
    enter_port,
    entities,
    restart,
    state,
    wait,
)

NUMBER = "51000001"


def reads_left(hass):
    return int(state(hass, NUMBER, "reads_left").state)


def noise(share):
    chance = random.Random(13757)

    def damage(request, reply):
        return (
            reply[:-2] + b"\x00\x00"
            if len(reply) > 9 and chance.random() < share
            else reply
        )

    return damage


@pytest.mark.parametrize(
    ("options", "interval", "share", "longest_gap"),
    [
        ({}, None, 0.1, HOUR),
        ({}, 12.5, 0.3, HOUR),
        ({"interrupted_supply": True}, None, 0.2, 1.5 * HOUR),
    ],
)
@pytest.mark.usefixtures("all_enabled")
async def test_three_days_with_restarts_and_noise(
    home, port, options, interval, share, longest_gap
):
    sensonic = Sensonic(NUMBER, **options)
    entry = await add_bus(home, port, sensonic)
    await configure(
        home, NUMBER, **options, **({"interval": interval} if interval else {})
    )
    port.line.faults.append(noise(share))
    last_read = entities(home, NUMBER)["last_read"].entity_id
    reads = set()
    home.bus.async_listen(
        "state_changed",
        lambda event: (
            event.data["entity_id"] == last_read
            and event.data["new_state"].state != "unavailable"
            and reads.add(event.time_fired_timestamp)
        ),
    )

    for _ in range(9):
        await wait(home, 8 * HOUR)
        await restart(home, entry)

    assert 0 < sensonic.most_asked <= sensonic.allowance
    assert not sensonic.refused
    assert max(reads) - min(reads) > 3 * DAY - longest_gap
    assert max(b - a for a, b in pairwise(sorted(reads))) < longest_gap


@pytest.mark.usefixtures("all_enabled")
async def test_polls_ask_for_the_short_telegram_and_once_a_day_for_all(home, port):
    sensonic = Sensonic(NUMBER)
    await add_bus(home, port, sensonic)
    sensonic.log.clear()

    await wait(home, DAY + HOUR)

    subcodes = [request.data for request in sensonic.commands]
    assert subcodes.count(b"\x00") == 1
    assert subcodes.count(b"\x50") == 25 * 4 - 1
    assert state(home, NUMBER, "volume-tariff_1").state != "unknown"
    flow, back, difference = (
        Decimal(state(home, NUMBER, key).state)
        for key in ("flow_temperature", "return_temperature", "temperature_difference")
    )
    assert difference == flow - back


async def test_actions_spend_the_allowance_and_the_count_survives(home, port):
    sensonic = Sensonic(NUMBER)
    entry = await add_bus(home, port, sensonic)

    for _ in range(reads_left(home)):
        await call(home, "read_meter", NUMBER)
    await restart(home, entry)

    assert reads_left(home) == 0
    with pytest.raises(HomeAssistantError, match="as often as its battery allows"):
        await call(home, "read_meter", NUMBER)
    form = await add_meter(home, entry, "search", {})
    assert form["errors"] == {"base": "allowance_spent"}
    form = await add_meter(home, entry, "address", {"address": NUMBER})
    assert form["errors"] == {"base": "allowance_spent"}
    await wait(home, 23 * HOUR)
    assert state(home, NUMBER, "energy").state != "unavailable"
    assert sensonic.allowance - 1 < sensonic.most_asked <= sensonic.allowance

    await wait(home, 2 * HOUR)
    assert reads_left(home) > 100


async def test_searches_count_even_if_cancelled(home, port):
    sensonic = Sensonic(NUMBER)
    port.line.meters += [sensonic, Meter("51000002")]
    asked = asyncio.Event()

    def notice(request, reply):
        if sensonic.data_requests:
            asked.set()
        return reply

    port.line.faults.append(notice)
    flows = home.config_entries.flow
    form = await flows.async_init(DOMAIN, context={"source": SOURCE_USER})
    await flows.async_configure(form["flow_id"], {"device": port.url})
    await asked.wait()
    flows.async_abort(form["flow_id"])
    await wait(home)
    flows.async_abort((await enter_port(home, port.url))["flow_id"])

    entry = await add_bus(home, port)
    await add_meter(home, entry, "search", {})

    assert sensonic.most_asked > 10
    assert 0 <= sensonic.allowance - sensonic.most_asked - reads_left(home) < 4
