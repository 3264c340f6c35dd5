"""Engelmann's SensoStar."""

from datetime import timedelta
from typing import override

from ..polling import Polling
from ..profile import Profile

# Other meters' traffic uses credit too. By the most meters on the bus: reads a day by
# secondary address, which costs more than by primary, and minutes between polls.
_LIMITS = {1: (275, 15), 20: (170, 15), 60: (90, 30), 120: (52, 60), 250: (27, 120)}


class SensoStar(Profile):
    """The SensoStar, whose allowance shrinks as the bus grows."""

    @property
    @override
    def polling(self) -> Polling:
        size = next((most for most in _LIMITS if self.bus_size <= most), max(_LIMITS))
        allowance, minutes = _LIMITS[size]
        return Polling(
            reason="polling_sensostar",
            interval=timedelta(minutes=minutes),
            allowance=allowance,
        )
