"""An estimate of how far a search has come."""

from collections.abc import Callable


class Progress:
    """Rises with each probe; how many there will be is known only at the end."""

    def __init__(self, report: Callable[[float], None] | None = None) -> None:
        """Start at zero."""
        self._report = report
        self._fraction = self._end = self._pace = 0.0

    def stage(self, share: float, probes: int) -> None:
        """Give a share of what is left to a stage of about so many probes."""
        self._end = self._fraction + (1 - self._fraction) * share
        self._pace = min(2 / probes, 1)

    def step(self) -> None:
        """Note one probe."""
        self._fraction += (self._end - self._fraction) * self._pace
        if self._report:
            self._report(self._fraction)

    def finish(self) -> None:
        """Note the end."""
        if self._report:
            self._report(1.0)
