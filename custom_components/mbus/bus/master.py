"""The master of one bus, on which everyone takes turns."""

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager

from .errors import PortError
from .link import Link, Statistics
from .session import Session
from .target import Target


class Master:
    """Shares one connection between polls, actions and searches."""

    def __init__(self, url: str) -> None:
        """Take the path or serialx URL of a port; nothing is opened yet."""
        self.url = url
        self._link = Link(url)
        self.statistics = self._link.statistics
        self._statistics: defaultdict[object, Statistics] = defaultdict(Statistics)
        self._bus = asyncio.Lock()
        self._queue = asyncio.Lock()
        self._closings = 0

    @property
    def is_adjustable(self) -> bool:
        """Whether we set baud rate and parity, which a raw TCP gateway does itself."""
        return self._link.port.is_adjustable

    def statistics_of(self, target: Target) -> Statistics:
        """Return the counts for one meter."""
        return self._statistics[target.address or target.route]

    async def open(self) -> None:
        """Open the port now, to learn whether it can be."""
        async with self.reserve(urgent=True) as link:
            await link.open()

    async def close(self) -> None:
        """Close the port. Turns that run or wait fail; a later one opens it again."""
        self._closings += 1
        self._link.is_shut = True
        await self._link.port.close()

    @asynccontextmanager
    async def reserve(self, *, urgent: bool = False) -> AsyncIterator[Link]:
        """Wait for the bus, and have it alone."""
        closings = self._closings
        async with AsyncExitStack() as stack:
            # Ordinary turns wait at the outer lock, so urgent ones get ahead of them.
            if not urgent:
                await stack.enter_async_context(self._queue)
            await stack.enter_async_context(self._bus)
            if closings != self._closings:
                raise PortError(f"{self._link.port.name} has been closed")
            self._link.is_shut = False
            yield self._link

    @asynccontextmanager
    async def turn(
        self,
        target: Target,
        *,
        urgent: bool = False,
        gate: Callable[[], None] | None = None,
    ) -> AsyncIterator[Session]:
        """Have the bus for one meter, which is reset and selected.

        `gate` is called before each data request, and may refuse it with a BusError.
        """
        async with self.reserve(urgent=urgent) as link:
            session = Session(link, self.statistics_of, gate)
            await session.retarget(target)
            yield session
