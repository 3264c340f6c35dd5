"""An owner's folder of profiles."""

from homeassistant.helpers import issue_registry as ir
import pytest

from tests.home import wait


@pytest.fixture
def folder(hass, tmp_path):
    """The folder `mbus` of an empty configuration."""
    hass.config.config_dir = str(tmp_path)
    (path := tmp_path / "mbus").mkdir()
    return path


async def reload(hass, entry):
    """Choose "Reload" on a bus."""
    assert await hass.config_entries.async_reload(entry.entry_id)
    await wait(hass)


def issues(hass, key):
    """Return the placeholders of each repair issue of one kind."""
    return [
        each.translation_placeholders
        for each in ir.async_get(hass).issues.values()
        if each.translation_key == key
    ]
