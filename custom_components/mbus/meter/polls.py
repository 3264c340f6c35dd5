"""How a meter's polls have gone, and when the next one is due. Times are timestamps."""

from dataclasses import dataclass

from ..bus import NoReplyError, PortError

_FIRST_RETRY_SECONDS = 30
_MOST_DOUBLINGS = 20
_SILENT_POLLS = 3
_SILENT_SECONDS = 3 * 3600
_POLLS_IN_MEAN = 32


@dataclass(slots=True)
class PollLog:
    """Stored field by field, so a new one needs a default."""

    profile: str | None = None
    setup: int = 0
    """A checksum of the settings, whose change calls for a poll at once."""
    polled_at: float | None = None
    asked_at: float = 0
    """The end of the last exchange of any kind, which starts the minimum gap."""
    failures: int = 0
    failing_since: float | None = None
    retry_soon: bool = False
    requests_per_poll: float = 1
    """A running mean, which retries raise."""

    def note_requests(self, requests: int) -> None:
        """Count what a routine poll took."""
        self.requests_per_poll += (requests - self.requests_per_poll) / _POLLS_IN_MEAN

    def note_success(self) -> None:
        """End a run of failures."""
        self.failures, self.failing_since = 0, None

    def note_failure(self, error: Exception, now: float) -> None:
        """Count a failed read."""
        self.failures += 1
        self.failing_since = self.failing_since or now
        # Only where the meter sent nothing is another try free of cost to it.
        self.retry_soon = isinstance(error, NoReplyError | PortError)

    def is_silent(self, now: float) -> bool:
        """Whether the meter has failed for long enough to bother its user."""
        since = self.failing_since or now
        return self.failures >= _SILENT_POLLS and now - since >= _SILENT_SECONDS

    def due_at(self, now: float, interval: float, pace: float) -> float:
        """Return when to poll: sooner after a miss, but never faster than `pace`."""
        # The last poll lies ahead if the clock has been set back.
        if self.polled_at is None or self.polled_at > now:
            return now
        if self.failures and self.retry_soon:
            doublings = min(self.failures - 1, _MOST_DOUBLINGS)
            interval = min(interval, _FIRST_RETRY_SECONDS * 2**doublings)
        return self.polled_at + max(interval, pace * self.requests_per_poll)
