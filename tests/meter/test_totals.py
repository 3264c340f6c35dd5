"""What a counter's sensor shows, whatever its meter sends."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
import json
import os

import pytest

from custom_components.mbus.meter.state import MeterState
from custom_components.mbus.meter.totals import Handover
from custom_components.mbus.models import Profile
from custom_components.mbus.protocol import decode
from mbus_tools.simulator import Meter
from mbus_tools.simulator.encoding import bcd, dif, integer, real, type_g

from .lives import life

HOUR = 3600
START = datetime(2026, 3, 10, tzinfo=UTC).timestamp()
LIVES = int(os.environ.get("MBUS_LIVES", "60"))


def kwh(value):
    return b"\x0c\x06" + bcd(value, 4)


def signed_kwh(value):
    return b"\x04\x06" + integer(value, 4)


def short_kwh(value):
    return b"\x03\x06" + integer(value, 3)


def real_kwh(value):
    return b"\x05\x06" + real(value)


def balance(value):
    both = "04863B 64000000 04863C 0A000000"
    return signed_kwh(value) + bytes.fromhex(both)


def litres(value):
    return b"\x0c\x13" + bcd(value, 4)


def units(value):
    return b"\x0b\x6e" + bcd(value, 3)


def with_months(value):
    months = [(date(2026, 2, 28), 4950), (date(2026, 1, 31), 4750)]
    return kwh(value) + b"".join(
        dif(2, storage=n) + b"\x6c" + type_g(at) + dif(12, storage=n) + kwh(then)[1:]
        for n, (at, then) in enumerate(months, 1)
    )


class Polled:
    """A meter's state, which goes through its file after every poll."""

    def __init__(self, record, values=(), *, through_file=True):
        self.record, self.through_file = record, through_file
        self.state, self.at, self.shown = MeterState(), START, []
        for value in values:
            self.poll(value)

    def poll(self, value, *, scheduled=True):
        self.at += HOUR if scheduled else 5
        if value is None:
            return
        telegram = decode(Meter("12345678").frame(self.record(value)))
        self.state.take([telegram], self.at, full=True)
        self.readings = self.state.evaluate(
            Profile(telegram.address), scheduled=scheduled
        )
        counter = next(iter(self.readings.values()))
        self.key, shown = counter.key, counter.value
        self.shown.append(shown and shown / (counter.resolution or 1))
        if self.through_file:
            stored = json.dumps(self.state.as_dict())
            self.state = MeterState.from_dict(json.loads(stored))

    @property
    def total(self):
        return self.state.counters.totals[self.key]

    @property
    def causes(self):
        return [step.cause for step in self.total.steps]


IDLE = [5000, 5001] + [5001] * 24


@pytest.mark.parametrize(
    ("record", "values", "shown", "causes"),
    [
        pytest.param(kwh, [5000, 0, 0, 5003], [5000, 5000, 5000, 5003], [], id="false zeros"),
        pytest.param(kwh, [5000, 90000, 70000, 80000, 5004], [5000] * 4 + [5004], [], id="garbage"),
        pytest.param(kwh, [5000, 5002, 1, 3, 5], [5000, 5002, 5002, 5002, 5007], ["reset"], id="reset"),
        pytest.param(kwh, [5000, 5002, 500, 502, 504], [5000, 5002, 5002, 5002, 5006], ["reset"], id="swap"),
        pytest.param(kwh, [5000, 5002, 90000, 90002, 90004], [5000, 5002, 5002, 5002, 5006], ["jump"], id="swap upwards"),
        pytest.param(kwh, [99999998, 1, 3, 5], [99999998] * 3 + [100000005], ["roll_over"], id="roll-over"),
        pytest.param(signed_kwh, [999998, 1, 3, 5], [999998] * 3 + [1000005], ["roll_over"], id="display's roll-over"),
        pytest.param(kwh, [990, 0, 0, 0], [990] * 4, ["reset"], id="reset near a power of ten"),
        pytest.param(kwh, [5000, 0, 0, 0, 5008, 5010], [5000] * 4 + [5008, 5010], [], id="long glitch"),
        pytest.param(kwh, [5000, 5002, 4504, 4506, 4508, 5010], [5000, 5002, 5002, 5002, 5006, 5010], [], id="low digit"),
        pytest.param(kwh, [5000, 5002, 5504, 5506, 5508, 5010], [5000, 5002, 5002, 5002, 5508, 5010], [], id="high digit"),
        pytest.param(kwh, [0, 802, 804, 806], [0, 0, 0, 806], [], id="false first value"),
        pytest.param(kwh, [88001000, 5000, 5000, 5000], [88001000] * 3 + [5000], [], id="false first value, high"),
        pytest.param(kwh, [5000, 4500, 4502, 4504, 5008], [5000, 5000, 5000, 4504, 5008], [], id="true first value after all"),
        pytest.param(with_months, [88001000, 5000], [None, 5000], [], id="first value far above the months"),
        pytest.param(with_months, [0, 0, 5000], [None, None, 5000], [], id="first value below the months"),
        pytest.param(with_months, [12, 12, 13], [None, None, 13], [], id="reset since the months"),
        pytest.param(with_months, [88001000, 88001001, 88001002, 88001003, 5004, 5005, 5006], [None, None, 88001002] + [88001003] * 3 + [5006], [], id="false first values that count"),
        pytest.param(with_months, [5000, 1, 2, 3], [5000, 5000, 5000, 5003], ["reset"], id="first value that the months bear out"),
        pytest.param(litres, [450010, 450008, 450007, 450007, 0, 450009], [450010] * 3 + [450007] * 2 + [450009], [], id="back-flow"),
        pytest.param(real_kwh, [5000.5, 5000.25, 5000.25, 5000.25, 0, 5001], [5000.5] * 3 + [5000.25] * 2 + [5001], [], id="jitter"),
        pytest.param(short_kwh, [2**23 - 2, 2**23 + 1, 2**23 + 3], [2**23 - 2, 2**23 + 1, 2**23 + 3], [], id="24-bit sign"),
        pytest.param(signed_kwh, [2**31 - 2, 2**31 + 1], [2**31 - 2, 2**31 + 1], [], id="32-bit sign"),
        pytest.param(short_kwh, [2**23 + 9, 2**23 + 11], [2**23 + 9, 2**23 + 11], [], id="past the sign from the start"),
        pytest.param(short_kwh, [2**24 - 5_000_000, 2**24 - 4_999_999], [11_777_216, 11_777_217], [], id="far past the sign"),
        pytest.param(kwh, [5000, 4995, 4990, 4985, 4980, 0, 4975], [5000] * 3 + [4985, 4980, 4980, 4975], [], id="runs backwards"),
        pytest.param(signed_kwh, [-5, -9], [-5, -9], [], id="balance from the start"),
        pytest.param(balance, [900, 890, 0, 70000, 895], [900, 890, 890, 890, 895], [], id="balance is guarded"),
        pytest.param(balance, [9000, 8995, 0, -2, 1], [9000, 8995, 8995, 8995, 8996], ["reset"], id="balance is reset"),
        pytest.param(balance, [2**31 - 9, 2**31 - 3, 2**31 + 1, 2**31 + 2, 2**31 + 1], [2**31 - 9, 2**31 - 3, 2**31 + 1, 2**31 + 2, 2**31 + 1], [], id="balance past the sign"),
        pytest.param(signed_kwh, [5000, 5001] + [-2000000] * 3, [5000] + [5001] * 4, ["reset"], id="wild negative"),
        pytest.param(units, [800, 802, 0, 0, 1, 3], [800, 802, 802, 802, 1, 3], ["reset"], id="period counter"),
    ],
)  # fmt: skip
def test_counter(record, values, shown, causes):
    polled = Polled(record, values)

    assert (polled.shown, polled.causes) == (shown, causes)


@pytest.mark.parametrize(
    "before", [[5000], [0] * 30, IDLE], ids=["new", "at 0", "idle"]
)
@pytest.mark.parametrize(
    ("record", "uses"),
    [
        pytest.param(kwh, [25, 22, 18, 20], id="heating after summer"),
        pytest.param(kwh, [3000, 3100, 2900, 3000], id="a large building's"),
        pytest.param(kwh, [22, 22, 0, 0], id="car"),
        pytest.param(kwh, [70, 0, 0, 0], id="car, in one poll"),
        pytest.param(litres, [4000, 4000, 4000, 2000, 0], id="pool"),
        pytest.param(litres, [9000, 0, 0], id="pool, in one poll"),
        pytest.param(kwh, [0] * 23 + [900, 0, 0], id="daily relay"),
        pytest.param(kwh, ([0] * 23 + [60_000]) * 2 + [0, 0], id="daily relay of a plant"),
    ],
)  # fmt: skip
def test_sudden_use_is_never_lost(before, record, uses):
    values = [*before, *(before[-1] + sum(uses[: n + 1]) for n in range(len(uses)))]

    polled = Polled(record, values)

    assert (polled.shown[-1], polled.causes) == (values[-1], [])
    assert (
        polled.total.first.value == polled.total.accepted.value * before[0] / values[-1]
    )


def test_own_power_makes_a_rise_usual():
    def at_13000_kw(value):
        return kwh(value) + bytes.fromhex("022E C832")

    assert Polled(at_13000_kw, [0, 13000]).shown == [0, 13000]


def test_own_past_makes_a_rise_usual():
    assert Polled(kwh, [5000, 5010, 5040]).shown[-1] == 5040
    assert Polled(kwh, [5000, 5002, 5032]).shown[-1] == 5002


def test_only_polls_confirm():
    polled = Polled(kwh, [5000, 5002, 0])
    for _ in range(5):
        polled.poll(0, scheduled=False)

    assert polled.causes == []


def test_register_that_counts_up_to_its_old_value_was_reset():
    polled = Polled(kwh, [290, 300, *range(0, 400, 5)])

    assert (polled.shown[-1], polled.causes) == (695, ["reset"])


def test_display_follows_the_register_after_a_step():
    polled = Polled(kwh, [5000, 5002, 1, 3])
    assert "energy-display" not in polled.readings

    for value in (5, 7, 0):
        polled.poll(value)

    assert polled.readings["energy-display"].value == 7


@pytest.mark.parametrize("step", [-START, -3 * 86400, 365 * 86400])
def test_host_clock_that_is_wrong_for_a_poll(step):
    polled = Polled(kwh, [5000, 5002])
    polled.at += 200 * HOUR + step
    polled.poll(6500)
    polled.at -= step
    for value in (6502, 6504):
        polled.poll(value)

    assert (polled.shown[-1], polled.causes) == (6504, [])


def test_stored_values_keep_the_offset_of_their_time():
    polled = Polled(with_months, [5000, 5002])
    polled.record = lambda value: (
        kwh(value) + b"\x42\x6c" + type_g(date(2026, 3, 31)) + b"\x4c\x06" + bcd(40, 4)
    )
    polled.at += 30 * 86400
    for value in (60, 62, 64):
        polled.poll(value)

    assert [value for _, value in polled.total.past()] == [4750, 4950, 5042]


def test_random_lives_end_with_the_true_total():
    wrong = {}
    for seed in range(LIVES):
        hours = life(seed, episodes=12)
        polled = Polled(kwh, through_file=seed % 4 == 0)
        for hour in hours:
            polled.at += hour.after_days * 24 * HOUR
            polled.poll(hour.sent)
        if error := polled.shown[-1] - hours[0].sent - Decimal(hours[-1].used):
            wrong[seed] = error

    assert wrong == {}


def test_month_ends_outlast_a_year_of_daily_values():
    day = date(2026, 3, 9)

    def with_yesterday(value):
        return kwh(value) + b"".join(
            dif(2, storage=n)
            + b"\x6c"
            + type_g(day - timedelta(days=n - 1))
            + dif(12, storage=n)
            + kwh(value - n + 1)[1:]
            for n in (1, 2)
        )

    polled = Polled(with_yesterday, through_file=False)
    for number in range(365):
        polled.poll(1000 + number)
        day += timedelta(days=1)
        polled.at += 23 * HOUR

    kept = {
        datetime.fromtimestamp(at, UTC).date(): value
        for at, value in polled.total.past()
    }
    assert len(kept) <= 200
    assert (kept[date(2026, 4, 1)], kept[date(2026, 5, 1)]) == (1022, 1052)


def test_last_reading_takes_back_a_dying_meters_zeros():
    polled = Polled(kwh, [5000, 5002, 0, 0, 0], through_file=False)

    polled.state.counters.replace_meter({"energy": Handover(Decimal(5010), Decimal(1))})
    for value in (4, 4, 6):
        polled.poll(value)

    assert (polled.shown[-1], polled.causes) == (5015, ["replacement"])
