"""The count that keeps a meter within its daily allowance. Times are monotonic."""

from collections.abc import Iterable

from ..models.polling import DAY

_WINDOW = DAY.total_seconds()
_RETRY_RESERVE = 2
_ROUNDING = 1e-6


class Ledger:
    """The requests of the last 24 hours.

    The window rolls, because no manual says when a meter's day begins.
    """

    def __init__(self, entries: Iterable[tuple[float, float]] = ()) -> None:
        """Start from pairs of a time and a cost."""
        self._entries = sorted(entries)

    def entries(self, now: float) -> list[tuple[float, float]]:
        """Return the time and cost of each request that still counts."""
        while self._entries and self._entries[0][0] + _WINDOW <= now:
            del self._entries[0]
        return self._entries

    def charge(self, now: float, cost: float) -> None:
        """Count a request."""
        self._entries.append((now, cost))

    def backdate(self, until: float, seconds: float) -> None:
        """Make the requests up to a time older."""
        self._entries = [
            (at - seconds if at <= until else at, cost) for at, cost in self._entries
        ]

    def left(self, now: float, allowance: int) -> float:
        """Return how much of the allowance is unspent."""
        return allowance - sum(cost for _, cost in self.entries(now)) + _ROUNDING

    def affordable_at(self, now: float, allowance: int, cost: float) -> float:
        """Return the time from which so much is left."""
        left, until = self.left(now, allowance), now
        for at, spent in self._entries:
            if left >= cost:
                break
            left, until = left + spent, at + _WINDOW
        return until

    def pace(self, now: float, allowance: int, reserve: float) -> float:
        """Return the seconds between polls at which the allowance never runs out.

        Retries and actions thus thin out the day's polls, and do not end them early.
        """
        left = self.left(now, allowance) - reserve - _RETRY_RESERVE
        pace = 0.0
        for at, spent in self._entries:
            pace = max(pace, (at + _WINDOW - now) / (max(left, 0) + 1))
            left += spent
        return pace
