"""Which values of a counter are shown, and what is booked across a break."""

from decimal import Decimal

import pytest

from custom_components.mbus.meter.state import MeterState
from custom_components.mbus.models import Profile
from custom_components.mbus.protocol import decode
from mbus_tools.simulator import Meter
from mbus_tools.simulator.encoding import bcd, integer

HOUR = 3600


def kwh(value):
    return b"\x0c\x06" + bcd(value, 4)


def signed_kwh(value):
    return b"\x04\x06" + integer(value, 4)


def litres(value):
    return b"\x0c\x13" + bcd(value, 4)


def poll_hourly(record, values, extra=""):
    """Return what is shown after each poll, and each break's use and direction."""
    state, shown, breaks = MeterState(), [], []
    for hour, value in enumerate(values):
        telegram = decode(Meter("12345678").frame(record(value) + bytes.fromhex(extra)))
        state.take([telegram], hour * HOUR, full=True)
        readings, found = state.evaluate(Profile(telegram.address), scheduled=True)
        counter = next(iter(readings.values()))
        shown.append(counter.value / counter.resolution)
        breaks += [(step.consumed, step.went_back) for step in found.values()]
        state = MeterState.from_dict(state.as_dict())
    return shown, breaks


@pytest.mark.parametrize(
    ("record", "values", "shown", "breaks"),
    [
        pytest.param(kwh, [5000, 0, 0, 5003], [5000, 5000, 5000, 5003], [], id="false zeros"),
        pytest.param(kwh, [5000, 90000, 70000, 80000, 5004], [5000] * 4 + [5004], [], id="garbage"),
        pytest.param(kwh, [5000, 5002, 1, 3, 5], [5000, 5002, 5002, 5002, 5], [(5, True)], id="reset"),
        pytest.param(kwh, [5000, 5002, 500, 502, 504], [5000, 5002, 5002, 5002, 504], [(4, True)], id="swap"),
        pytest.param(kwh, [5000, 90000, 90002, 90004], [5000] * 3 + [90004], [(4, False)], id="swap upwards"),
        pytest.param(kwh, [5000, 6500, 6502, 6504], [5000] * 3 + [6504], [(4, False)], id="small swap upwards"),
        pytest.param(kwh, [99999998, 1, 3, 5], [99999998] * 3 + [5], [(7, False)], id="roll-over"),
        pytest.param(signed_kwh, [999998, 1, 3, 5], [999998] * 3 + [5], [(7, False)], id="display's roll-over"),
        pytest.param(kwh, [990, 0, 0, 0], [990] * 3 + [0], [(0, True)], id="reset near a power of ten"),
        pytest.param(kwh, [5000, 0, 0, 0, 5008, 5010, 5012], [5000] * 3 + [0] * 3 + [5012], [(0, True), (12, False)], id="long glitch"),
        pytest.param(kwh, [0, 3000, 6000, 9000, 12000], [0, 0, 0, 9000, 12000], [], id="large meter"),
        pytest.param(kwh, [10] * 24 + [2400] * 3, [10] * 26 + [2400], [(2390, False)], id="daily update"),
        pytest.param(litres, [5000, 4997, 4997, 4998], [5000] * 3 + [4998], [(Decimal("-0.002"), False)], id="backflow"),
        pytest.param(signed_kwh, [2, -3, -3, -3, -9], [2, 2, 2, -3, -9], [], id="balance"),
        pytest.param(signed_kwh, [-5, -9], [-5, -9], [], id="balance from the start"),
        pytest.param(signed_kwh, [5000] + [-2000000] * 4, [5000] * 5, [], id="wild negative"),
    ],
)  # fmt: skip
def test_counter(record, values, shown, breaks):
    assert poll_hourly(record, values) == (shown, breaks)


def test_own_power_shows_that_a_jump_is_plausible():
    # 13,000 kW
    assert poll_hourly(kwh, [0, 13000], extra="022E C832") == ([0, 13000], [])


def test_balance_beside_both_directions_is_not_held():
    both = "04863B 64000000 04863C 0A000000"

    assert poll_hourly(signed_kwh, [90, 80], extra=both) == ([90, 80], [])
