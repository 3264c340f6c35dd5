"""The actions after which a meter is reached in another way."""

from collections.abc import Iterable

from ..bus import Target
from ..bus.timing import DEFAULT_BAUDRATE
from ..const import DOMAIN
from ..coordinator import MbusConfigEntry, MbusCoordinator, meter_configs
from ..models import commands
from ..models.commands import Answer
from ..models.errors import InvalidRequestError


async def async_set_primary_address(
    coordinator: MbusCoordinator, address: int
) -> Answer:
    """Give the meter a primary address that is free on its bus."""
    others = _others(coordinator, [coordinator.config_entry])
    if any(other.primary == address for other in others):
        raise InvalidRequestError("address_in_use", address=str(address))
    async with coordinator.command_turn() as session:
        return await commands.set_primary_address(
            session,
            coordinator.config.target,
            coordinator.async_retarget,
            _baudrates(coordinator),
            address,
        )


async def async_set_identification_number(
    coordinator: MbusCoordinator, number: str
) -> Answer:
    """Give the meter a number that is free: a search tells meters of all buses by it."""
    others = _others(coordinator, coordinator.hass.config_entries.async_entries(DOMAIN))
    if any(other.address and other.address.id == number for other in others):
        raise InvalidRequestError("number_in_use", number=number)
    async with coordinator.command_turn() as session:
        return await commands.set_identification_number(
            coordinator.profile,
            session,
            coordinator.config.target,
            coordinator.async_retarget,
            _baudrates(coordinator),
            number,
        )


async def async_set_baud_rate(coordinator: MbusCoordinator, baud_rate: int) -> Answer:
    """Switch the meter to a baud rate that the port has shown it can follow."""
    if baud_rate not in (offered := coordinator.profile.baud_rates):
        raise InvalidRequestError(
            "baud_rate_not_offered",
            baud_rate=str(baud_rate),
            offered=", ".join(map(str, offered)),
        )
    master = coordinator.config_entry.runtime_data.master
    if not master.is_adjustable:
        raise InvalidRequestError("baud_rate_fixed")
    async with master.reserve(urgent=True) as link:
        await link.open()
        await link.port.configure(baud_rate)
    async with coordinator.command_turn() as session:
        return await commands.set_baud_rate(
            session, coordinator.config.target, coordinator.async_retarget, baud_rate
        )


def _others(
    coordinator: MbusCoordinator, entries: Iterable[MbusConfigEntry]
) -> list[Target]:
    """Return the other meters that have been added, which count even while silent."""
    return [
        config.target
        for entry in entries
        for config in meter_configs(entry)
        if config.identity != coordinator.config.identity
    ]


def _baudrates(coordinator: MbusCoordinator) -> set[int]:
    """Return the baud rates at which meters that were never added are likely to be."""
    configs = meter_configs(coordinator.config_entry)
    return {DEFAULT_BAUDRATE, *(config.target.baudrate for config in configs)}
