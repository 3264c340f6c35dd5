"""Lets the statistics follow a unit that a profile has corrected, as kWh to kvarh.

The recorder would otherwise keep no more statistics of that sensor.
"""

from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.importlib import async_import_module

from ..const import DOMAIN
from ..coordinator import MbusCoordinator
from ..entity import async_sensor_id


async def async_relabel_statistics(coordinator: MbusCoordinator) -> None:
    """Relabel the statistics of each sensor whose unit has changed."""
    hass, state = coordinator.hass, coordinator.state
    for key, old in list(state.former_units.items()):
        reading = coordinator.data.get(key)
        if not (reading and (entity_id := async_sensor_id(coordinator, reading))):
            continue
        new = state.units[key]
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
        if state.units[key] == new:
            del state.former_units[key]
        else:
            # It has changed again meanwhile.
            state.former_units[key] = new
        coordinator.store.async_save()
