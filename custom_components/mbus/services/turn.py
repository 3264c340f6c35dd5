"""A turn on the bus in which commands may be sent."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from ..bus import Session
from ..coordinator import MbusCoordinator
from ..models.commands import single_out


@asynccontextmanager
async def async_command_turn(coordinator: MbusCoordinator) -> AsyncIterator[Session]:
    """Have a session that is known to reach this meter alone."""
    async with coordinator.turn() as session:
        await single_out(session, coordinator.config.target)
        yield session
