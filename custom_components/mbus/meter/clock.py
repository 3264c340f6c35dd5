"""Time that cannot step, and how much of it went by while we were not running.

Intervals, gaps and allowances count on the monotonic clock. A host without a battery
clock starts with a wall clock that is wrong by days or decades, until NTP sets it.
So files hold ages, and the moment at which those were true.
"""

import asyncio
import time
from typing import NamedTuple, Self


def now() -> float:
    """Return the monotonic time, by which the event loop's timers go."""
    return asyncio.get_running_loop().time()


class Moment(NamedTuple):
    """What both clocks showed."""

    wall: float
    monotonic: float | None = None

    @classmethod
    def present(cls) -> Self:
        """Look at the clocks."""
        return cls(time.time(), now())


class Downtime(NamedTuple):
    """The seconds since a file was written."""

    certain: float
    """So many have passed, whatever the wall clock has done."""
    claimed: float
    """By the wall clock."""
    rebooted: bool

    @classmethod
    def since(cls, saved: Moment) -> Self:
        """Compare a moment with the present."""
        by_wall = time.time() - saved.wall
        # The monotonic clock runs on through our restarts, and from zero after the host's.
        if saved.monotonic is None or (uptime := now() - saved.monotonic) < 0:
            return cls(0, max(by_wall, 0), rebooted=True)
        # A backup may have come from a host that had not been up for so long.
        certain = min(uptime, by_wall) if by_wall >= 0 else uptime
        return cls(certain, max(by_wall, certain), rebooted=False)
