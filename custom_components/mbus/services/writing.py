"""The actions that send a command and leave the meter where it is."""

from datetime import date
from functools import partial
from typing import Any

from homeassistant.util import dt as dt_util

from ..coordinator import MbusCoordinator
from ..models import commands
from ..models.commands import Answer
from ..models.errors import InvalidRequestError
from ..protocol import Command
from ..protocol.commands import application_reset


async def async_run_operation(
    name: str, coordinator: MbusCoordinator, **fields: Any
) -> Answer | None:
    """Carry out one of the profile's own commands."""
    async with coordinator.command_turn() as session:
        return await coordinator.profile.operations[name](session, **fields)


async def async_set_clock(coordinator: MbusCoordinator) -> Answer | None:
    """Set the meter's clock to Home Assistant's local time."""
    profile = coordinator.profile
    operation = profile.operations.get(
        "set_clock", partial(commands.set_clock, profile)
    )
    async with coordinator.command_turn() as session:
        # Not sooner: the wait for the turn can be long.
        return await operation(session, now=dt_util.now().replace(tzinfo=None))


async def async_set_due_date(
    coordinator: MbusCoordinator, number: int, date: date
) -> Answer | None:
    """Set a due date that is still to come."""
    if date < dt_util.now().date():
        raise InvalidRequestError("due_date_past", date=date.isoformat())
    return await async_run_operation(
        "set_due_date", coordinator, number=number, date=date
    )


async def async_application_reset(
    coordinator: MbusCoordinator, subcode: int | None = None
) -> Answer:
    """Reset the meter's application, and return what it sends from then on."""
    command = application_reset(subcode)
    return await async_send_command(coordinator, command.ci, command.data)


async def async_send_command(
    coordinator: MbusCoordinator, ci: int, data: bytes = b"", *, read_reply: bool = True
) -> Answer:
    """Send any SND_UD, and return the reply."""
    command = Command(ci, data)
    commands.refuse_addressing(command)
    async with coordinator.command_turn() as session:
        return await commands.send_command(session, command, read_reply=read_reply)
