"""The one way to a meter, which keeps its minimum gap and its daily allowance."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
import math
import time

from .bus import Master, Session, Target
from .messages.errors import AllowanceSpentError
from .models import Polling
from .storage.meter import MeterStore
from .storage.reads import Ledgers

# Timers may fire this much before the wall clock says that they should.
_TIMER_SLACK = 0.05


class Gate:
    """Admits polls and actions to one meter."""

    def __init__(
        self,
        master: Master,
        ledgers: Ledgers,
        store: MeterStore,
        identity: str,
        polling: Polling,
    ) -> None:
        """Guard a meter by its profile's limits."""
        self._master = master
        self._ledgers = ledgers
        self._store = store
        self._identity = identity
        self._polling = polling

    @property
    def reads_left(self) -> int | None:
        """The routine reads that the allowance still has, if there is one."""
        if (allowance := self._polling.allowance) is None:
            return None
        left = self._ledgers[self._identity].left(time.time(), allowance)
        return max(0, math.floor(left))

    def seconds_until(self, cost: float) -> float:
        """Return how long it is until the allowance has so many reads."""
        if (allowance := self._polling.allowance) is None:
            return 0
        return self._ledgers[self._identity].wait(time.time(), allowance, cost)

    def pace(self) -> float:
        """Return the seconds between polls that the rest of the allowance can carry."""
        if (allowance := self._polling.allowance) is None:
            return 0
        ledger = self._ledgers[self._identity]
        return ledger.pace(time.time(), allowance, self._polling.full_cost)

    @asynccontextmanager
    async def turn(
        self, target: Target, *, urgent: bool, full: bool = True
    ) -> AsyncIterator[Session]:
        """Wait out the gap and for the bus. Each data request is then counted."""
        cost = self._polling.full_request_cost if full else 1
        requests = 0

        def admit() -> None:
            nonlocal requests
            self._require(cost)
            requests += 1
            if self._polling.allowance is not None:
                self._ledgers.async_charge(self._identity, cost)

        while True:
            self._require(cost)
            if wait := self._gap_left():
                await asyncio.sleep(wait)
            try:
                async with self._master.turn(
                    target, urgent=urgent, gate=admit
                ) as session:
                    # An action may have gone ahead while this turn was waiting.
                    if not self._gap_left():
                        yield session
                        return
            finally:
                polls = self._store.memory.polls
                polls.asked_at = time.time()
                if requests and not full:
                    polls.note_requests(requests)
                self._store.async_save()

    def _require(self, cost: float) -> None:
        if wait := self.seconds_until(cost):
            raise AllowanceSpentError(f"{math.ceil(wait / 60)} min")

    def _gap_left(self) -> float:
        since = time.time() - self._store.memory.polls.asked_at
        left = self._polling.minimum_gap.total_seconds() - since
        # If the clock was set back, the last exchange seems to lie ahead.
        return left if left > _TIMER_SLACK and since >= 0 else 0
