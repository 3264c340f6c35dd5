"""Adding a bus, and moving it to another port."""

import asyncio
import errno
import os

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    SOURCE_USER,
    ConfigEntryState,
)
from homeassistant.data_entry_flow import (
    EVENT_DATA_ENTRY_FLOW_PROGRESSED,
    FlowResultType,
)
import pytest
from pytest_homeassistant_custom_component.common import (
    MockConfigEntry,
    async_capture_events,
)

from mbus_tools.simulator import Line, MemoryPort, Meter, ReplayMeter, long_frame
from mbus_tools.simulator.families.ista import Sensonic
from mbus_tools.simulator.families.metra import standard_example

from .home import (
    DOMAIN,
    add_bus,
    call,
    device,
    enter_port,
    entities,
    state,
    submit,
    wait,
)


def heat(number="11111111", **options):
    records = bytes.fromhex("025A 6502 0C13 00200000 0C06 34120000")
    return Meter(number, "GWF", records=records, **options)


def water(number="22222222"):
    return Meter(number, "XYZ", medium=7, records=bytes.fromhex("0C13 45230100"))


def labels(form):
    (selector,) = form["data_schema"].schema.values()
    return [option["label"] for option in selector.config["options"]]


async def change_port(hass, entry, url):
    context = {"source": SOURCE_RECONFIGURE, "entry_id": entry.entry_id}
    form = await hass.config_entries.flow.async_init(DOMAIN, context=context)
    result = await submit(hass.config_entries.flow, form, {"device": url})
    await wait(hass)
    return result


async def test_defaults_add_every_meter_without_another_read(home, port):
    meters = [heat(), water(), standard_example()]
    port.line.meters += meters

    form = await enter_port(home, f" {port.url} ")
    assert labels(form) == [
        "11111111 · Heat meter · 1234 kWh · GWF",
        "12345678 · Heat meter · 19873.927 kWh · METRA ERW 700",
        "22222222 · Water meter · 12.345 m³ · XYZ",
    ]
    asked = len(meters[0].data_requests)
    entry = (await submit(home.config_entries.flow, form, {}))["result"]
    await wait(home)

    assert entry.data == {"device": port.url}
    assert state(home, "11111111", "energy").state == "1234"
    assert state(home, "22222222", "volume").state == "12.345"
    assert state(home, "12345678", "flow_temperature").state == "91"
    assert len(meters[0].data_requests) == asked
    assert not any(meter.commands for meter in meters)


async def test_unticked_meters_are_left_out(home, port):
    port.line.meters += [heat(), water()]
    flows = home.config_entries.flow
    form = await enter_port(home, port.url)

    form = await submit(flows, form, {"meters": []})
    assert form["errors"] == {"base": "none_chosen"}
    await submit(flows, form, {"meters": ["222222223A630107"]})
    await wait(home)

    assert device(home, "22222222")
    assert not device(home, "11111111")


async def test_meters_whose_values_cannot_be_read_are_named_so(home, port):
    encrypted, broken = heat(), Meter("22222222", records=bytes.fromhex("0C13 45"))
    encrypted.signature = bytes.fromhex("1005")
    port.line.meters += [encrypted, broken, Meter("33333333")]

    form = await enter_port(home, port.url)

    assert labels(form) == [
        "11111111 · Heat meter · encrypted, needs its key · GWF",
        "22222222 · Heat meter · its values cannot be read · SIM",
        "33333333 · Heat meter · SIM",
    ]
    await submit(home.config_entries.flow, form, {})
    await wait(home)
    assert state(home, "11111111", "problem").state == "unavailable"


async def test_meter_without_a_header(home, port):
    frame = long_frame(7, 0x78, bytes.fromhex("0C13 45230100"))
    await add_bus(home, port, ReplayMeter(frame))

    assert home.states.get("sensor.meter_7_volume").state == "12.345"


@pytest.mark.parametrize(
    ("code", "error"),
    [
        (errno.ENOENT, "port_missing"),
        (errno.EBUSY, "port_busy"),
        (errno.EACCES, "port_denied"),
        (errno.ENOTTY, "port_invalid"),
    ],
)
async def test_port_that_does_not_open(home, port, code, error):
    port.line.meters.append(heat())
    port.error = OSError(code, os.strerror(code))

    form = await enter_port(home, port.url)
    assert (form["step_id"], form["errors"]) == ("user", {"base": error})

    port.error = None
    form = await submit(home.config_entries.flow, form, {"device": port.url})
    assert form["step_id"] == "meters"


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("/dev/ttyNoSuchMaster", "port_missing"),
        ("socket://127.0.0.1", "tcp_port_missing"),
        ("socket://[::1:5", "port_invalid"),
        ("gopher://127.0.0.1:70", "port_invalid"),
        ("/dev/a\0b", "port_invalid"),
    ],
)
async def test_text_that_is_no_port(home, text, error):
    form = await enter_port(home, text)

    assert form["errors"] == {"base": error}


async def test_silent_port(home, port):
    form = await enter_port(home, port.url)

    assert (form["step_id"], form["errors"]) == ("user", {"base": "no_meters"})
    assert not port.line.in_use


async def test_shorted_line(home, port):
    port.line.faults.append(lambda request, reply: b"\x00\xfe\x00")

    form = await enter_port(home, port.url)

    assert form["errors"] == {"base": "line_fault"}


async def test_optical_head_on_a_port_that_cannot_switch_parity(home, port):
    port.fixed = True

    form = await enter_port(home, port.url, search={"wake_up": "alternating"})

    assert form["errors"] == {"base": "port_settings"}


async def test_clash_is_named(home, port):
    twin = heat()
    twin.records = bytes.fromhex("025A 1102 0C13 77700000 0C06 88650000")
    port.line.meters += [heat(), twin]

    form = await enter_port(home, port.url)

    assert form["errors"] == {"base": "clash"}
    assert "11111111" in form["description_placeholders"]["notes"]


async def test_search_shows_how_many_meters_it_has_found(home, port):
    port.line.meters += [heat(), Meter("22222222", records=b"\x01\x16\x09")]
    refreshes = async_capture_events(home, EVENT_DATA_ENTRY_FLOW_PROGRESSED)
    flows, counts = home.config_entries.flow, []
    form = await flows.async_init(DOMAIN, context={"source": SOURCE_USER})

    result = await flows.async_configure(form["flow_id"], {"device": port.url})
    while result["type"] is FlowResultType.SHOW_PROGRESS:
        counts.append(result["description_placeholders"]["found"])
        await asyncio.sleep(0.01)
        result = await flows.async_configure(form["flow_id"])

    assert list(dict.fromkeys(counts)) == ["0", "1", "2"]
    # One is that of the search's end.
    assert len(refreshes) >= 2


async def test_meter_in_an_unknown_format_is_listed_as_such(home, port):
    odd = Meter("22222222")
    odd.frame = lambda _: long_frame(0, 0xA5, b"\x01\x02")
    port.line.meters.append(odd)

    form = await enter_port(home, port.url)

    (choice,) = form["data_schema"].schema.values()
    (label,) = (each["label"] for each in choice.config["options"])
    assert label.startswith("22222222")
    assert "answers in an unknown format" in label


async def test_cancelled_search_frees_the_port(home, port):
    flows = home.config_entries.flow
    form = await flows.async_init(DOMAIN, context={"source": SOURCE_USER})
    progress = await flows.async_configure(form["flow_id"], {"device": port.url})
    await asyncio.sleep(2)
    assert progress["type"] is FlowResultType.SHOW_PROGRESS
    assert port.line.in_use

    flows.async_abort(form["flow_id"])
    await wait(home, 1)

    assert not port.line.in_use


@pytest.mark.parametrize(
    ("stored", "typed"),
    [
        ("socket://127.0.0.1:10001", "127.0.0.1:10001"),
        ("socket://127.0.0.1:10001", "TCP://LocalHost:10001/"),
        ("rfc2217://127.0.0.1:10001", '"socket://127.0.0.1:10001"'),
        ("/dev/ttyNoSuchMaster", "/dev/../dev/ttyNoSuchMaster\r\n"),
    ],
)
async def test_same_port_in_another_spelling(home, stored, typed):
    MockConfigEntry(domain=DOMAIN, data={"device": stored}).add_to_hass(home)

    result = await enter_port(home, typed)

    assert result["reason"] == "already_configured"


async def test_same_meters_on_another_port(home, port):
    await add_bus(home, port, heat())

    with MemoryPort(Line([heat()])) as other:
        result = await enter_port(home, other.url)

    assert result["reason"] == "already_configured"


async def test_two_flows_for_one_bus(home, port):
    port.line.meters.append(heat())
    first, second = await enter_port(home, port.url), await enter_port(home, port.url)

    await submit(home.config_entries.flow, first, {})
    result = await submit(home.config_entries.flow, second, {})

    assert result["reason"] == "already_configured"


async def test_change_of_port_keeps_every_entity(home, port):
    entry = await add_bus(home, port, heat())
    before = {key: each.id for key, each in entities(home, "11111111").items()}
    moved = heat()
    moved.records = bytes.fromhex("0C06 35120000")

    with MemoryPort(Line([moved]), "moved") as other:
        result = await change_port(home, entry, other.url)

        assert result["reason"] == "reconfigure_successful"
        assert (entry.data, entry.title) == ({"device": other.url}, "M-Bus moved")
        assert {k: e.id for k, e in entities(home, "11111111").items()} == before
        assert state(home, "11111111", "energy").state == "1235"
        assert not port.line.in_use


async def test_change_of_port_is_checked(home, port):
    entry = await add_bus(home, port, heat())
    MockConfigEntry(domain=DOMAIN, data={"device": "/dev/ttyOther"}).add_to_hass(home)

    missing = await change_port(home, entry, "/dev/ttyNoSuchMaster")
    taken = await change_port(home, entry, "/dev/ttyOther")
    same = await change_port(home, entry, port.url)

    assert missing["errors"] == {"base": "port_missing"}
    assert taken["reason"] == "already_configured"
    assert same["reason"] == "reconfigure_successful"
    assert entry.data == {"device": port.url}


async def test_change_to_a_silent_port_must_be_repeated(home, port):
    entry = await add_bus(home, port, heat(), water())

    with MemoryPort(Line([heat("33333333")]), "wrong") as other:
        form = await change_port(home, entry, other.url)
        assert form["errors"] == {"base": "meters_silent"}
        assert entry.data == {"device": port.url}
        await call(home, "read_meter", "11111111")

        result = await submit(home.config_entries.flow, form, {"device": other.url})
        await wait(home)
        assert result["reason"] == "reconfigure_successful"
        assert entry.data == {"device": other.url}


async def test_change_of_port_needs_only_one_meter(home, port):
    entry = await add_bus(home, port, heat(), water())

    with MemoryPort(Line([water()]), "moved") as other:
        result = await change_port(home, entry, other.url)

    assert result["reason"] == "reconfigure_successful"


async def test_change_to_another_name_of_a_port_that_takes_one_client(home, port):
    entry = await add_bus(home, port, heat())

    with MemoryPort(port.line, "alias") as alias:
        result = await change_port(home, entry, alias.url)

        assert result["reason"] == "reconfigure_successful"
        assert state(home, "11111111", "energy").state == "1234"


async def test_change_of_port_revives_a_bus_whose_port_is_gone(home, port):
    entry = await add_bus(home, port, heat())
    port.unplug()
    await home.config_entries.async_reload(entry.entry_id)
    assert entry.state is ConfigEntryState.SETUP_RETRY
    assert entry.error_reason_translation_key == "port_missing"

    with MemoryPort(Line([heat()])) as other:
        await change_port(home, entry, other.url)

        assert state(home, "11111111", "energy").state == "1234"


async def test_search_of_a_known_bus_on_another_port_counts(home, port):
    sensonic = Sensonic("51000001")
    await add_bus(home, port, sensonic)

    with MemoryPort(Line([sensonic]), "other") as other:
        await enter_port(home, other.url)
    await call(home, "read_meter", "51000001")

    reads_left = int(state(home, "51000001", "reads_left").state)
    assert reads_left <= sensonic.allowance - sensonic.most_asked


@pytest.mark.parametrize("typed", ["127.0.0.1", "localhost/", "127. 0.0.1:"])
async def test_host_without_its_tcp_port(home, typed):
    form = await enter_port(home, typed)

    assert form["errors"] == {"base": "tcp_port_missing"}


@pytest.mark.parametrize(
    ("typed", "selector"), [("localhost", "text"), (os.devnull, "serial_port")]
)
async def test_typed_port_can_be_edited_after_an_error(home, typed, selector):
    form = await enter_port(home, typed)

    field, kind = next(iter(form["data_schema"].schema.items()))
    assert form["errors"]
    assert (field.description["suggested_value"], kind.selector_type) == (
        typed,
        selector,
    )
