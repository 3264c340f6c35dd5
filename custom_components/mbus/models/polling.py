"""How often a meter may be read, and the count that keeps it within that."""

from dataclasses import dataclass
from datetime import timedelta
import math

DAY = timedelta(days=1)

_SHORTEST_INTERVAL = timedelta(seconds=10)
_RETRY_RESERVE = 2
_ROUNDING = 1e-6


@dataclass(frozen=True, kw_only=True, slots=True)
class Polling:
    """A meter's limits. The allowance counts requests for its routine telegram."""

    reason: str
    """A key of the `common` texts, saying why the interval is what it is."""
    interval: timedelta
    minimum_gap: timedelta = timedelta(seconds=2)
    allowance: int | None = None
    """Reads in any 24 hours, where the maker names a limit."""
    full_requests: int = 0
    """Where polls ask for a short telegram: the telegrams of the daily full read-out."""
    full_request_cost: float = 1
    """How many reads each of those is worth."""

    @property
    def full_cost(self) -> float:
        """What the daily full read-out takes from the allowance."""
        return self.full_requests * self.full_request_cost

    @property
    def shortest_interval(self) -> timedelta:
        """The shortest interval that can be kept up all day."""
        shortest = max(self.minimum_gap, _SHORTEST_INTERVAL)
        if self.allowance is None:
            return shortest
        polls = math.floor(self.allowance - self.full_cost)
        return max(shortest, timedelta(seconds=math.ceil(DAY.total_seconds() / polls)))


class Ledger:
    """The requests of the last 24 hours.

    The window rolls, because no manual says when a meter's day begins.
    """

    def __init__(self, entries: list[tuple[float, float]] | None = None) -> None:
        """Start from pairs of a timestamp and a cost."""
        self.entries = entries or []

    def charge(self, now: float, cost: float) -> None:
        """Count a request."""
        self.entries.append((now, cost))

    def left(self, now: float, allowance: int) -> float:
        """Return how much of the allowance is unspent."""
        start = now - DAY.total_seconds()
        self.entries = [entry for entry in self.entries if entry[0] > start]
        return allowance - sum(cost for _, cost in self.entries) + _ROUNDING

    def wait(self, now: float, allowance: int, cost: float) -> float:
        """Return the seconds until so much is left."""
        left, until = self.left(now, allowance), now
        for at, spent in self.entries:
            if left >= cost:
                break
            left, until = left + spent, at + DAY.total_seconds()
        return until - now

    def pace(self, now: float, allowance: int, reserve: float) -> float:
        """Return the seconds between polls at which the allowance never runs out.

        Retries and actions thus thin out the day's polls, and do not end them early.
        """
        left = self.left(now, allowance) - reserve - _RETRY_RESERVE
        pace = 0.0
        for at, spent in self.entries:
            pace = max(pace, (at + DAY.total_seconds() - now) / (max(left, 0) + 1))
            left += spent
        return pace
