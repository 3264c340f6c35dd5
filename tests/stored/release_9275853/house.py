"""The meters of a house, and what they send before and after the upgrade."""

from datetime import date
from typing import NamedTuple
from zoneinfo import ZoneInfo

from mbus_tools.simulator import Meter
from mbus_tools.simulator.encoding import bcd, dif, integer, type_g
from mbus_tools.simulator.families.ista import Sensonic
from mbus_tools.simulator.families.sensycal import SensyCal
from mbus_tools.simulator.families.sharky import Sharky

PORT = "house"
PRICE = 0.10
# Minutes after the last poll, whose values the recorder has yet to compile.
STOPPED = "2026-03-10 16:03:00+00:00"
# How far each month's end lies below a meter's first value, and the use that follows.
MONTH_ENDS = {"2026-02-28": 50, "2026-01-31": 250, "2025-12-31": 500}
MONTHS = {"2025-12": 0, "2026-01": 250, "2026-02": 200}


def kwh(value):
    return b"\x0c\x06" + bcd(value, 4)


def litres(value):
    return b"\x0c\x13" + bcd(value, 4)


def signed(value):
    return b"\x03\x06" + integer(value, 3)


def balance(value):
    """Return it beside a counter for each direction."""
    return (
        b"\x04\x06" + integer(value, 4)
        + b"\x04\x86\x3b" + integer(9000, 4)
        + b"\x04\x86\x3c" + integer(9000 - value, 4)
    )  # fmt: skip


def units(value):
    return b"\x0b\x6e" + bcd(value, 3)


class Case(NamedTuple):
    """A counter's value at each hourly poll, and its true use from first to last."""

    before: list[int]
    after: list[int]
    use: float
    record: object = kwh
    key: str = "energy"
    medium: int = 0x04
    has_months: bool = False
    is_priced: bool = False

    def records(self, value):
        stored = b"".join(
            dif(2, storage=storage) + b"\x6c" + type_g(date.fromisoformat(day))
            + dif(4, storage=storage) + b"\x06" + integer(self.before[0] - less, 4)
            for storage, (day, less) in enumerate(MONTH_ENDS.items(), 1)
        )  # fmt: skip
        return self.record(value) + (stored if self.has_months else b"")


def rising(start, polls):
    return list(range(start, start + 2 * polls, 2))


_WATER = {"record": litres, "key": "volume", "medium": 0x07}
_ALLOCATOR = {"record": units, "key": "allocator_units", "medium": 0x08}
_TOP = 2**23

# Most use 2 an hour for 12 hours. Across a jump, that hour's use is not known.
# The old release showed a step after three polls, and then corrected the sum.
CASES = {
    "steady": Case(rising(5000, 8), rising(5016, 5), 24, has_months=True, is_priced=True),
    "idle": Case([5000] * 8, [5000, *rising(5002, 4)], 8, has_months=True),
    "corrected reset": Case([5000, 5002, *rising(2, 6)], rising(14, 5), 24, has_months=True, is_priced=True),
    "corrected roll-over": Case([999_997, 999_999, *rising(1, 6)], rising(13, 5), 24, has_months=True),
    "corrected jump": Case([5000, 5002, *rising(90_000, 6)], rising(90_012, 5), 22, has_months=True),
    "pending reset": Case([*rising(5000, 5), 2, 4, 6], rising(8, 5), 24, has_months=True, is_priced=True),
    "pending roll-over": Case([*rising(999_991, 5), 1, 3, 5], rising(7, 5), 24, has_months=True, is_priced=True),
    "pending jump": Case([*rising(5000, 5), *rising(90_000, 3)], rising(90_006, 5), 22, is_priced=True),
    "pending small fall": Case([*rising(5000, 5), *rising(4800, 3)], rising(4806, 5), 22, is_priced=True),
    "pending large fall": Case([*rising(5000, 5), *rising(700, 3)], rising(706, 5), 22, is_priced=True),
    "pending, renamed and in MWh": Case([*rising(5000, 5), *rising(700, 3)], rising(706, 5), 22),
    "held false zero": Case([*rising(5000, 6), 0, 0], rising(5016, 5), 24, is_priced=True),
    "held reset": Case([*rising(5000, 6), 2, 4], rising(6, 5), 24, has_months=True, is_priced=True),
    "false zero taken for a reset": Case([5000, 5002, 5004, *[0] * 5], rising(5016, 5), 24, has_months=True, is_priced=True),
    "false zero just taken for a reset": Case([*rising(5000, 5), 0, 0, 0], rising(5016, 5), 24, is_priced=True),
    "false jump taken for true": Case([5000, 5002, 5004, *[70_000] * 5], rising(5016, 5), 24, is_priced=True),
    "false jump just taken for true": Case([*rising(5000, 5), *[70_000] * 3], rising(5016, 5), 24, is_priced=True),
    "false digit taken for use": Case([*rising(5000, 7), 5514], rising(5016, 5), 24, is_priced=True),
    "false zero from the start": Case([0] * 8, rising(802, 5), 8),
    "held at the sign bit": Case([*rising(_TOP - 9, 5), *rising(1 - _TOP, 3)], rising(7 - _TOP, 5), 24, signed),
    "balance": Case([10, 8, 6, 4, 2, 0, -2, -4], [-6, -8, -10, -8, -6], -16, balance, medium=0x02),
    "back-flow": Case([450_010, 450_008, 450_007, *[450_007] * 5], [450_017, 0, 450_037, 450_047, 450_057], 0.047, **_WATER),
    "allocator": Case(rising(800, 8), [816, *rising(2, 4)], 24, **_ALLOCATOR),
    "allocator just reset": Case([*rising(800, 5), 2, 4, 6], rising(8, 5), 24, **_ALLOCATOR),
    "adjusted by its owner": Case(rising(5000, 8), rising(5016, 5), 24 + 100),
}  # fmt: skip
NUMBERS = {name: f"{index:08}" for index, name in enumerate(CASES, 1)}
MODELS = {
    "51000001": Sensonic,
    "52000001": Sharky,
    "53000001": SensyCal,
}


def wire(line):
    """Put all meters on a line, and return a function that sets what the cases send."""
    meters = {
        name: Meter(NUMBERS[name], medium=case.medium) for name, case in CASES.items()
    }
    models = [model(number) for number, model in MODELS.items()]
    for model in models:
        model.time_zone = ZoneInfo("Europe/Berlin")
    line.meters.extend([*meters.values(), *models])

    def show(poll):
        for name, case in CASES.items():
            meters[name].records = case.records([*case.before, *case.after][poll])

    return show
