"""The one way to a meter. Its gap and its allowance tell the queue when that is open."""

from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
import math
from typing import Protocol

from ..bus import BusError, ClosedError, Master, NoTurnError, Request, Session
from ..models import Profile
from .allowance import Ledger
from .clock import now
from .config import MeterConfig
from .schedule import Schedule

# A crash can lose the last exchanges. Gaps up to this long are kept in any case.
_UNSAVED_SECONDS = 120


class AllowanceSpentError(BusError):
    """The meter has been asked as often as its battery allows."""


class NotSavedError(BusError):
    """A command is not sent, since the way back could not be written down."""


class Ledgers(Protocol):
    """Keeps the ledgers of all meters."""

    loaded_at: float

    def __getitem__(self, identity: str) -> Ledger:
        """Return a meter's ledger."""

    def async_charge(self, identity: str, cost: float) -> None:
        """Count a request, and write that down."""


class Store(Protocol):
    """Keeps what is remembered of one meter."""

    @property
    def schedule(self) -> Schedule:
        """How its polls have gone."""

    def async_save(self, *, at_once: bool = False) -> None:
        """Write everything soon."""

    async def async_secure_notes(self) -> None:
        """Return once the profile's notes are on disk, or raise a BusError."""


class Access:
    """Admits polls and actions to one meter."""

    def __init__(
        self,
        master: Master,
        ledgers: Ledgers,
        store: Store,
        config: MeterConfig,
        profile: Profile,
    ) -> None:
        """Guard a meter by its profile's limits."""
        self.master = master
        self.store = store
        self.requests = 0
        """The data requests of the last turn."""
        self.is_closed = False
        self._ledgers = ledgers
        self.configure(config, profile)

    def configure(self, config: MeterConfig, profile: Profile) -> None:
        """Go by these from now on, also in the turns that already wait."""
        self.config, self.profile, self.polling = config, profile, profile.polling
        self.master.queue.review()

    def close(self) -> None:
        """Fail the turns that wait, and all later ones."""
        self.is_closed = True
        self.master.queue.refuse(self._closed, self)

    @property
    def reads_left(self) -> int | None:
        """The routine reads that the allowance still has, if there is one."""
        if (allowance := self.polling.allowance) is None:
            return None
        return max(0, math.floor(self._ledger.left(now(), allowance)))

    def seconds_until(self, cost: float) -> float:
        """Return how long it is until the allowance has so many reads."""
        if (allowance := self.polling.allowance) is None:
            return 0
        present = now()
        return self._ledger.affordable_at(present, allowance, cost) - present

    def require(self, cost: float) -> None:
        """Raise an error unless the allowance has so many reads."""
        if wait := self.seconds_until(cost):
            raise AllowanceSpentError(f"{math.ceil(wait / 60)} min")

    def pace(self) -> float:
        """Return the seconds between polls that the rest of the allowance can carry."""
        if (allowance := self.polling.allowance) is None:
            return 0
        return self._ledger.pace(now(), allowance, self.polling.full_cost)

    def ready_at(self) -> float:
        """Return when the gap is over and the allowance has a read."""
        times = [-math.inf]
        if (asked_at := self.store.schedule.asked_at) is not None:
            gap = self.polling.minimum_gap.total_seconds()
            times += (
                asked_at + gap,
                self._ledgers.loaded_at + min(gap, _UNSAVED_SECONDS),
            )
        if wait := self.seconds_until(self._cost(full=False)):
            times.append(now() + wait)
        return max(times)

    def note_overheard(self) -> None:
        """Count a search's request, which reaches the meter in no turn of its own."""
        self._charge(self.polling.dearest_request)
        self._begin_gap()

    @asynccontextmanager
    async def turn(
        self, request: Request | None = None, is_full: Callable[[], bool] | None = None
    ) -> AsyncIterator[Session]:
        """Have the meter, by default ahead of polls. Each data request is counted."""

        def admit() -> None:
            cost = (
                self._cost(full=is_full()) if is_full else self.polling.dearest_request
            )
            self.require(cost)
            self.requests += 1
            self._charge(cost)

        if self.is_closed:
            raise self._closed()
        if request is None:
            self.require(self.polling.dearest_request)
        try:
            async with self.master.granted(
                request or Request(self, urgent=True)
            ) as link:
                self.requests = 0
                session = self.master.session(
                    link, admit, self.store.async_secure_notes
                )
                try:
                    # Only now: an action may have moved the meter during the wait.
                    await session.retarget(self.config.target)
                    yield session
                finally:
                    self._begin_gap()
        except NoTurnError:
            self.require(self._cost(full=False))
            raise

    @property
    def _ledger(self) -> Ledger:
        return self._ledgers[self.config.ledger]

    def _charge(self, cost: float) -> None:
        if self.polling.allowance is not None:
            self._ledgers.async_charge(self.config.ledger, cost)

    def _begin_gap(self) -> None:
        self.store.schedule.asked_at = now()
        gap = self.polling.minimum_gap.total_seconds()
        self.store.async_save(at_once=gap > _UNSAVED_SECONDS)

    def _cost(self, *, full: bool) -> float:
        polling = self.polling
        return polling.full_request_cost if full or not polling.full_requests else 1

    def _closed(self) -> ClosedError:
        return ClosedError(f"{self.config.target.name} is no longer polled")
