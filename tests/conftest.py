"""Fixtures: a simulated bus behind a real Home Assistant, in virtual time."""

from unittest.mock import patch

import pytest

# Imported first, or the plugin's own `custom_components` folder would hide ours.
import custom_components.mbus  # noqa: F401
from mbus_tools.simulator import Line, MemoryPort

from .databases import database, parametrize, recorder_db_url, servers
from .virtual_time import virtual_time

__all__ = ["database", "recorder_db_url", "servers"]

START = "2026-03-10 09:00:20+00:00"


def pytest_generate_tests(metafunc):
    parametrize(metafunc)


@pytest.fixture
def line():
    """An empty line, for the test to put meters on."""
    return Line()


@pytest.fixture
def port(line):
    """The adapter on that line."""
    with MemoryPort(line) as adapter:
        yield adapter


@pytest.fixture
def all_enabled():
    """Have entities start enabled that a user would have to enable."""
    default = "homeassistant.helpers.entity.Entity.entity_registry_enabled_default"
    with patch(default, True):
        yield


@pytest.fixture
def start(freezer):
    """Start the wall clock at a known time."""
    freezer.move_to(START)


@pytest.fixture
async def home(start, hass, enable_custom_integrations, freezer):
    """Home Assistant in Berlin, where `asyncio.sleep` moves all clocks at once."""
    await hass.config.async_set_time_zone("Europe/Berlin")
    with (
        # The usb integration would watch this machine's devices.
        patch("homeassistant.components.usb.async_setup", return_value=True),
        virtual_time(freezer.tick),
    ):
        yield hass
        for entry in hass.config_entries.async_loaded_entries("mbus"):
            await hass.config_entries.async_unload(entry.entry_id)
        await hass.async_block_till_done()
