"""The master of one bus, on which everyone takes turns."""

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress

from .errors import ClosedError, PortError
from .link import Link, Statistics
from .port import CONNECT_TIMEOUT, CONTROL_TIMEOUT
from .queue import Queue, Request
from .session import Session
from .target import Target


class Master:
    """Shares one connection between polls, actions and searches."""

    def __init__(self, url: str) -> None:
        """Take the path or serialx URL of a port; nothing is opened yet."""
        self.url = url
        self.queue = Queue()
        self._link = Link(url)
        self.port = self._link.port
        self.statistics = self._link.statistics
        self._statistics: defaultdict[object, Statistics] = defaultdict(Statistics)
        self._closings = 0
        self._is_shut_down = False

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
        self.queue.refuse(self._closed)
        await self._link.port.close()

    async def shut_down(self) -> None:
        """Close the port for good, and return once it is free for another master."""
        self._is_shut_down = True
        await self.close()
        # The turn that runs may be in the middle of connecting.
        with suppress(TimeoutError):
            async with asyncio.timeout(CONNECT_TIMEOUT + CONTROL_TIMEOUT):
                await self.queue.idle.wait()

    @asynccontextmanager
    async def granted(self, request: Request) -> AsyncIterator[Link]:
        """Wait until the queue grants a request, and have the bus alone."""
        if self._is_shut_down:
            raise self._closed()
        closings = self._closings
        async with self.queue.turn(request):
            if closings != self._closings:
                raise self._closed()
            self._link.is_shut = False
            try:
                yield self._link
            except PortError as error:
                if self._is_shut_down:
                    raise self._closed() from error
                raise

    @asynccontextmanager
    async def reserve(self, *, urgent: bool = False) -> AsyncIterator[Link]:
        """Have the bus alone, for no meter in particular."""
        async with self.granted(Request(urgent=urgent)) as link:
            yield link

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
            session = self.session(link, gate)
            await session.retarget(target)
            yield session

    def session(
        self,
        link: Link,
        gate: Callable[[], None] | None = None,
        before_command: Callable[[], Awaitable[None]] | None = None,
    ) -> Session:
        """Return a session for a turn that has been granted."""
        return Session(link, self.statistics_of, gate, before_command)

    def _closed(self) -> PortError:
        kind = ClosedError if self._is_shut_down else PortError
        return kind(f"{self._link.port.name} has been closed")
