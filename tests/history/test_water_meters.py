"""The stored months of water meters."""

import pytest

from ..home import HOUR, add_bus, wait
from ..models.families import NUMBER
from ..models.families.modularis import METERS as MODULARIS
from ..recorder import bars


async def test_a_ring_of_months_is_imported_by_its_dates(recorded, port):
    await add_bus(recorded, port, MODULARIS["new"]())
    await wait(recorded, HOUR)

    months = await bars(recorded, NUMBER, "volume", "month")
    assert months == pytest.approx(
        {"2025-12": 0, "2026-01": 3.5 - 1.5, "2026-02": 4 - 3.5, "2026-03": 4.321 - 4}
    )
