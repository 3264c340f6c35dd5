"""How a meter's polls have gone, and when the next one is due. Times are monotonic."""

from dataclasses import asdict, dataclass
from typing import Any, Self

from ..bus import NoReplyError, PortError
from ..models.polling import DAY
from .clock import Downtime

RETRIES = 2
"""So many follow a failed poll soon, and the failure shows only after them."""

_FIRST_RETRY_SECONDS = 30
_MOST_DOUBLINGS = 20
_SILENT_SECONDS = 3 * 3600
_FULL_RETRY_SECONDS = 2 * 3600
_POLLS_IN_MEAN = 32

TIMES = (
    "polled_at",
    "asked_at",
    "failed_at",
    "failing_since",
    "full_at",
    "full_tried_at",
)


@dataclass(slots=True)
class Schedule:
    """Stored field by field, so a new one needs a default."""

    polled_at: float | None = None
    asked_at: float | None = None
    """The end of the last exchange of any kind, which starts the minimum gap."""
    failures: int = 0
    failed_at: float | None = None
    failing_since: float | None = None
    retry_soon: bool = False
    """Whether the meter sent nothing, so that another try is free of cost to it."""
    full_at: float | None = None
    """The last full read-out that was complete."""
    full_tried_at: float | None = None
    requests_per_poll: float = 1
    """A running mean, which retries raise."""

    @classmethod
    def from_dict(cls, data: dict[str, Any], now: float, downtime: Downtime) -> Self:
        """Restore what `as_dict` gave. In doubt, a poll comes early and a gap is kept."""
        schedule = cls(**data)
        for name in TIMES:
            if (age := data.get(name)) is not None:
                since = downtime.certain if name == "asked_at" else downtime.claimed
                setattr(schedule, name, now - since - max(age, 0))
        return schedule

    def as_dict(self, now: float) -> dict[str, Any]:
        """Return the fields, with each time as an age."""
        data = asdict(self)
        return data | {
            name: now - data[name] for name in TIMES if data[name] is not None
        }

    @property
    def has_failed(self) -> bool:
        """Whether a poll and its retries have all failed."""
        return self.failures > RETRIES

    def is_silent(self, now: float) -> bool:
        """Whether the meter has failed for long enough to bother its user."""
        since = self.failing_since
        return self.has_failed and since is not None and now - since >= _SILENT_SECONDS

    def start_over(self) -> None:
        """Have the meter read in full as soon as it may be."""
        self.polled_at = self.full_at = self.full_tried_at = None

    def note_requests(self, requests: int) -> None:
        """Count what a routine poll took."""
        self.requests_per_poll += (requests - self.requests_per_poll) / _POLLS_IN_MEAN

    def note_success(self) -> None:
        """End a run of failures."""
        self.failures, self.failed_at, self.failing_since = 0, None, None

    def note_failure(self, error: Exception | None, now: float) -> None:
        """Count a failed read."""
        self.failures, self.failed_at = self.failures + 1, now
        if self.failing_since is None:
            self.failing_since = now
        self.retry_soon = isinstance(error, NoReplyError | PortError)

    def is_full_due(self, now: float) -> bool:
        """Whether it is time for the daily full read-out, which is not retried at once."""
        waits = (
            (self.full_at, DAY.total_seconds()),
            (self.full_tried_at, _FULL_RETRY_SECONDS),
        )
        return all(at is None or now >= at + wait for at, wait in waits)

    def due_at(self, now: float, interval: float, pace: float) -> float:
        """Return when to poll: never faster than `pace`, but for the first retries."""
        if self.polled_at is None:
            return now
        if self.failed_at is not None:
            doublings = min(max(self.failures - 1, 0), _MOST_DOUBLINGS)
            pause = min(interval, _FIRST_RETRY_SECONDS * 2**doublings)
            if not self.has_failed:
                return self.failed_at + pause
            if self.retry_soon:
                interval = pause
        return self.polled_at + max(interval, pace * self.requests_per_poll)
