"""Tells whether the port is there, without a byte on the line.

A lost connection alone says nothing, since many gateways hang up on an idle one. So
the port is opened again, and only a failure to do that counts.
"""

import asyncio
from collections.abc import Callable, Coroutine
import logging
import math
from typing import Any

from .errors import BusError
from .master import Master

_LOGGER = logging.getLogger(__name__)

# A gateway for one client needs a moment to notice that it is free.
_FIRST_PAUSE = 1.0
_SECOND_PAUSE = 2.0
# One that serves another client accepts the connection, and hangs up at once.
_HOLD = 0.3
_PAUSE_WHILE_CONNECTED = 10.0
_PAUSE_WHILE_CUT = 20.0

type Spawn = Callable[[Coroutine[Any, Any, None]], object]


class Watch:
    """Keeps a master's port open, and reports when that stops or starts to work."""

    def __init__(
        self, master: Master, spawn: Spawn, on_change: Callable[[], None]
    ) -> None:
        """Watch a port that has just been opened."""
        self.is_connected = True
        self._master = master
        self._spawn = spawn
        self._on_change = on_change
        self._failures = 0
        self._checked_at = -math.inf
        self._timer: asyncio.TimerHandle | None = None
        self._is_stopped = False
        master.port.on_lost = self._plan
        self._plan()

    def stop(self) -> None:
        """Open the port no more."""
        self._is_stopped = True
        if self._timer:
            self._timer.cancel()

    def note_reply(self) -> None:
        """Take a meter's reply as proof of the connection."""
        self._failures = 0
        self._report(is_connected=True)

    def _plan(self) -> None:
        is_well = self._master.port.is_open and not self._failures
        if is_well or self._timer or self._is_stopped:
            return
        loop = asyncio.get_running_loop()
        if not self.is_connected:
            pause = _PAUSE_WHILE_CUT
        elif self._failures:
            pause = _SECOND_PAUSE
        else:
            rest = self._checked_at + _PAUSE_WHILE_CONNECTED - loop.time()
            pause = max(_FIRST_PAUSE, rest)
        self._timer = loop.call_later(pause, lambda: self._spawn(self._check()))

    async def _check(self) -> None:
        self._failures = 0 if await self._stays_open() else self._failures + 1
        self._timer, self._checked_at = None, asyncio.get_running_loop().time()
        if not self._is_stopped:
            self._report(is_connected=self._failures < 2)
            self._plan()

    async def _stays_open(self) -> bool:
        if self._master.port.is_open and not self._failures:
            return True
        try:
            async with self._master.reserve(urgent=True) as link:
                await link.open()
                await asyncio.sleep(_HOLD)
                return link.port.is_open
        except BusError as error:
            _LOGGER.debug("%s", error)
            return False

    def _report(self, *, is_connected: bool) -> None:
        if is_connected != self.is_connected:
            self.is_connected = is_connected
            news = "connected again" if is_connected else "cut off"
            _LOGGER.info("%s is %s", self._master.port.name, news)
            self._on_change()
