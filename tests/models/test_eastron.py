"""The SDM's extra request for live values."""

from decimal import Decimal

import pytest

from custom_components.mbus.models import PROFILES, Level, profile_for
from custom_components.mbus.protocol import decode
from mbus_tools.simulator import Meter
from mbus_tools.simulator.families import eastron as simulated
from tests.protocol.test_corpus import cases

from ..home import add_bus, device
from .reading_out import read

Sdm = PROFILES["eastron_sdm"]


async def test_device_names_its_maker(home, port):
    await add_bus(home, port, simulated.Sdm("12345678"))
    assert device(home, "12345678").manufacturer == "Eastron"


async def test_live_values_follow_the_counters():
    meter = simulated.Sdm("12345678")
    meter.fixed = {"energy": 12.34, "voltage": 229.87, "current": 1.5, "power": 344.8}
    got = await read(meter, Sdm)
    assert [(command.ci, command.data) for command in meter.commands] == [(0xB1, b"")]
    assert got.read_out.complete
    assert got.values["energy"] == Decimal("12.34")
    assert got.values["voltage-occurrence_6"] == Decimal("229.87")
    assert got.values["current-occurrence_4"] == Decimal("1.5")
    assert got.values["power"] == Decimal("344.8")
    assert got.readings["dimensionless"].level is Level.DISABLED
    assert not got.faults


@pytest.mark.parametrize(("reply", "complete"), [(b"\xe5", True), (None, False)])
async def test_counters_survive_without_live_values(reply, complete):
    meter = Meter("12345678", "PAD", 1, 2, records=bytes.fromhex("0C 04 34120000"))
    meter.command = lambda ci, data: reply
    got = await read(meter, Sdm)
    assert got.values == {"energy": Decimal("12.34")}
    assert got.read_out.complete is complete


@pytest.mark.parametrize(
    "case",
    [c for c in cases("telegrams.jsonl") if c.id in ("libmbus-eastron-sdm630", None)],
)
async def test_captured_live_values(case):
    meter = simulated.Sdm(case["id"])
    meter.command = lambda ci, data: bytes.fromhex(case["hex"])
    got = await read(meter, Sdm)
    assert profile_for(decode(bytes.fromhex(case["hex"])).address) is Sdm
    assert got.values["voltage"] == Decimal(str(case["records"][0]["value"]))
    assert not got.faults
