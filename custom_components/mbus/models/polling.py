"""How often a meter may be read."""

from dataclasses import dataclass
from datetime import timedelta
import math

DAY = timedelta(days=1)

_SHORTEST_INTERVAL = timedelta(seconds=10)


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
    def dearest_request(self) -> float:
        """What a request counts as if it is not known which telegram answers it."""
        return max(1, self.full_request_cost)

    @property
    def shortest_interval(self) -> timedelta:
        """The shortest interval that can be kept up all day."""
        shortest = max(self.minimum_gap, _SHORTEST_INTERVAL)
        if self.allowance is None:
            return shortest
        polls = math.floor(self.allowance - self.full_cost)
        return max(shortest, timedelta(seconds=math.ceil(DAY.total_seconds() / polls)))
