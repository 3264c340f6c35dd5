"""Decides who has the bus next.

A request is ready once its earliest time has come; until then it holds nothing and
sends nothing. Of the ready ones, the urgent go first and the rest follow, each in
the order of their arrival. Two rules keep urgent requests from starving the others:
every fifth turn goes to an ordinary one, and a request that is overtaken at its own
meter, whose gap then begins anew, becomes urgent itself.
"""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
import math
from typing import Protocol

from .errors import BusError, NoTurnError

PATIENCE = 600
"""Seconds that someone is kept waiting for an urgent turn."""

_URGENT_IN_A_ROW = 4
# A timer may fire early by the clock's resolution.
_TIMER_MARGIN = 0.001


class Limits(Protocol):
    """What keeps a meter from being asked."""

    def ready_at(self) -> float:
        """Return the loop's time from which it may be."""


@dataclass(eq=False, slots=True)
class Request:
    """A wish for one turn."""

    limits: Limits | None = None
    urgent: bool = False
    deadline: float = field(default=math.inf, init=False)

    def ready_at(self) -> float:
        """Return the earliest time for the turn."""
        return self.limits.ready_at() if self.limits else -math.inf


class Queue:
    """Grants one turn at a time."""

    def __init__(self) -> None:
        """Start with a free bus."""
        self._waiting: dict[Request, asyncio.Future[None]] = {}
        self._holder: Request | None = None
        self._urgent_turns = 0
        self._timer: asyncio.TimerHandle | None = None
        self.idle = asyncio.Event()
        self.idle.set()

    @asynccontextmanager
    async def turn(self, request: Request) -> AsyncIterator[None]:
        """Wait for the bus, and have it alone."""
        granted = self._waiting[request] = asyncio.get_running_loop().create_future()
        try:
            if request.urgent:
                self.hurry(request)
            else:
                self.review()
            await granted
            yield
        finally:
            self._waiting.pop(request, None)
            if self._holder is request:
                self._holder = None
                self.idle.set()
            self.review()

    def hurry(self, request: Request) -> None:
        """Make a request urgent, because someone now waits for it."""
        request.urgent = True
        now = asyncio.get_running_loop().time()
        request.deadline = min(request.deadline, now + PATIENCE)
        self.review()

    def refuse(
        self, error: Callable[[], BusError], limits: Limits | None = None
    ) -> None:
        """Fail all that wait, or those that wait for one meter."""
        for request in list(self._waiting):
            if limits in (None, request.limits):
                self._end_wait(request, error())
        self.review()

    def review(self) -> None:
        """Grant the next turn if one can be, and else note when to look again."""
        loop = asyncio.get_running_loop()
        now, wake_at = loop.time(), math.inf
        for request, granted in list(self._waiting.items()):
            if granted.cancelled():
                del self._waiting[request]
            elif request.deadline == math.inf:
                continue
            elif max(now, request.ready_at()) < request.deadline:
                wake_at = min(wake_at, request.deadline)
            else:
                self._end_wait(request, NoTurnError(f"{PATIENCE // 60} min"))
        if self._holder is None:
            if chosen := self._choose(now):
                self._grant(chosen)
            else:
                wake_at = min([wake_at, *(each.ready_at() for each in self._waiting)])
        if self._timer:
            self._timer.cancel()
        if self._waiting and wake_at < math.inf:
            self._timer = loop.call_at(wake_at + _TIMER_MARGIN, self.review)

    def _choose(self, now: float) -> Request | None:
        wanted = self._urgent_turns < _URGENT_IN_A_ROW
        in_order = sorted(self._waiting, key=lambda each: each.urgent != wanted)
        return next((each for each in in_order if each.ready_at() <= now), None)

    def _grant(self, request: Request) -> None:
        for earlier in self._waiting:
            if earlier is request:
                break
            if request.limits and earlier.limits is request.limits:
                earlier.urgent = True
        self._end_wait(request, None)
        # Only turns that keep an ordinary request waiting count as a run.
        overtakes = request.urgent and not all(each.urgent for each in self._waiting)
        self._urgent_turns = self._urgent_turns + 1 if overtakes else 0
        self._holder = request
        self.idle.clear()

    def _end_wait(self, request: Request, error: BusError | None) -> None:
        granted = self._waiting.pop(request)
        if error is None:
            granted.set_result(None)
        elif not granted.cancelled():
            granted.set_exception(error)
