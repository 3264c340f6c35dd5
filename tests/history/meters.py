"""A meter whose stored values a test writes down."""

from datetime import date, datetime

from mbus_tools.simulator import Meter
from mbus_tools.simulator.encoding import MORE, bcd, dif, integer, type_f, type_g

from ..home import call

NUMBER = "12345678"
# With 1000 kWh now: 300 in December, 250 in January, 200 in February and 50 since.
WINTER = [("2026-02-28", 950), ("2026-01-31", 750), ("2025-12-31", 500), ("2025-11-30", 200)]  # fmt: skip
WINTER_BARS = {"2025-11": 0, "2025-12": 300, "2026-01": 250, "2026-02": 200, "2026-03": 50}  # fmt: skip


class StoringMeter(Meter):
    """A heat meter in kWh. Each stored value is an ISO date, time or None, and a number."""

    def __init__(self, stored=WINTER, value=1000, *, clock=False, paged=False):
        super().__init__(NUMBER)
        self.stored, self.value, self.clock, self.paged = stored, value, clock, paged

    def telegrams(self):
        digits = b"\xdd" * 4 if self.value is None else bcd(self.value, 4)
        live = b"\x0c\x06" + digits
        if self.clock:
            live += b"\x04\x6d" + type_f(self.now())
        stored = b"".join(
            _date(storage, at) + dif(4, storage=storage) + b"\x06" + integer(value, 4)
            for storage, (at, value) in enumerate(self.stored, 1)
        )
        return [live + MORE, stored] if self.paged else [live + stored]


async def import_history(hass):
    """Call the action, and return its summary."""
    return await call(hass, "import_history", NUMBER, response=True)


def _date(storage, at):
    if at and " " in at:
        return dif(4, storage=storage) + b"\x6d" + type_f(datetime.fromisoformat(at))
    data = type_g(date.fromisoformat(at)) if at else b"\xff\xff"
    return dif(2, storage=storage) + b"\x6c" + data
