"""A new user's first five minutes, in a real browser.

With MBUS_SCREENSHOTS set to a folder, each step leaves a picture there.
"""

import os
from pathlib import Path
import re
import shutil

from playwright.async_api import async_playwright, expect
import pytest

from mbus_tools.simulator.families.ista import PulseAdapter, Sensonic
from mbus_tools.simulator.families.sharky import Sharky

from .steps import assert_clean_log, eventually

HEAT, WATER, OTHER = "51000001", "51000002", "77400001"
UNSEALED = 5
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
]
# A translation key or a placeholder that has reached the page.
RAW_TEXT = re.compile(r"\b[a-z]+(_[a-z0-9]+)+\b|\{\w+\}|component\.mbus")

expect.set_options(timeout=60_000)


@pytest.fixture
async def page():
    if not (chromium := shutil.which("chromium")):
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("needs chromium on the PATH")
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        page = await browser.new_page(
            viewport={"width": 1100, "height": 800}, locale="en-GB", timezone_id="UTC"
        )
        page.set_default_timeout(60_000)
        yield page
        await picture(page, "end")
        await browser.close()


async def picture(page, name):
    if folder := os.environ.get("MBUS_SCREENSHOTS"):
        await page.wait_for_timeout(1500)
        await page.screenshot(path=Path(folder) / f"{name}.png")


async def look(page, name):
    """Check what the page shows, and take its picture."""
    await picture(page, name)
    await expect(page.get_by_text(RAW_TEXT).filter(visible=True)).to_have_count(0)


async def add_integration(page, url, device):
    await page.goto(f"{url}/config/integrations/dashboard")
    await page.get_by_role("button", name="Add integration").click()
    await page.get_by_placeholder("Search all brands").fill("M-Bus")
    await page.get_by_text("M-Bus", exact=True).first.click()
    await expect(page.get_by_text("Connect to the bus")).to_be_visible()
    await look(page, "port")

    await page.locator("ha-selector-serial_port ha-picker-field").click()
    await page.get_by_text("Enter manually").click()
    port = page.get_by_role("textbox", name="Port")
    await port.fill("localhost")
    await page.get_by_role("button", name="Submit").click()
    await expect(page.get_by_text("TCP port is missing")).to_be_visible()
    await expect(port).to_have_value("localhost")
    await port.fill(device)
    await page.get_by_role("button", name="Submit").click()
    await expect(page.get_by_text("Searching for meters")).to_be_visible()
    await expect(page.get_by_text(re.compile(r"[1-9]\d\s*%"))).to_be_visible()
    await look(page, "search")

    await expect(page.get_by_text("Meters found")).to_be_visible(timeout=180_000)
    await expect(page.get_by_role("checkbox", checked=True)).to_have_count(3)
    await look(page, "meters")
    await page.get_by_role("button", name="Submit").click()
    await expect(page.get_by_role("link", name="Energy dashboard")).to_be_visible()
    await look(page, "advice")
    await page.get_by_role("button", name=re.compile("finish", re.IGNORECASE)).click()


async def add_energy_source(page, url, kind, sensor):
    await page.goto(f"{url}/config/energy/{kind}")
    await page.get_by_text(f"Add {kind} source").click()
    await page.locator("ha-statistic-picker ha-picker-field").first.click()
    await (
        page.locator("ha-picker-combo-box ha-combo-box-item")
        .filter(has_text=sensor)
        .first.click()
    )
    await page.get_by_role("button", name="Save").click()
    await expect(page.get_by_role("button", name="Save")).to_have_count(0)


async def see_past_months(page, url, kind):
    chart = page.locator(f"hui-energy-{kind}-graph-card ha-chart-base")
    period = page.locator("[slot=headline]:text-is('Last 12 months')").locator("..")

    async def eleven_months_have_a_bar():
        # From the start each time: a page that is still loading can drop the choice.
        await page.goto(f"{url}/energy/{kind}")
        await expect(chart).to_be_attached()
        await page.locator("hui-energy-period-selector .date-picker-icon").click()
        await period.click()
        await page.wait_for_timeout(3000)
        bars = await chart.evaluate(
            "chart => chart.data.flatMap(s => s.data ?? []).map(p => (p.value ?? p)[1])"
        )
        assert all(bar >= 0 for bar in bars if bar)
        return sum(map(bool, bars)) >= 11

    await eventually(eleven_months_have_a_bar)
    await look(page, kind)


async def change_interval(page, url):
    await page.goto(f"{url}/config/integrations/integration/mbus")
    await page.get_by_role("button", name="Change meter").first.click()
    await expect(page.get_by_text("Decides what values")).to_be_visible()
    await look(page, "model")
    await page.get_by_role("button", name="Next").click()
    await page.get_by_role("spinbutton").fill("5")
    await page.get_by_role("button", name="Submit").click()
    await expect(page.get_by_text("The shortest interval is 12.5")).to_be_visible()
    await look(page, "settings")


async def test_first_five_minutes(home_assistant, line, device, page):
    sensonic = Sensonic(HEAT)
    line.meters = [sensonic, PulseAdapter(WATER, medium=7), Sharky(OTHER)]
    line.timed = True

    await add_integration(page, home_assistant.url, device)
    await page.goto(f"{home_assistant.url}/config/integrations/integration/mbus")
    await expect(page.get_by_role("button", name="Add meter").first).to_be_visible()
    await look(page, "bus")
    await page.locator("ha-config-entry-device-row").filter(has_text=HEAT).click()
    await expect(page.get_by_text("Heat energy", exact=True).first).to_be_visible()
    await look(page, "device")
    device_page = page.url

    await add_energy_source(page, home_assistant.url, "gas", "Heat energy")
    await add_energy_source(page, home_assistant.url, "water", WATER)
    await see_past_months(page, home_assistant.url, "gas")
    await see_past_months(page, home_assistant.url, "water")

    await page.goto(device_page)
    faults = page.locator("hui-generic-entity-row").filter(has_text="Active faults")
    await expect(faults).to_contain_text("No fault")
    sensonic.set_faults(UNSEALED)
    read_now = page.locator("hui-generic-entity-row").filter(has_text="Read now")
    await read_now.get_by_role("button", name="Press").click()
    await expect(faults).to_contain_text("Seal broken (U)")
    await expect(page.get_by_text("Fault: Seal broken (U)")).to_be_visible()
    await faults.scroll_into_view_if_needed()
    await look(page, "fault")

    await change_interval(page, home_assistant.url)

    await home_assistant.stop()
    assert_clean_log(home_assistant)
