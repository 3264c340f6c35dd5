"""Repair issues for the Energy dashboard's sources that are not active energy or power.

The dashboard offered them for as long as they were shown in kWh and W.
"""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.importlib import async_import_module
from homeassistant.helpers.singleton import singleton

from ..const import DOMAIN
from ..coordinator import MbusCoordinator
from ..entity import async_sensor_id
from ..messages.texts import escaped

if TYPE_CHECKING:
    from homeassistant.components.energy.data import EnergyManager


@callback
def async_watch_dashboard(coordinator: MbusCoordinator) -> None:
    """Check a meter whenever the meaning of its readings changes."""
    looks = None

    @callback
    def follow() -> None:
        nonlocal looks
        if looks != coordinator.looks:
            looks = coordinator.looks
            coordinator.config_entry.async_create_background_task(
                coordinator.hass, _async_check(coordinator), "dashboard"
            )

    coordinator.async_add_listener(follow)


async def _async_check(coordinator: MbusCoordinator) -> None:
    hass, used = coordinator.hass, set[str]()
    if any(each.may_not_be_active for each in coordinator.data.values()):
        used.update(_texts_in((await _async_manager(hass)).data))
    if coordinator.access.is_closed:
        return
    coordinator.issues.async_show(
        "dashboard",
        {
            reading.key: (
                "dashboard_not_active",
                {
                    "entity_id": entity_id,
                    "sensor": escaped(coordinator.texts.reading(reading)),
                },
            )
            for reading in coordinator.data.values()
            if reading.may_not_be_active
            and (entity_id := async_sensor_id(coordinator, reading))
            and entity_id in used
        },
    )


@singleton(f"{DOMAIN}_energy_manager")
async def _async_manager(hass: HomeAssistant) -> EnergyManager:
    """Return the dashboard's settings, and follow them for good: no listener can leave."""
    # It brings the recorder and the frontend with it, which few buses need.
    module = await async_import_module(hass, "homeassistant.components.energy.data")
    manager: EnergyManager = await module.async_get_manager(hass)
    manager.async_listen_updates(partial(_async_check_all, hass))
    return manager


async def _async_check_all(hass: HomeAssistant) -> None:
    for entry in hass.config_entries.async_loaded_entries(DOMAIN):
        for coordinator in list(entry.runtime_data.coordinators.values()):
            await _async_check(coordinator)


def _texts_in(settings: object) -> Iterator[str]:
    """Yield every text, since the fields that name a sensor change between releases."""
    if isinstance(settings, str):
        yield settings
    elif isinstance(settings, dict | list):
        for each in settings.values() if isinstance(settings, dict) else settings:
            yield from _texts_in(each)
