"""Changes of address, number and baud rate, after which the meter is still the same."""

import pytest

from mbus_tools.simulator import Meter
from mbus_tools.simulator.families.generic import HeatMeter
from mbus_tools.simulator.families.sensycal import SensyCal
from mbus_tools.simulator.quirks import HeaderlessMeter, PrimaryOnlyMeter

from .home import (
    add_bus,
    add_meter,
    call,
    configure,
    device,
    entities,
    restart,
    state,
    submit,
    wait,
)
from .test_services import fails, refused, sent

OLD, NEW, OTHER = "10000001", "19237001", "20000002"
RECORDS = bytes.fromhex("0C 06 12000000")

CHANGES = [
    ("set_primary_address", {"address": 5}),
    ("set_identification_number", {"number": NEW}),
    ("set_baud_rate", {"baud_rate": 9600}),
]


def ids(hass, number):
    found = entities(hass, number).values()
    return device(hass, number).id, {(each.id, each.entity_id) for each in found}


async def energy_after_a_read(hass, meter, kwh):
    meter.records = RECORDS[:2] + bytes.fromhex(f"{kwh}000000")
    await call(hass, "read_meter", meter.number)
    return state(hass, meter.number, "energy").state


@pytest.mark.parametrize("kind", [Meter, PrimaryOnlyMeter])
@pytest.mark.parametrize("loses_ack", [False, True])
@pytest.mark.parametrize(("action", "fields"), CHANGES)
async def test_the_meter_stays_the_same(home, port, kind, loses_ack, action, fields):
    meter = kind(OLD, primary=1, records=RECORDS)
    entry = await add_bus(home, port, meter)
    before = ids(home, OLD)
    if loses_ack:
        port.line.faults.append(
            lambda request, reply: b"" if request.ci in (0x51, 0xBD) else reply
        )

    assert await call(home, action, OLD, response=True, **fields) == {"verified": True}
    assert (meter.primary, meter.number, meter.baudrates) == (
        fields.get("address", 1),
        fields.get("number", OLD),
        {fields.get("baud_rate", 2400)},
    )
    assert await energy_after_a_read(home, meter, 13) == "13"
    await restart(home, entry)
    assert await energy_after_a_read(home, meter, 14) == "14"

    result = await add_meter(home, entry, "search", {"thorough": True})
    assert "nothing_new" in str(result)
    assert ids(home, meter.number) == before


async def test_a_new_meter_may_have_the_old_number(home, port):
    meter = Meter(OLD, records=RECORDS)
    entry = await add_bus(home, port, meter)
    before = ids(home, OLD)
    await call(home, "set_identification_number", OLD, number=NEW)
    port.line.meters.append(HeatMeter(OLD))
    form = await add_meter(home, entry, "address", {"address": OLD})
    await submit(home.config_entries.subentries, form, {})
    await wait(home)
    assert ids(home, NEW) == before
    assert device(home, OLD).id != before[0]


async def test_a_sensycal_gets_its_own_command_for_the_number(home, port):
    meter = SensyCal(OLD)
    await add_bus(home, port, meter)
    await configure(home, OLD, profile="sensycal_w")
    await call(home, "set_identification_number", OLD, number=NEW)
    assert "51 8D 13 FF 00 07 A0 BE 14 19 23 70 01" in sent(meter)
    assert device(home, NEW)


@pytest.mark.parametrize("added", [True, False])
async def test_what_is_in_use_is_refused(home, port, added):
    meter, other = HeatMeter(OLD, primary=1), Meter(OTHER, "XYZ", medium=7, primary=2)
    await add_bus(home, port, meter, *[other] * added)
    if added:
        other.silent = True
    else:
        port.line.meters += [other, HeatMeter("30000003", primary=2)]
    other.log.clear()
    with refused("address_in_use"):
        await call(home, "set_primary_address", OLD, address=2)
    with refused("number_in_use"):
        await call(home, "set_identification_number", OLD, number=OTHER)
    assert not (meter.commands or other.commands or other.data_requests)


async def test_what_the_meter_has_already_is_not_written(home, port):
    meter = HeatMeter(OLD, primary=1)
    await add_bus(home, port, meter)
    await call(home, "set_primary_address", OLD, address=1)
    await call(home, "set_identification_number", OLD, number=OLD)
    assert not meter.commands


@pytest.mark.parametrize("kind", [Meter, PrimaryOnlyMeter])
@pytest.mark.parametrize(("action", "fields"), CHANGES)
async def test_a_change_that_the_meter_ignores(home, port, kind, action, fields):
    meter = kind(OLD, primary=1, records=RECORDS)
    meter.command = lambda _ci, _data: b"\xe5"
    entry = await add_bus(home, port, meter)
    (subentry,) = entry.subentries.values()
    before = subentry.unique_id, subentry.data
    with fails("baud_rate_not_taken" if "baud_rate" in fields else "change_not_taken"):
        await call(home, action, OLD, **fields)
    assert (subentry.unique_id, subentry.data) == before
    assert await energy_after_a_read(home, meter, 13) == "13"


@pytest.mark.parametrize(("action", "fields"), CHANGES)
async def test_the_line_fails_after_the_acknowledgement(home, port, action, fields):
    meter = PrimaryOnlyMeter(OLD, primary=1, records=RECORDS)
    await add_bus(home, port, meter)

    def cut(request, reply):
        meter.silent |= request.ci in (0x51, 0xBD)
        return reply

    port.line.faults.append(cut)
    with fails("baud_rate_lost" if "baud_rate" in fields else "silent_after_change"):
        await call(home, action, OLD, **fields)
    # The standard has a meter go back to its baud rate if nothing follows at the new one.
    meter.silent, meter.baudrates = False, {2400}
    assert await energy_after_a_read(home, meter, 13) == "13"


async def test_a_line_too_long_for_the_new_baud_rate(home, port):
    meter = Meter(OLD, records=RECORDS)
    await add_bus(home, port, meter)
    port.line.faults.append(
        lambda request, reply: (
            b"" if 9600 in meter.baudrates and request.ci != 0xBD else reply
        )
    )
    with fails("baud_rate_not_taken"):
        await call(home, "set_baud_rate", OLD, baud_rate=9600)
    assert (sent(meter), meter.baudrates) == (["BD", "BB"], {2400})
    assert await energy_after_a_read(home, meter, 13) == "13"


async def test_a_port_that_cannot_switch(home, port):
    meter = Meter(OLD, records=RECORDS)
    entry = await add_bus(home, port, meter)
    meter.log.clear()
    port.fixed = True
    with fails("port_settings"):
        await call(home, "set_baud_rate", OLD, baud_rate=9600)
    # As on a socket:// gateway, whose sockets would need real time.
    entry.runtime_data.master._link.port.is_adjustable = False
    with refused("baud_rate_fixed"):
        await call(home, "set_baud_rate", OLD, baud_rate=9600)
    assert not meter.log
    assert await energy_after_a_read(home, meter, 13) == "13"


async def test_another_meter_at_the_primary_address_gets_no_command(home, port):
    await add_bus(home, port, PrimaryOnlyMeter(OLD, primary=1, records=RECORDS))
    port.line.meters[:] = [other := Meter(OTHER, primary=1)]
    with fails("wrong_meter"):
        await call(home, "set_clock", OLD)
    assert not other.commands


async def test_nothing_is_sent_to_the_broadcast_address(home, port):
    meter = PrimaryOnlyMeter(OLD, primary=0xFE, records=RECORDS)
    await add_bus(home, port, meter)
    with refused("broadcast_only"):
        await call(home, "set_primary_address", OLD, address=5)
    assert not meter.commands


async def test_a_meter_without_a_header(home, port):
    meter = HeaderlessMeter(OLD, primary=1, records=RECORDS)
    await add_bus(home, port, meter)
    with refused("no_identification_number"):
        await call(home, "set_identification_number", OLD, number=NEW)
    await call(home, "set_primary_address", OLD, address=5)
    await call(home, "read_meter", OLD)
    assert sent(meter) == ["51 01 7A 05"]
