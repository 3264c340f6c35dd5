"""Reads a meter when it is due or asked for, and retries a read that fails."""

import asyncio
from collections.abc import Callable, Coroutine
from dataclasses import dataclass, field
from datetime import timedelta
import logging
import math
from typing import Any, Protocol

from ..bus import BusError, ClosedError, NoTurnError, ReadOut, Request
from ..models import Profile
from ..protocol import DecodeError
from .access import Access, AllowanceSpentError
from .clock import now
from .config import interval_in_force
from .schedule import RETRIES, Schedule
from .state import MeterState

_LOGGER = logging.getLogger(__name__)

# After these, the meter is as well or as unwell as it was.
_NOT_ASKED = (AllowanceSpentError, NoTurnError)
# A timer may fire early by the clock's resolution.
_TIMER_MARGIN = 0.001

type Outcome = ReadOut | Exception
type Spawn = Callable[[Coroutine[Any, Any, Outcome]], asyncio.Task[Outcome]]


class Listener(Protocol):
    """Is told how each read went, before those who asked for it."""

    @property
    def state(self) -> MeterState:
        """What is known of the meter."""

    def async_take(self, read_out: ReadOut, *, full: bool, scheduled: bool) -> None:
        """Show a read-out."""

    def async_miss(self, error: Exception | None) -> None:
        """Show what a read without new values has changed."""


@dataclass(slots=True)
class _Read:
    """One read-out, for all who wait for it."""

    request: Request
    full: bool = False
    profile: Profile | None = None
    """The one that asked, which new settings may have replaced since."""
    task: asyncio.Task[Outcome] = field(init=False)


class Poller:
    """Keeps one meter's timer. When a read gets the bus is the queue's business."""

    def __init__(self, access: Access, listener: Listener, spawn: Spawn) -> None:
        """Stand still until `plan` is called. `spawn` must not start its task eagerly."""
        self.is_automatic = True
        """False where the user does all polling, but for a first read."""
        self.is_paused = False
        self._access = access
        self._listener = listener
        self._spawn = spawn
        self._timer: asyncio.TimerHandle | None = None
        self._due_at = math.inf
        self._waiting: _Read | None = None
        self._tasks: set[asyncio.Task[Outcome]] = set()

    @property
    def interval(self) -> timedelta:
        """The time between polls, which more meters on the bus can lengthen."""
        return interval_in_force(self._access.config.interval, self._access.polling)

    @property
    def _schedule(self) -> Schedule:
        return self._access.store.schedule

    def plan(self) -> None:
        """Set the timer. Actions do not move a poll, except by their cost."""
        access, schedule = self._access, self._schedule
        if self._timer:
            self._timer.cancel()
        self._due_at = schedule.due_at(
            now(), self.interval.total_seconds(), access.pace()
        )
        is_wanted = self.is_automatic or schedule.polled_at is None
        # A read that is under way plans anew as it ends.
        if is_wanted and not (self.is_paused or access.is_closed or self._tasks):
            if (at := max(self._due_at, access.ready_at())) <= now():
                self._join()
            else:
                loop = asyncio.get_running_loop()
                self._timer = loop.call_at(at + _TIMER_MARGIN, self._join)

    def pause(self, *, paused: bool) -> None:
        """Stop polling, or go on. Reads that someone asks for still work."""
        self.is_paused = paused
        if paused and (read := self._waiting) and read.request.deadline == math.inf:
            self._waiting = None
            read.task.cancel()
        self.plan()

    def close(self) -> None:
        """Begin no more reads, and fail those that wait."""
        self._access.close()
        self.plan()

    async def wait_closed(self) -> None:
        """Return once no read is under way."""
        if self._tasks:
            await asyncio.wait(self._tasks)

    async def read(self, *, urgent: bool = True, full: bool = False) -> ReadOut:
        """Read the meter, together with whoever else waits for that."""
        access = self._access
        access.require(access.polling.full_request_cost if full else 1)
        read = self._join()
        read.full |= full
        if urgent:
            access.master.queue.hurry(read.request)
        # Unlike awaiting the task, this cancels neither it with us nor us with it.
        await asyncio.wait([read.task])
        if read.task.cancelled():
            raise ClosedError(f"{access.config.target.name} is no longer polled")
        if isinstance(outcome := read.task.result(), Exception):
            raise outcome
        return outcome

    def look_again(self) -> None:
        """Check an unusual value by another read, if the allowance has one to spare."""
        if (
            self.is_automatic
            and not self.is_paused
            and not self._access.seconds_until(2)
        ):
            self._join()

    def _join(self) -> _Read:
        if self._timer:
            self._timer.cancel()
        if self._waiting is None:
            read = self._waiting = _Read(Request(self._access))
            read.task = self._spawn(self._run(read))
            self._tasks.add(read.task)
            read.task.add_done_callback(self._ended)
        return self._waiting

    def _ended(self, task: asyncio.Task[Outcome]) -> None:
        self._tasks.discard(task)
        if self._waiting and self._waiting.task is task:
            self._waiting = None
        self.plan()

    async def _run(self, read: _Read) -> Outcome:
        try:
            outcome: Outcome = await self._read_out(read)
        except (BusError, DecodeError) as error:
            outcome = error
        except Exception as error:
            # Such as a fault in a profile, which must not end the polling.
            _LOGGER.exception("Reading %s failed", self._access.config.target.name)
            outcome = error
        if self._waiting is read:
            self._waiting = None
        if isinstance(outcome, ClosedError):
            self._access.close()
        elif isinstance(outcome, _NOT_ASKED):
            self._listener.async_miss(None)
        else:
            self._conclude(read, outcome)
        return outcome

    async def _read_out(self, read: _Read) -> ReadOut:
        read_out = await self._ask(read)
        if read.full or not self._can_afford_full():
            return read_out
        full_at = self._schedule.full_tried_at
        age = math.inf if full_at is None else now() - full_at
        if not self._listener.state.hides_a_change(read_out.telegrams, age):
            return read_out
        read.full = True
        read.request = Request(self._access, urgent=read.request.urgent)
        return await self._ask(read)

    async def _ask(self, read: _Read) -> ReadOut:
        access, schedule = self._access, self._schedule
        async with access.turn(read.request, lambda: read.full) as session:
            # Who comes later than the selection might get a value older than the wish.
            if self._waiting is read:
                self._waiting = None
            read.profile = access.profile
            read.full |= not access.polling.full_requests or (
                schedule.is_full_due(now()) and self._can_afford_full()
            )
            if read.full:
                schedule.full_tried_at = now()
            try:
                return await access.profile.read(session, full=read.full)
            finally:
                if access.requests and not read.full:
                    schedule.note_requests(access.requests)

    def _can_afford_full(self) -> bool:
        return not self._access.seconds_until(self._access.polling.full_cost)

    def _conclude(self, read: _Read, outcome: Outcome) -> None:
        schedule, present, full = self._schedule, now(), read.full
        is_current = read.profile in (None, self._access.profile)
        # Whoever asked for it, a read that was due stands for the poll.
        if scheduled := is_current and present >= self._due_at:
            schedule.polled_at = present
            self._due_at = math.inf
        if isinstance(outcome, Exception):
            schedule.note_failure(outcome, present)
            # Asking again will not teach us a format that we have never understood.
            if not self.is_automatic or (
                isinstance(outcome, DecodeError) and not self._listener.state.latest
            ):
                schedule.failures = max(schedule.failures, RETRIES + 1)
            self._listener.async_miss(outcome)
        elif self._is_worth_a_retry(outcome):
            schedule.note_failure(None, present)
            self._listener.async_miss(None)
        else:
            schedule.note_success()
            if full and outcome.complete and is_current:
                schedule.full_at = present
            self._listener.async_take(outcome, full=full, scheduled=scheduled)
        self._access.store.async_save()

    def _is_worth_a_retry(self, read_out: ReadOut) -> bool:
        """Whether telegrams are missing that the meter has sent before.

        Some meters announce one more than they have, every time.
        """
        return (
            not read_out.complete
            and len(read_out.telegrams) < len(self._listener.state.full)
            and self.is_automatic
            and self._schedule.failures < RETRIES
        )
