"""The manual's links lead somewhere, and its automation does what it says."""

from pathlib import Path
import re

from homeassistant.setup import async_setup_component
from homeassistant.util.yaml import parse_yaml
import pytest
from pytest_homeassistant_custom_component.common import async_mock_service

from mbus_tools import meter_table
from mbus_tools.simulator.families.sharky import Sharky

from .health.steps import put_in_area
from .home import add_bus, call, device, wait

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for link in re.findall(r'(?:\]\(|src=")(?!https?:)([^)"]+)', page.read_text()):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_table_of_meters_is_the_librarys():
    page = meter_table.PAGE.read_text()
    assert page == meter_table.updated(page), "run scripts/meter-table"


async def test_automation_closes_the_valve_on_a_leak_alone(home, port):
    (example,) = re.findall(
        r"```yaml\n(.*?)```", (ROOT / "docs/faults.md").read_text(), re.DOTALL
    )
    sharky = Sharky("77400001")
    await add_bus(home, port, sharky)
    put_in_area(home, device(home, "77400001"), "Flat 1")
    closed = async_mock_service(home, "valve", "close_valve")
    await async_setup_component(home, "automation", {"automation": parse_yaml(example)})

    for status, count in ((0x84, 0), (0xF0, 1)):
        sharky.status = status
        await call(home, "read_meter", "77400001")
        await wait(home)
        assert len(closed) == count
