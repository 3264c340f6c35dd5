"""The action that says how often a meter is read."""

from dataclasses import replace
from datetime import timedelta

from ..coordinator import MbusCoordinator
from ..meter.config import MeterConfig, interval_in_force
from ..models.commands import Answer
from ..models.errors import InvalidRequestError


async def async_set_interval(
    coordinator: MbusCoordinator, interval: float | None = None
) -> Answer:
    """Set the minutes between polls, or go back to the model's default."""
    polling, subentry = coordinator.profile.polling, coordinator.subentry
    wanted = None if interval is None else timedelta(minutes=interval)
    if wanted is not None and wanted < polling.shortest_interval:
        raise InvalidRequestError(
            "interval_too_short",
            name=coordinator.name,
            shortest=coordinator.texts.minutes(polling.shortest_interval),
        )
    config = replace(MeterConfig.from_data(subentry.data), interval=wanted)
    coordinator.hass.config_entries.async_update_subentry(
        coordinator.config_entry, subentry, data=config.as_data()
    )
    return {"interval": interval_in_force(wanted, polling) / timedelta(minutes=1)}
