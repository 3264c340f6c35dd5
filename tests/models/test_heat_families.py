"""What the heat meters' families do that their pages do not show."""

from datetime import date
from decimal import Decimal

import pytest

from custom_components.mbus.models import LIBRARY
from custom_components.mbus.protocol import SecondaryAddress
from tests.home import add_bus, configure, state

from .families import NUMBER, composed, day, digits, minol, moment
from .reading_out import read


async def read_picked(make):
    meter = make()
    first = await read(meter, LIBRARY.pick(None))
    return await read(meter, LIBRARY.pick(first.address, first.telegrams))


@pytest.mark.parametrize(
    ("header", "model"),
    [
        ("ACW 0F 04", "CF 800"),
        ("AMT 3F 04", "AMTRON"),
        ("AMT 40 07", "SAPHIR"),
        ("AMT C0 0C", "CALEC ST"),
        ("APA 40 04", "Elf"),
        ("AXI 0C 0D", "Qalcosonic heat meter"),
        ("BMT 0B 0D", "Hydrocal M3"),
        ("BMT 1A 0D", "Hydrocal M4"),
        ("ELV 1D 1B", "CMa10"),
        ("ELV 15 31", None),
        ("ITR 17 04", "UltraMaXX V"),
        ("KAM 01 02", "382"),
        ("KAM 19 0C", "MULTICAL 402"),
        ("KAM 39 04", "MULTICAL 803"),
        ("LUG 03 04", "2WR6"),
        ("REL 20 00", "PadIn 4"),
        ("REL 30 00", "AnDi 4"),
        ("SEN 19 04", "PolluCom E"),
        ("SEN 1D 04", "PolluCom F"),
    ],
)
def test_models_of_which_no_capture_is_public(header, model):
    address = SecondaryAddress(composed(header, "")().identification())
    assert LIBRARY.make(address).model == model


@pytest.mark.parametrize(
    ("header", "record", "fault"),
    [
        ("KAM 30 04", "02 FF 22 0400", "external_alarm"),
        ("KAM 30 04", "02 FD 17 0400", "return_temperature_sensor_out_of_range"),
        ("KAM 34 04", "02 FD 17 0400", "return_temperature_sensor_out_of_range"),
        ("KAM 1C 04", "02 FD 17 0002", "burst"),
        ("APA 42 04", "02 FD 17 0020", "battery_empty"),
        ("AXI 0B 04", "34 FD 17 00040004", "error_bit_10"),
        ("LSE 10 04", "01 FD 17 02  0F 37 FD 17 01", "error_bit_1"),
    ],
)
async def test_fault(header, record, fault):
    assert (await read_picked(composed(header, record))).faults == {fault}


async def test_multical_401_with_another_block_has_no_inputs():
    got = await read_picked(composed("KAM 01 04", f"01 06 07  0F {'11' * 57}"))
    assert got.values == {"energy": 7}


@pytest.mark.parametrize(
    ("volume", "flow"),
    [("0C 15", Decimal("4.2")), ("0C 13", Decimal("0.042")), ("0C 06", None)],
)
async def test_pollutherm_flow_has_the_decimals_of_the_volume(volume, flow):
    records = f"{volume} {digits(1)}  0C 7B {digits(42)}"
    got = await read_picked(composed("SPX 31 04", records))
    assert got.values["unknown-vif_7b"] == flow


async def test_qalcosonic_keeps_a_true_time_of_an_error():
    records = f"04 6D {moment('2026-03-10 09:00')}  34 6D {moment('2026-03-01 04:05')}"
    got = await read_picked(composed("AXI 0B 04", records))
    assert got.values["date_time-error"].isoformat() == "2026-03-01T04:05:00"


async def test_minocal_offers_only_its_months_as_history():
    got = await read_picked(minol.METERS["wr3"])
    assert {each.key for each in got.readings.values() if each.past_of} == {
        "energy-storage_32",
        "energy-storage_33",
        "volume-storage_32-subunit_1",
    }


async def test_past_month_of_an_itron_is_not_its_counter():
    records = f"42 6C {day('2026-02-28')}  41 06 07"
    got = await read_picked(composed("ACW 09 04", records))
    reading = got.readings["energy-storage_1"]
    assert (reading.role.is_counter, reading.stored_at) == (False, date(2026, 2, 28))


@pytest.mark.parametrize(
    ("header", "medium"), [("ACW 0A 04", ""), ("XYZ 01 04", "81 40 FD 09 07")]
)
async def test_an_input_counts_water_until_its_owner_says_otherwise(
    home, port, header, medium
):
    await add_bus(home, port, composed(header, f"01 06 07  81 40 13 05  {medium}")())

    async def class_after(**settings):
        await configure(home, NUMBER, **settings)
        return state(home, NUMBER, "volume-subunit_1").attributes["device_class"]

    assert await class_after() == "water"
    assert await class_after(pulse_input_1="other") == "volume"
    assert await class_after() == "volume"
    assert await class_after(pulse_input_1="gas") == "gas"
    assert await class_after(pulse_input_1="water") == "water"
