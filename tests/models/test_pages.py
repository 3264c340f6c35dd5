"""Each family's whole device page, against a snapshot that was read against its sources.

`--snapshot-update` writes the pages anew.
"""

from datetime import datetime
from importlib import import_module
from pathlib import Path
import pkgutil
from types import SimpleNamespace

import pytest

from custom_components.mbus.models.catalog import LIBRARY_FOLDER
from tests.conftest import START
from tests.home import MINUTE, add_bus, call, entities, logged_warnings, wait

from . import families
from .device_page import device_page

PAGES = Path(__file__).parent / "pages"
FAMILIES = [each.name for each in pkgutil.iter_modules(families.__path__)]
METERS = {
    f"{family}-{name}": make
    for family in FAMILIES
    for name, make in import_module(f"{families.__name__}.{family}").METERS.items()
}


@pytest.fixture
def meters_stand_still(monkeypatch):
    """Simulated values follow the clock, and the time that a read takes must not show."""
    moment = datetime.fromisoformat(START).timestamp() + 2 * MINUTE
    for module in ("meter", "families.generic"):
        clock = SimpleNamespace(time=lambda: moment)
        monkeypatch.setattr(f"mbus_tools.simulator.{module}.time", clock)


@pytest.mark.usefixtures("meters_stand_still")
@pytest.mark.parametrize("name", METERS)
async def test_page(home, port, caplog, request, name):
    meter = METERS[name]()
    entry = await add_bus(home, port, meter)
    await wait(home, 2 * MINUTE)
    await call(home, "read_meter", meter.number)
    names = [(e.domain, e.original_name) for e in entities(home, meter.number).values()]
    page, snapshot = await device_page(home, entry, meter.number), PAGES / f"{name}.txt"

    if request.config.getoption("--snapshot-update"):
        snapshot.write_text(page)
    assert page == snapshot.read_text()
    assert len(set(names)) == len(names)
    assert not logged_warnings(caplog)


def test_each_family_has_a_page_and_each_page_a_meter():
    files = {
        path.relative_to(LIBRARY_FOLDER) for path in LIBRARY_FOLDER.rglob("*.yaml")
    }
    assert {Path(each.parts[0]).stem for each in files} - {"names"} <= set(FAMILIES)
    assert {path.stem for path in PAGES.iterdir()} == set(METERS)
