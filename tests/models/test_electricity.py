"""Electricity meters over time, and the relatives of the captured ones."""

from decimal import Decimal

from homeassistant.helpers import entity_registry as er
import pytest

from custom_components.mbus.models import LIBRARY
from custom_components.mbus.protocol import decode
from mbus_tools.simulator.families import demo_meters
from mbus_tools.simulator.families.abb import B23
from tests.home import add_bus, device, entities, restart, state, wait

from .families import NUMBER, composed, digits, number, text

POLL = 301
ENERGY = f"0E 84 00 {digits(123456, 6)}"
PARTIAL = f"8C 10 04 {digits(500)} 8C 11 04 {digits(100)}"
TYPE = f"0D FF AA 00 {text('B21 311-10J')}"


def profile_and_readings(header, records):
    meter = composed(header, records)()
    telegrams = [decode(meter.frame(each)) for each in meter.telegrams()]
    profile = LIBRARY.make(telegrams[0].address, telegrams=telegrams)
    return profile, profile.readings(telegrams)


def abb_l3(status):
    records = f"{ENERGY} 04 FD C8 FF 83 {status} {number(2304)}"
    return composed("ABB 20 02", records)()


@pytest.mark.parametrize(
    ("header", "records", "key", "model"),
    [
        ("ABB 20 02", ENERGY, "abb_a_b_series", "A or B series"),
        ("ABB 21 02", TYPE, "abb_a_b_series", "B21 311-10J"),
        ("JAN 20 02", TYPE, "abb_a_b_series", "B21 311-10J"),
        ("XYZ C7 02", "84 80 80 40 FD 48 00000000", "gavazzi_em340", None),
        ("XYZ C7 02", ENERGY, "generic", None),
        ("SBC 10 02", PARTIAL, "saia_burgess", "ALE3"),
        ("SBC 11 02", PARTIAL, "saia_burgess", "AWD3"),
        ("SBC 30 02", PARTIAL, "saia_burgess", None),
        ("HON 15 02", PARTIAL, "saia_burgess", "EEM400C"),
        ("ELT 01 02", PARTIAL, "saia_burgess", None),
        ("FIN 46 02", PARTIAL, "saia_burgess", None),
        ("FIN 46 02", ENERGY, "generic", None),
        ("GAV C6 02", "84 80 80 40 FD 48 A00F0000", "gavazzi_em340", None),
        ("GAV 2E 02", "84 80 80 40 FD 48 A00F0000", "generic", "EM24"),
        ("GAV 3A 02", ENERGY, "generic", "EM21"),
        ("GAV 40 02", ENERGY, "generic", "EM33"),
        ("EMU 04 02", ENERGY, "emu", "1/40"),
        ("EMU 19 02", ENERGY, "emu", "Professional II"),
        ("IME 1E 02", f"8E 50 04 {digits(1, 6)}", "ime_nemo", None),
        ("IME 67 02", f"84 90 10 FF 80 84 3B {number(1)}", "ime_own_codes", None),
        ("IME 67 02", ENERGY, "generic", None),
        ("KAM 30 02", ENERGY, "kamstrup_electricity", "OMNIPOWER"),
        ("BEC 00 02", ENERGY, "generic", "DCMi"),
        ("BEC 07 02", ENERGY, "generic", "BLMi"),
    ],
)
def test_relatives(header, records, key, model):
    profile, _ = profile_and_readings(header, records)
    assert (profile.key, profile.model) == (key, model)


@pytest.mark.parametrize("header", ["ABB 08 04", "KAM 01 04", "PAD 01 07"])
def test_the_makers_other_meters_are_not_taken_for_electricity(header):
    profile, _ = profile_and_readings(header, ENERGY)
    assert profile.utility != "electricity"
    assert not profile.key.startswith(("abb_", "kamstrup_electricity", "eastron"))


def test_a_repeated_header_is_not_added_to_the_tariffs():
    records = " ".join(
        f"84 {tariff} 06 {number(count)}"
        for tariff, count in (("10", 100), ("20", 20), ("10", 7), ("20", 1))
    )
    _, readings = profile_and_readings("EMU 10 02", records)
    assert readings["energy"].value == 120


def test_a_negative_count_of_export_has_positive_steps():
    records = f"84 10 05 {number(9)} 84 10 05 {number(-7)}"
    _, readings = profile_and_readings("TIP 02 02", records)
    export = readings["energy-tariff_1-occurrence_2"]
    assert (export.value, export.resolution) == (Decimal("0.7"), Decimal("0.1"))
    assert export.capacity == Decimal(2**32) / 10


def test_a_phase_without_a_status_is_not_taken_for_one():
    _, readings = profile_and_readings("ABB 02 02", f"02 FF E0 FF 01 {number(950, 2)}")
    assert readings["manufacturer_specific-code_607f01"].value == 950


async def test_a_status_voids_a_value_and_makes_no_new_entity(home, port):
    await add_bus(home, port, abb_l3("00"))
    known = set(entities(home, NUMBER))

    for status, shown in (("15", "unknown"), ("00", "230.4"), ("18", "unknown")):
        port.line.meters = [abb_l3(status)]
        await wait(home, POLL)
        assert state(home, NUMBER, "voltage-code_0300").state == shown
        assert set(entities(home, NUMBER)) == known


@pytest.mark.parametrize("status", ["15", "18"])
async def test_an_id_that_holds_a_status_carries_on(home, port, status):
    entry = await add_bus(home, port, abb_l3(status))
    sensor = entities(home, NUMBER)["voltage-code_0300"]
    await home.config_entries.async_unload(entry.entry_id)
    # Version 1 made the status a part of the id.
    er.async_get(home).async_update_entity(
        sensor.entity_id, new_unique_id=sensor.unique_id[:-2] + status
    )
    port.line.meters = [abb_l3("00")]

    await home.config_entries.async_setup(entry.entry_id)
    await wait(home, POLL)
    await restart(home, entry)
    await wait(home, POLL)

    voltages = {k: v for k, v in entities(home, NUMBER).items() if "voltage" in k}
    assert list(voltages) == [f"voltage-code_03{status}"]
    assert home.states.get(sensor.entity_id).state == "230.4"


async def test_the_demo_imports_and_exports(home, port):
    (meter,) = (each for each in demo_meters() if isinstance(each, B23))
    await add_bus(home, port, meter)

    def counters():
        keys = ("energy", "energy-subunit_1")
        return [float(state(home, meter.number, key).state) for key in keys]

    assert device(home, meter.number).model == "B23 113-100"
    for _ in range(3):
        imported, exported = counters()
        await wait(home, 2 * POLL)
        assert counters()[0] > imported
        assert counters()[1] > exported
