"""Replacing a meter, in its settings and as the fix of its repair issue."""

from copy import deepcopy

from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component
import pytest

from mbus_tools.simulator import Meter
from mbus_tools.simulator.encoding import MORE, bcd
from mbus_tools.simulator.families.generic import HeatMeter
from mbus_tools.simulator.families.ista import Sensonic
from mbus_tools.simulator.families.sharky import Sharky
from mbus_tools.simulator.quirks import HeaderlessMeter, PrimaryOnlyMeter

from ..home import (
    DAY,
    DOMAIN,
    HOUR,
    add_bus,
    add_meter,
    configure,
    device,
    entities,
    find_successor,
    logged_warnings,
    open_settings,
    replace_meter,
    restart,
    state,
    submit,
    wait,
)

OLD, NEW, OTHER = "12345678", "87654321", "55555555"
KWH, MJ, LITRES = b"\x0c\x06", b"\x0c\x0e", b"\x0c\x13"
WATER = 7


class Counting(Meter):
    """A meter with one counter, whose next values a test can falsify."""

    def __init__(self, number, value, head=KWH, *, more=b"", **header):
        super().__init__(number, **header)
        self.value, self.head, self.more, self.false = value, head, more, []

    def telegrams(self):
        value = self.false.pop(0) if self.false else self.value
        return [self.head + bcd(value, 4) + self.more]


class Headerless(HeaderlessMeter, PrimaryOnlyMeter, Counting):
    """Its replies name no meter, and it takes no selection."""


async def exchange(hass, port, old=None, new=None):
    """Add a meter at 5000 kWh, and fit one at 12 kWh in its place."""
    entry = await add_bus(hass, port, old := old or Counting(OLD, 5000))
    port.line.meters.remove(old)
    port.line.meters.append(new := new or Counting(NEW, 12))
    return entry, new


def energy(hass, number=NEW, key="energy"):
    return float(state(hass, number, key).state)


def labels(form):
    (selector,) = form["data_schema"].schema.values()
    return [option["label"] for option in selector.config["options"]]


async def open_fix(hass):
    assert await async_setup_component(hass, "repairs", {})
    (issue,) = (each for each in ir.async_get(hass).issues.values())
    flows = repairs_flow_manager(hass)
    return flows, await flows.async_init(DOMAIN, context={"issue_id": issue.issue_id})


@pytest.fixture
def flows(home):
    return home.config_entries.subentries


async def test_device_and_entities_carry_on(home, port, caplog):
    entry, new = await exchange(home, port)
    before = device(home, OLD)
    ids = {key: each.entity_id for key, each in entities(home, OLD).items()}

    result = await replace_meter(home, OLD)

    assert result["reason"] == "meter_replaced"
    after = device(home, NEW)
    assert (after.id, after.name) == (before.id, f"Heat meter {NEW}")
    assert len(entry.subentries) == 1
    assert (
        ids.items() <= {k: v.entity_id for k, v in entities(home, NEW).items()}.items()
    )
    assert (energy(home), energy(home, key="energy-display")) == (5000, 12)
    new.value = 15
    await restart(home, entry, HOUR)
    await wait(home)
    assert (energy(home), energy(home, key="energy-display")) == (5003, 15)
    assert not new.commands
    assert not ir.async_get(home).issues
    assert not logged_warnings(caplog)


@pytest.mark.parametrize(
    ("readings", "total"),
    [
        ({"last_reading": 5007}, 5007),
        ({"first_reading": 2}, 5010),
        ({"last_reading": 5007, "first_reading": 0}, 5019),
    ],
)
async def test_readings_of_the_exchange(home, port, readings, total):
    await exchange(home, port)

    await replace_meter(home, OLD, NEW, **readings)

    assert energy(home) == total


async def test_second_replacement_and_back_to_the_first_unit(home, port):
    await exchange(home, port, new=Counting(NEW, 36, MJ))
    await replace_meter(home, OLD, first_reading=0)
    assert energy(home) == 5010

    port.line.meters[:] = [Counting(OTHER, 90_000)]
    await replace_meter(home, NEW, last_reading=0.072, first_reading=89_999)

    assert energy(home, OTHER) == 5000 + 20 + 1
    assert energy(home, OTHER, "energy-display") == 90_000


@pytest.mark.parametrize("false", [[0], [99_000], [0, 99_000]])
async def test_false_first_value_of_the_successor(home, port, flows, false):
    _, new = await exchange(home, port, new=Counting(NEW, 802))
    form = await submit(flows, await find_successor(home, OLD), {})
    new.false = false

    await submit(flows, form, {})
    await wait(home, 4 * HOUR)

    assert (energy(home), energy(home, key="energy-display")) == (5000, 802)


async def test_restart_between_the_successors_first_two_reads(home, port, flows):
    entry, new = await exchange(home, port)
    form = await submit(flows, await find_successor(home, OLD), {})
    new.silent = True
    await submit(flows, form, {"last_reading": 5004})
    await wait(home)
    await restart(home, entry)
    assert energy(home) == 5000

    new.silent, new.value = False, 13
    await wait(home, HOUR)

    assert energy(home) == 5005


@pytest.mark.parametrize("lost", ["file", "subentry"])
async def test_crash_between_the_two_writes(home, port, hass_storage, lost):
    entry, new = await exchange(home, port)
    await restart(home, entry)
    (subentry,) = entry.subentries.values()
    old = {"data": subentry.data, "unique_id": subentry.unique_id}
    files = deepcopy({k: v for k, v in hass_storage.items() if "mbus.meter" in k})
    await replace_meter(home, OLD, last_reading=5007, first_reading=0)
    await home.config_entries.async_unload(entry.entry_id)

    if lost == "file":
        hass_storage.update(files)
    else:
        home.config_entries.async_update_subentry(entry, subentry, **old)
    new.value = 13
    await home.config_entries.async_setup(entry.entry_id)
    await wait(home, HOUR + 60)

    assert energy(home) == 5020


async def test_unlikely_readings(home, port, flows):
    await exchange(home, port)
    form = await submit(flows, await find_successor(home, OLD), {})
    shown = form["description_placeholders"]
    assert (shown["last"], shown["now"]) == ("5000 kWh", "12 kWh")

    form = await submit(flows, form, {"last_reading": 50_070, "first_reading": 120})
    assert form["errors"] == {
        "last_reading": "last_reading_unlikely",
        "first_reading": "first_reading_too_high",
    }
    form = await submit(flows, form, {"last_reading": 4995})
    assert form["errors"] == {"last_reading": "last_reading_unlikely"}
    await submit(flows, form, {"last_reading": 4995})
    await wait(home)

    assert energy(home) == 4995


async def test_last_reading_without_its_decimals(home, port):
    old = Counting(OLD, 450_789, LITRES, medium=WATER)
    await exchange(home, port, old, Counting(NEW, 250, LITRES, medium=WATER))

    await replace_meter(home, OLD, last_reading=450, first_reading=0)

    assert energy(home, key="volume") == 451.039


async def test_each_counter_has_its_readings(home, port):
    old = Counting(OLD, 5000, more=LITRES + bcd(80_000, 4))
    new = Counting(NEW, 12)
    # The search sees the first telegram only.
    new.telegrams = lambda: [KWH + bcd(12, 4) + MORE, LITRES + bcd(500, 4)]
    await exchange(home, port, old, new)

    await replace_meter(
        home, OLD, first_reading=2, last_reading_2=81, first_reading_2=0
    )

    assert (energy(home), energy(home, key="volume")) == (5010, 81.5)


async def test_sum_of_tariffs_goes_on_in_a_meter_that_sends_one(home, port):
    old = Counting(
        OLD, 3000, b"\x8c\x10\x06", more=b"\x8c\x20\x06" + bcd(2000, 4), medium=2
    )
    await exchange(home, port, old, Counting(NEW, 12, medium=2))
    (key,) = (
        key
        for key in entities(home, OLD)
        if key.startswith("energy") and energy(home, OLD, key) == 5000
    )

    await replace_meter(home, OLD, last_reading=5003, first_reading=0)

    assert energy(home, key=key) == 5015


async def test_heat_goes_on_in_another_register(home, port):
    heat, cooling = b"\x0c\x86\x3b", b"\x0c\x86\x3c"
    old = Counting(OLD, 5000, heat, more=cooling + bcd(700, 4), medium=0x0D)
    await exchange(home, port, old, Counting(NEW, 12, manufacturer="ABC"))

    await replace_meter(home, OLD, first_reading=0)

    assert energy(home, key="energy-forward") == 5012
    assert state(home, NEW, "energy-backward").state == "unavailable"
    assert "energy" not in entities(home, NEW)


async def test_balance_does_not_go_on_from_import(home, port):
    imported, exported = b"\x0c\x86\x3b", b"\x0c\x86\x3c"
    more = imported + bcd(30, 4) + exported + bcd(18, 4)
    old, new = Counting(OLD, 5000, medium=2), Counting(NEW, 12, more=more, medium=2)
    await exchange(home, port, old, new)

    await replace_meter(home, OLD, first_reading=0)

    assert (energy(home), energy(home, key="energy-meter_2")) == (5030, 12)


@pytest.mark.parametrize(
    ("old", "new"), [(Sensonic, Sharky), (Sharky, Sensonic), (HeatMeter, Sharky)]
)
async def test_one_model_after_another(home, port, caplog, old, new):
    await exchange(home, port, old(OLD), new(NEW))
    before = energy(home, OLD)

    await replace_meter(home, OLD)
    await wait(home, 3 * HOUR)

    # The simulated meters draw less than 20 kW, and stand at several MWh.
    assert 0 <= energy(home) - before < 60
    assert energy(home, key="energy-display") > 0
    assert not ir.async_get(home).issues
    assert not [each for each in logged_warnings(caplog) if "is left as" not in each]


async def test_settings_start_afresh_and_a_name_stays(home, port, flows):
    entry, _ = await exchange(home, port)
    await configure(home, OLD, name="Flat 3", interval=20)
    stale = await open_settings(home, OLD)

    await replace_meter(home, OLD)

    assert (await submit(flows, stale, {}))["reason"] == "meter_changed"
    (subentry,) = entry.subentries.values()
    assert (subentry.title, subentry.data["interval"]) == ("Flat 3", None)
    await configure(home, NEW, interval=30)
    assert energy(home) == 5000


async def test_other_medium(home, port, flows):
    await exchange(home, port, new=Counting(NEW, 12, medium=0x0A))
    port.line.meters.append(Counting(OTHER, 5, LITRES, medium=WATER))
    form = await find_successor(home, OLD)
    (selector,) = form["data_schema"].schema.values()
    water = selector.config["options"][0]["value"]

    form = await submit(flows, form, {"successor": water})
    assert form["errors"] == {"base": "other_medium"}
    form = await submit(flows, form, {})

    assert "**Cooling meter** now" in form["description_placeholders"]["notes"]


async def test_other_meters_of_the_bus_are_no_successors(home, port):
    await add_bus(home, port, old := Counting(OLD, 5000), Counting(OTHER, 7))
    await wait(home, 2 * HOUR)
    port.line.meters.remove(old)

    assert (await find_successor(home, OLD))["errors"] == {"base": "no_successor"}
    assert (await find_successor(home, OLD, NEW))["errors"] == {"base": "not_found"}


async def test_successor_that_has_been_added(home, port, flows):
    power = b"\x0c\x2b" + bcd(900, 4)
    entry, new = await exchange(home, port, new=Counting(NEW, 12, more=power))
    before = device(home, OLD).id
    await wait(home, HOUR)
    await submit(flows, await add_meter(home, entry, "search", {}), {})
    new.value = 15
    await wait(home, 2 * HOUR)

    form = await find_successor(home, OLD)
    assert labels(form)[0].endswith(f"already added as Heat meter {NEW}")
    form = await submit(flows, form, {})
    assert "is removed" in form["description_placeholders"]["notes"]
    await submit(flows, form, {})
    await wait(home)

    assert (len(entry.subentries), device(home, NEW).id) == (1, before)
    assert energy(home) == 5003


async def test_successor_with_the_same_address(home, port):
    await exchange(home, port, new=Counting(OLD, 12))

    await replace_meter(home, OLD, OLD, first_reading=0)

    assert energy(home, OLD) == 5012


async def test_successor_of_a_meter_without_a_number(home, port, flows):
    old, new = Headerless(OLD, 5000, primary=3), Headerless(NEW, 12, primary=3)
    entry, _ = await exchange(home, port, old, new)
    (subentry,) = entry.subentries.values()
    (sensor,) = (each for each in home.states.async_all() if each.state == "5000")
    context = {"source": "reconfigure", "subentry_id": subentry.subentry_id}
    form = await flows.async_init((entry.entry_id, "meter"), context=context)

    for entered in ({"replace": True}, {"next_step_id": "search"}, {}, {}):
        form = await submit(flows, form, entered)
    assert form["step_id"] == "readings", form
    await submit(flows, form, {"first_reading": 0})
    await wait(home)

    assert home.states.get(sensor.entity_id).state == "5012"


@pytest.mark.parametrize("steps", [0, 1])
async def test_successor_is_taken_meanwhile(home, port, flows, steps):
    entry, _ = await exchange(home, port)
    form = await find_successor(home, OLD)
    for _ in range(steps):
        form = await submit(flows, form, {})
    await submit(flows, await add_meter(home, entry, "search", {}), {})

    assert (await submit(flows, form, {}))["reason"] == "meter_changed"


async def test_two_dialogs(home, port, flows):
    await exchange(home, port)
    form = await submit(flows, await find_successor(home, OLD), {})
    await replace_meter(home, OLD, first_reading=0)

    assert (await submit(flows, form, {"first_reading": 0}))[
        "reason"
    ] == "meter_changed"
    assert energy(home) == 5012


async def test_bus_that_is_not_running(home, port):
    entry, _ = await exchange(home, port)
    await home.config_entries.async_unload(entry.entry_id)

    assert (await open_settings(home, OLD, replace=True))["reason"] == "not_loaded"


async def test_fix_of_the_issue(home, port):
    await exchange(home, port)
    await wait(home, DAY)
    flows, form = await open_fix(home)
    assert form["description_placeholders"].keys() >= {"name", "cause"}

    for entered in ({"next_step_id": "search"}, {}, {}):
        form = await submit(flows, form, entered)
    result = await submit(flows, form, {"last_reading": 5030, "first_reading": 0})
    await wait(home, DAY)

    assert result["type"] == "create_entry"
    assert energy(home) == 5042
    assert not ir.async_get(home).issues


async def test_fix_after_the_bus_is_gone(home, port):
    entry, _ = await exchange(home, port)
    await wait(home, DAY)
    flows, menu = await open_fix(home)
    await home.config_entries.async_remove(entry.entry_id)

    result = await submit(flows, menu, {"next_step_id": "search"})

    assert result["reason"] == "meter_changed"


@pytest.mark.parametrize("byte", [{"version": 2}, {"medium": 0x0C}])
@pytest.mark.parametrize("way", ["add", "replace", "fix"])
async def test_same_meter_with_another_byte(home, port, flows, byte, way):
    entry, _ = await exchange(home, port, new=Counting(OLD, 5004, **byte))
    await configure(home, OLD, interval=120)
    before = device(home, OLD).id, entities(home, OLD).keys()
    await wait(home, DAY)

    if way == "fix":
        flows, form = await open_fix(home)
        form = await submit(flows, form, {"next_step_id": "address"})
        form = await submit(flows, form, {"address": OLD})
    elif way == "add":
        form = await add_meter(home, entry, "search", {})
    else:
        form = await find_successor(home, OLD)
    assert "same meter as Heat meter" in labels(form)[0]
    await submit(flows, form, {})
    await wait(home)

    (subentry,) = entry.subentries.values()
    assert (device(home, OLD).id, entities(home, OLD).keys()) == before
    assert (energy(home, OLD), subentry.data["interval"]) == (5004, 7200)
    assert not ir.async_get(home).issues


@pytest.mark.parametrize(
    ("found", "same"),
    [
        # A successor that was given the old number.
        (lambda: [Counting(OLD, 12, version=2)], [False]),
        # One housing that answers as two meters.
        (lambda: [Counting(OLD, 5000), Counting(OLD, 6000, medium=0x0A)], [False]),
        (lambda: [Counting(OLD, 7, LITRES, medium=WATER)], [False]),
        (lambda: [Counting(OLD, 5000, manufacturer="ABC")], [False]),
        (lambda: [Counting(OLD, 5000, version=2), Counting(OLD, 6000, version=2, medium=0x0A)], [True, False]),
        (lambda: [Counting(OLD, 18_000, MJ, version=2)], [True]),
        (lambda: [Meter(OLD, version=2)], [True]),
        (lambda: [Meter(OLD, version=2, records=KWH + b"\xdd" * 4)], [True]),
    ],
)  # fmt: skip
async def test_what_is_the_same_meter(home, port, found, same):
    entry = await add_bus(home, port, Counting(OLD, 5000))
    port.line.meters[:] = found()
    for primary, meter in enumerate(port.line.meters, 1):
        meter.primary = primary

    form = await add_meter(home, entry, "search", {"thorough": True})

    assert ["same meter" in label for label in labels(form)] == same
