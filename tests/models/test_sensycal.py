"""The SensyCal's values, units and faults, and the read-out of all values."""

import asyncio
from contextlib import asynccontextmanager, suppress
from datetime import date, datetime
from decimal import Decimal
from itertools import count

from freezegun import freeze_time
import pytest

from custom_components.mbus.bus import BusError, Master, Target
from custom_components.mbus.models import PROFILES, Detail, Level, Role, Shape, Utility
from custom_components.mbus.protocol import SecondaryAddress
from mbus_tools.simulator import Line, MemoryPort, Meter
from mbus_tools.simulator.families.sensycal import SensyCal, demo
from tests.virtual_time import virtual_time

pytestmark = pytest.mark.freeze_time("2026-03-10 09:30")

NUMBER = "12345678"
ALWAYS = ("date_time", "output_list_length", "error_flags")
LIST_REQUEST = "88 0F FF FF C0 00"
BTU = 1055.05585262 / 3.6e6
POUND = 0.45359237
CUBIC_FOOT = 0.028316846592


def make_meter(variant="W", numbers=None, **options):
    meter = SensyCal(NUMBER, variant, **options)
    if numbers is not None:
        meter.output_list = list(numbers)
    return meter


def make_profile(variant="W", medium="04", **settings):
    """Return the profile of a meter that has said it is this variant."""
    kind = PROFILES[f"sensycal_{variant.lower()}"]
    profile = kind(SecondaryAddress.from_text(f"{NUMBER}044200{medium}"), settings)
    profile.notes["profile"] = kind.key
    return profile


@asynccontextmanager
async def turn(meter, faults=()):
    """Have a turn with a meter whose clock runs with the loop's."""
    address = SecondaryAddress(meter.identification())
    with (
        freeze_time(meter.now() - meter.clock_offset) as clock,
        virtual_time(clock.tick),
        MemoryPort(Line([meter], faults=faults)) as port,
    ):
        master = Master(port.url)
        try:
            async with master.turn(Target(address=address)) as session:
                yield session
        finally:
            await master.close()


def outage(after, length=3):
    """Lose some replies in a row, which the meter believes to have arrived."""
    replies = count(-3)  # A selection, a reset and a selection open the turn.
    return lambda _, reply: b"" if after <= next(replies) < after + length else reply


def sent(meter):
    """Return the data of each command, none of which may be an application reset."""
    assert {command.ci for command in meter.commands} <= {0x51}
    return [command.data.hex(" ").upper() for command in meter.commands]


async def poll(meter, profile, faults=()):
    async with turn(meter, faults) as session:
        return (await profile.read(session, full=True)).telegrams


async def read(meter, profile=None, **settings):
    profile = profile or make_profile(meter.values.variant, **settings)
    return profile.readings(await poll(meter, profile))


def values_of(readings):
    """Leave out what every poll brings, whatever the list holds."""
    return [
        reading
        for reading in readings.values()
        if reading.name not in (*ALWAYS, "input_temperature")
    ]


async def only(meter, **settings):
    (reading,) = values_of(await read(meter, **settings))
    return reading


@pytest.mark.parametrize(
    ("variant", "number", "key", "name", "role", "value", "unit"),
    [
        ("W", 2, "energy", "energy", Role.COUNTER, "61.3", "kWh"),
        ("W", 4, "volume", "volume", Role.COUNTER, "61.3", "m³"),
        ("W", 6, "energy-counter_3", "counter", Role.NET_COUNTER, "61.3", "kWh"),
        ("W", 8, "energy-storage_1", "energy", Role.STORED, "61.3", "kWh"),
        ("W", 10, "volume-storage_1", "volume", Role.STORED, "61.3", "m³"),
        ("W", 12, "energy-counter_3-storage_1", "counter", Role.STORED, "61.3", "kWh"),
        ("W", 14, "energy-storage_2", "energy", Role.STORED, "61.3", "kWh"),
        ("W", 16, "volume-storage_2", "volume", Role.STORED, "61.3", "m³"),
        ("W", 18, "energy-counter_3-storage_2", "counter", Role.STORED, "61.3", "kWh"),
        ("S", 2, "energy", "steam_energy", Role.COUNTER, "61.3", "kWh"),
        ("S", 4, "mass", "steam_mass", Role.COUNTER, "61300", "kg"),
        ("S", 6, "energy-counter_3", "energy_balance", Role.NET_COUNTER, "61.3", "kWh"),
        ("S", 59, "energy-storage_3", "condensate_energy", Role.COUNTER, "61.3", "kWh"),
        ("S", 60, "mass-storage_3", "condensate_mass", Role.COUNTER, "61300", "kg"),
        ("S", 61, "energy-storage_4", "condensate_energy", Role.STORED, "61.3", "kWh"),
        ("S", 62, "energy-storage_5", "condensate_energy", Role.STORED, "61.3", "kWh"),
        ("S", 63, "mass-storage_4", "condensate_mass", Role.STORED, "61300", "kg"),
        ("S", 64, "mass-storage_5", "condensate_mass", Role.STORED, "61300", "kg"),
        ("G", 2, "volume", "standard_volume", Role.COUNTER, "61.3", "m³"),
        ("T", 3, "mass", "mass", Role.COUNTER, "61300", "kg"),
        ("T", 5, "mass-subunit_1", "mass", Role.COUNTER, "61300", "kg"),
        ("T", 9, "mass-storage_1", "mass", Role.STORED, "61300", "kg"),
        ("T", 11, "mass-storage_1-subunit_1", "mass", Role.STORED, "61300", "kg"),
        ("T", 15, "mass-storage_2", "mass", Role.STORED, "61300", "kg"),
        ("T", 17, "mass-storage_2-subunit_1", "mass", Role.STORED, "61300", "kg"),
        ("IR", 4, "volume-counter_2", "counter", Role.COUNTER, "61.3", "m³"),
        ("P", 78, "power-input_1", "input", Role.MEASUREMENT, "61.3", "kW"),
        ("P", 83, "power-input_6", "input", Role.MEASUREMENT, "61.3", "kW"),
        ("P", 84, "power-input_sum", "input_sum", Role.MEASUREMENT, "61.3", "kW"),
        ("W", 32, "digital_input", "binary_input", Role.INFORMATION, "61.3", None),
        ("W", 33, "digital_input-storage_1", "binary_input", Role.INFORMATION, "61.3", None),
        *(
            (variant, int(number), key, name, Role.MEASUREMENT, value, unit.strip("-") or None)
            for variant, number, key, name, value, unit in map(str.split, """
                W 20 power power 61.3 kW
                W 21 volume_flow volume_flow 61.3 m³/h
                W 23 mass_flow mass_flow 61300 kg/h
                W 25 flow_temperature flow_temperature 61.3 °C
                W 26 return_temperature return_temperature 61.3 °C
                W 27 temperature_difference temperature_difference 61.3 K
                W 28 energy-enthalpy flow_enthalpy 61.3 kJ/kg
                W 29 energy-enthalpy-storage_1 return_enthalpy 61.3 kJ/kg
                W 30 mass-density density 61300 kg/m³
                W 31 energy-k_factor k_factor 61.3 J/(L·K)
                W 65 pressure-storage_1 differential_pressure 61.3 bar
                S 20 power steam_power 61.3 kW
                S 21 volume_flow steam_volume_flow 61.3 m³/h
                S 23 mass_flow steam_mass_flow 61300 kg/h
                S 25 flow_temperature steam_temperature 61.3 °C
                S 26 return_temperature condensate_temperature 61.3 °C
                S 28 energy-enthalpy steam_enthalpy 61.3 kJ/kg
                S 29 energy-enthalpy-storage_1 condensate_enthalpy 61.3 kJ/kg
                S 66 pressure-storage_2 steam_pressure 0.0613 bar
                S 67 volume_flow-storage_1 condensate_volume_flow 61.3 m³/h
                S 68 mass_flow-storage_4 condensate_mass_flow 61300 kg/h
                S 69 mass-density-storage_2 condensate_density 61.3 kg/m³
                S 70 power-storage_1 condensate_power 61.3 kW
                S 71 power-storage_2 power_balance 61.3 kW
                S 72 mass-density-storage_3 condensate_standard_density 61.3 kg/m³
                S 73 pressure-storage_3 split_range_pressure 0.0613 bar
                S 75 dimensionless l_correction 61.3 -
                S 76 dimensionless-storage_1 c_correction 61.3 -
                G 23 volume_flow-base_conditions standard_volume_flow 61.3 m³/h
                G 25 flow_temperature gas_temperature 61.3 °C
                G 66 pressure-storage_2 pressure 0.0613 bar
                G 77 dimensionless-storage_2 z_correction 61.3 -
                T 22 mass_flow-flow_2 channel_flow 61300 kg/h
                T 24 mass_flow-flow_1 channel_flow 61300 kg/h
            """.strip().splitlines())
        ),
    ],
)  # fmt: skip
async def test_each_real_of_the_list(variant, number, key, name, role, value, unit):
    meter = make_meter(variant, [number])
    meter.values.pinned[number] = 61.3
    reading = await only(meter)
    assert (reading.key, reading.name, reading.role) == (key, name, role)
    assert (reading.value, reading.unit) == (Decimal(value), unit)
    assert reading.past_of is None


@pytest.mark.parametrize(
    ("number", "name", "value", "shape"),
    [
        (7, "date", date(2027, 1, 1), Shape.DATE),
        (13, "date", date(2026, 7, 1), Shape.DATE),
        (52, "operating_time", 1150 * 24 + 9, Shape.NUMBER),
        (53, "supported_baud_rates", "300, 600, 1200, 2400, 4800, 9600", Shape.TEXT),
        (54, "setup_software_version", "PS 3.0", Shape.TEXT),
        (55, "hardware_version", "HW 1.2", Shape.TEXT),
        (56, "firmware_version", "V2.10.03", Shape.TEXT),
        (57, "language_code", 1, Shape.NUMBER),
        (58, "temperature_unit_code", 0, Shape.NUMBER),
        (74, "device_type", "W", Shape.TEXT),
        (85, "free_text", "Boiler house", Shape.TEXT),
        (86, "fabrication_number", "87654321", Shape.TEXT),
    ],
)
async def test_each_other_value_of_the_list(number, name, value, shape):
    reading = await only(make_meter("W", [number]))
    assert (reading.name, reading.value, reading.shape) == (name, value, shape)
    assert reading.role is not Role.STORED


@pytest.mark.parametrize(
    ("kind", "number", "shown", "sizes"),
    [
        ("energy", 2, "kWh", {"Wh": 1e-3, "kWh": 1, "MWh": 1e3}),
        ("energy", 2, "GJ", {"J": 1e-9, "kJ": 1e-6, "MJ": 1e-3, "GJ": 1}),
        ("amount", 4, "m³", {"l": 1e-3, "m³": 1}),
        ("amount", 4, "kg", {"kg": 1, "t": 1e3}),
        ("amount", 4, "lb", {"lb": 1, "klb": 1e3}),
        ("power", 20, "kW", {"W": 1e-3, "kW": 1, "MW": 1e3, "GJ/h": 1e3 / 3.6}),
        ("power", 20, "kW", {"J/h": 1e-6 / 3.6, "kJ/h": 1e-3 / 3.6, "MJ/h": 1 / 3.6}),
        ("flow", 21, "m³/h", {"m³/h": 1, "l/h": 1e-3, "l/s": 3.6}),
        ("flow", 21, "gal/h", {"g/h": 1}),
        ("flow", 21, "gal/min", {"g/min": 1, "g/s": 60}),
        ("mass_flow", 23, "kg/h", {"t/h": 1e3, "kg/h": 1, "kg/s": 3600, "kg/min": 60}),
        ("mass_flow", 23, "m³/h", {"l/min": 0.06, "Nl/s": 3.6, "Nl/min": 0.06}),
        ("mass_flow", 23, "m³/h", {"SCFS": 3600 * CUBIC_FOOT, "SCFM": 60 * CUBIC_FOOT}),
        ("mass_flow", 23, "m³/h", {"SCFH": CUBIC_FOOT, "Nm³/h": 1}),
        ("mass_flow", 23, None, {"special": 1}),
    ],
)
async def test_units(kind, number, shown, sizes):
    for unit, size in sizes.items():
        meter = make_meter("W", [number])
        meter.values.units[kind], meter.values.pinned[number] = unit, 12.5
        reading = await only(meter)
        assert (float(reading.value), reading.unit) == (
            pytest.approx(12.5 * size),
            shown,
        )


async def test_fahrenheit():
    meter = make_meter("W", [25, 26, 27])
    meter.values.fahrenheit = True
    assert [(one.value, one.unit) for one in values_of(await read(meter))] == [
        (Decimal(value), "°F") for value in ("178.34", "139.64", "38.7")
    ]


@pytest.mark.parametrize(
    ("kind", "number", "unit", "option", "choice", "size", "shown"),
    [
        ("energy", 2, "BTU", "btu_energy_unit", "btu", BTU, "kWh"),
        ("energy", 2, "kBTU", "btu_energy_unit", "kbtu", 1e3 * BTU, "kWh"),
        ("energy", 2, "MBTU", "btu_energy_unit", "mbtu", 1e6 * BTU, "kWh"),
        ("power", 20, "BTU/h", "btu_power_unit", "btu_per_hour", BTU, "kW"),
        ("power", 20, "kBTU/h", "btu_power_unit", "kbtu_per_hour", 1e3 * BTU, "kW"),
        ("power", 20, "MBTU/h", "btu_power_unit", "mbtu_per_hour", 1e6 * BTU, "kW"),
        ("mass_flow", 23, "lb/h", "pound_flow_unit", "lb_per_hour", POUND, "kg/h"),
        (
            "mass_flow",
            23,
            "lb/min",
            "pound_flow_unit",
            "lb_per_minute",
            60 * POUND,
            "kg/h",
        ),
    ],
)
async def test_a_shared_code_has_no_unit_until_the_user_gives_it(
    kind, number, unit, option, choice, size, shown
):
    meter = make_meter("S", [number])
    meter.values.units[kind], meter.values.pinned[number] = unit, 12.5
    bare, scaled = await only(meter), await only(meter, **{option: choice})
    assert (bare.value, bare.unit, bare.role) == (
        Decimal("12.5"),
        None,
        Role.INFORMATION,
    )
    assert (bare.name, bare.details) == (f"steam_{kind}", (Detail("unknown_unit"),))
    assert (float(scaled.value), scaled.unit) == (pytest.approx(12.5 * size), shown)
    assert (bare.key, scaled.key) == (f"{kind}-unknown_unit", kind)


async def test_due_dates_and_counter_3_without_a_unit():
    meter = make_meter("S", [6, 8, 61])
    meter.values.units["energy"] = "kBTU"
    assert [(one.name, one.role, one.unit) for one in values_of(await read(meter))] == [
        ("energy_balance", Role.INFORMATION, None),
        ("steam_energy", Role.STORED, None),
        ("condensate_energy", Role.STORED, None),
    ]


@pytest.mark.parametrize(
    ("record", "key"), [("05FF8215", "mass"), ("05DB15", "flow_temperature")]
)
async def test_a_value_that_is_not_available_is_unknown(record, key):
    meter = Meter(NUMBER, "ABB", records=bytes.fromhex(record + "0000A041"))
    assert (await read(meter, make_profile()))[key].value is None


async def test_only_option_cards_that_are_there_have_values():
    meter = make_meter("W", range(36, 52))
    meter.values.cards = {2: (4.5, 20.0, 1, 0), 4: (1.5, 2.5, 3, 4)}
    assert [
        (one.name, *(detail.value for detail in one.details), one.value)
        for one in values_of(await read(meter))
    ] == [
        ("option_card", card, place, value)
        for card, values in meter.values.cards.items()
        for place, value in enumerate(values, 1)
    ]


@pytest.mark.parametrize("numbers", [[2, 6], [6, 2], [36, 6, 2]])
async def test_counter_3_is_never_taken_for_counter_1(numbers):
    meter = make_meter("S", numbers)
    meter.values.pinned = {2: 500, 6: 400}
    values = {one.key: one.value for one in values_of(await read(meter))}
    assert values == {"energy": 500, "energy-counter_3": 400}


@pytest.mark.parametrize(
    ("flags", "key"),
    [({"tariff": 1}, "energy-tariff_1"), ({"function": 3}, "energy-counter_3")],
)
async def test_counter_3_as_a_tariff_or_fault_counter(flags, key):
    meter = make_meter("W", [6])
    meter.values.counter_3_flags |= flags
    meter.values.pinned[6] = 7
    reading = await only(meter)
    assert (reading.key, reading.value) == (key, 7)


async def test_a_list_that_does_not_match_the_records_marks_none():
    meter = make_meter("W", [6, 2])
    meter.telegrams = lambda: [bytes.fromhex("0506 0000A041")]
    assert (await only(meter)).key == "energy"


@pytest.mark.parametrize(
    ("numbers", "energy", "counter_3"), [([6, 34, 2], 20, 40), ([2, 34, 6], 40, 20)]
)
async def test_order_tells_counter_3_where_a_place_gives_no_record(
    numbers, energy, counter_3
):
    meter = make_meter("W", numbers)
    meter.telegrams = lambda: [bytes.fromhex("0506 00002042  0506 0000A041")]
    readings = await read(meter)
    assert readings["energy"].value == energy
    assert readings["energy-counter_3"].value == counter_3


def test_no_telegrams_give_no_readings():
    assert make_profile().readings(()) == {}


async def test_an_empty_list():
    readings = await read(make_meter("W", []))
    assert {one.name: one.value for one in readings.values()} == {
        "date_time": datetime.fromisoformat("2026-03-10T09:30"),
        "output_list_length": 0,
        "error_flags": 0,
    }


@pytest.mark.parametrize("primary", [None, 41])
async def test_polls_only_ask_and_are_never_repeats(freezer, primary):
    (meter,), profile, energies = demo(), make_profile(), []
    target = Target(address=SecondaryAddress(meter.identification()), primary=primary)
    with virtual_time(), MemoryPort(Line([meter])) as port:
        master = Master(port.url)
        for _ in range(3):
            freezer.tick(300)
            async with master.turn(target) as session:
                read_out = await profile.read(session, full=True)
            energies.append(profile.readings(read_out.telegrams)["energy"].value)
        await master.close()
    assert energies[0] < energies[1] < energies[2]
    assert sent(meter) == [LIST_REQUEST] * 3


async def test_main_error_gives_faults_by_bit():
    meter, profile = make_meter(), make_profile()
    assert profile.active_faults(await poll(meter, profile), frozenset()) == set()
    meter.values.main_error = 0x8005
    faults = profile.active_faults(await poll(meter, profile), frozenset())
    assert faults == {"error_bit_0", "error_bit_2", "error_bit_15"}


@pytest.mark.parametrize("numbers", [[], [2], [6, 2]])
async def test_main_error_is_polled_whatever_the_list_holds(numbers):
    meter, profile = make_meter("W", numbers), make_profile()
    meter.set_error(3)
    telegrams = await poll(meter, profile)
    assert profile.active_faults(telegrams, frozenset()) == {"error_bit_2"}
    assert ("energy-counter_3" in profile.readings(telegrams)) == (6 in numbers)
    assert sent(meter) == [LIST_REQUEST, "88 01 FF 01"]
    assert meter.output_list == numbers

    meter.values.main_error = 0
    telegrams = await poll(meter, profile)
    assert not profile.active_faults(telegrams, frozenset({"error_bit_2"}))


async def test_a_lost_main_error_costs_neither_values_nor_faults():
    meter, profile = make_meter("W", [2]), make_profile()
    async with turn(meter, [outage(4)]) as session:
        read_out = await profile.read(session, full=True)
    assert not read_out.complete
    assert "energy" in profile.readings(read_out.telegrams)
    standing = frozenset({"error_bit_2"})
    assert profile.active_faults(read_out.telegrams, standing) == standing


async def test_a_meter_without_error_texts_is_asked_three_times():
    meter, profile = make_meter("W", [2]), make_profile()
    write = meter.write
    meter.write = lambda data: data[1] == 0x01 or write(data)
    for _ in range(5):
        telegrams = await poll(meter, profile)
        assert [one.key for one in values_of(profile.readings(telegrams))] == ["energy"]
    assert sent(meter).count("88 01 FF 01") == 3
    assert not profile.active_faults(telegrams, frozenset({"error_bit_2"}))


@pytest.mark.parametrize(
    ("bare", "fahrenheit", "choice", "first", "last", "unit"),
    [
        (False, False, "unknown", 10, 120, "°C"),
        (False, True, "celsius", 50, 248, "°F"),
        (True, True, "fahrenheit", 50, 248, "°F"),
        (True, False, "unknown", 10, 120, None),
    ],
)
async def test_the_irs_temperatures(bare, fahrenheit, choice, first, last, unit):
    meter = make_meter("IR", [2, 19])
    meter.values.bare_floats, meter.values.fahrenheit = bare, fahrenheit
    readings = await read(meter, data_field_temperature_unit=choice)
    found = [one for one in readings.values() if one.name == "input_temperature"]
    assert [one.details[0].value for one in found] == list(range(1, 13))
    assert (found[0].value, found[-1].value) == (first, last)
    assert {(one.unit, one.role, one.level) for one in found} == {
        (unit, Role.MEASUREMENT if unit else Role.INFORMATION, Level.MAIN)
    }
    # Section 2.55: control byte 2x with x = 11, from float 6.
    assert sent(meter)[-1] == "88 0F FF FF AB 06"


async def test_another_variants_floats_do_not_pass_for_the_irs_temperatures():
    profile = make_profile("IR")
    profile.notes.clear()
    readings = await read(make_meter("S"), profile)
    assert "input_temperature" not in {one.name for one in readings.values()}


async def test_a_read_out_cut_short_keeps_its_marks_and_the_faults():
    meter, profile = (
        make_meter("S", [6, *range(36, 52), *range(59, 74), 19]),
        make_profile("S"),
    )
    telegrams = await poll(meter, profile, [outage(3)])
    readings = profile.readings(telegrams)
    assert "energy-counter_3" in readings and "error_flags" not in readings
    assert profile.active_faults(telegrams, frozenset({"error_bit_1"})) == {
        "error_bit_1"
    }


async def test_versions():
    profile = make_profile()
    telegrams = await poll(make_meter("W", [54, 55, 56]), profile)
    assert profile.versions(telegrams) == ("V2.10.03", "HW 1.2")


def test_what_the_variants_count_and_offer():
    assert [make_profile(variant).utility for variant in "WSG"] == [
        Utility.HEAT,
        Utility.HEAT,
        Utility.GAS,
    ]
    assert make_profile("T", "00", counts="water").utility is Utility.WATER
    assert [make_profile(variant, "00").options[0].key for variant in "TW"] == [
        "counts",
        "all_values",
    ]
    assert make_profile().polling.allowance is None


@pytest.mark.parametrize("variant", ["W", "S", "G", "T", "P", "IR"])
async def test_all_values_have_names_of_their_own(variant):
    meter = make_meter(variant, [19, 1])
    readings = await read(meter, all_values=True)
    assert meter.output_list == [19, 1]
    # All but the sixteen of absent cards, and the length of the list.
    listed = readings["dimensionless-output_list"].value - 16
    assert len(readings) == listed + 1 + (12 if variant == "IR" else 0) > 20
    names = {(one.name, one.details) for one in readings.values()}
    assert len(names) == len(readings)
    assert not {"storage", "occurrence", "code"} & {
        detail.key for _, details in names for detail in details
    }
    assert sum(one.level is Level.MAIN for one in values_of(readings)) <= 15


@pytest.mark.parametrize(
    ("own", "command"), [([20, 2], "8F 0F FF FF 02 02 14 02"), ([], "7F FE 0D")]
)
async def test_all_values_puts_the_list_back_and_saves_nothing(own, command):
    meter = make_meter("W", own)
    await read(meter, all_values=True)
    assert sent(meter) == [LIST_REQUEST, "7F 7E", LIST_REQUEST, command, LIST_REQUEST]
    assert meter.output_list == own


@pytest.mark.parametrize("after", range(10))
async def test_the_list_comes_back_wherever_the_read_fails(after):
    meter = make_meter("S", [20, 2])
    with suppress(BusError):
        await poll(meter, make_profile("S", all_values=True), [outage(after)])
    assert meter.output_list == [20, 2]


async def test_the_next_poll_puts_back_what_a_dead_line_could_not(caplog):
    meter, profile = make_meter("W", [20, 2]), make_profile(all_values=True)

    def die(request, reply):
        meter.silent |= request.data == b"\x7f\x7e"
        return reply

    with pytest.raises(BusError):
        await poll(meter, profile, [die])
    assert len(meter.output_list) > 2
    assert "['power', 'energy']" in caplog.text
    meter.silent = False
    await poll(meter, profile)
    assert meter.output_list == [20, 2]


async def test_no_further_global_read_out_while_the_list_is_not_taken_back():
    meter, profile = make_meter("W", [20, 2]), make_profile(all_values=True)
    write = meter.write
    meter.write = lambda data: data[0] == 0x8F or write(data)
    await poll(meter, profile)
    with pytest.raises(BusError, match="does not take its output list back"):
        await poll(meter, profile)
    assert sent(meter).count("7F 7E") == 1


async def test_a_cancelled_read_puts_the_list_back():
    meter = make_meter("W", [20, 2], delay=0.1)
    async with turn(meter) as session:
        task = asyncio.create_task(
            make_profile(all_values=True).read(session, full=True)
        )
        await asyncio.sleep(0.35)
        assert len(meter.output_list) > 2
        task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task
    assert meter.output_list == [20, 2]


async def test_no_global_read_out_where_the_list_cannot_be_read():
    meter = Meter(NUMBER, "ABB", records=bytes.fromhex("0506 0000A041"))
    assert (await read(meter, make_profile(all_values=True)))["energy"].value == 20
    assert sent(meter) == [LIST_REQUEST, "88 01 FF 01"]
