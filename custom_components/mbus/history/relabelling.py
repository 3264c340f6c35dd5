"""Lets the statistics follow a unit that a profile has corrected, as kWh to kvarh.

The recorder would otherwise keep no more statistics of that sensor.
"""

from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.importlib import async_import_module

from ..const import DOMAIN
from ..coordinator import MbusCoordinator
from ..entity import async_sensors_of


async def async_relabel_statistics(coordinator: MbusCoordinator) -> None:
    """Relabel the statistics of each sensor whose unit has changed."""
    hass, state = coordinator.hass, coordinator.state
    if not state.former_units:
        return
    for entity_id, reading in async_sensors_of(coordinator).items():
        if (old := state.former_units.get(reading.key)) is None:
            continue
        new = state.units[reading.key]
        try:
            await async_import_module(hass, f"{__package__}.books")
            from .books import async_relabel  # noqa: PLC0415 - see its docstring.

            if not await async_relabel(hass, entity_id, old or None, new or None):
                continue
        except Exception as error:
            raise HomeAssistantError(
                translation_domain=DOMAIN,
                translation_key="history_not_written",
                translation_placeholders={"entity_id": entity_id},
            ) from error
        if state.units[reading.key] == new:
            del state.former_units[reading.key]
        else:
            # It has changed again meanwhile.
            state.former_units[reading.key] = new
        coordinator.store.async_save()
