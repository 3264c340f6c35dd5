"""Keeps a meter's counters true when the meter, for a while, is not.

A total is its register plus an offset. Statistics and costs follow it up and down, so
a false value that gets through is undone by the move back. What must not happen is a
wrong offset, or a jump that stays.

- A usual value is followed. The meter's own power, flow and past say what is usual.
- An unusual one is held until three polls agree. It is then use if it can be, a wrong
  first value if nothing has been counted yet, and otherwise a step of the offset.
- Each large move leaves a track behind. A register that returns to one was false in
  between, and all that was concluded meanwhile is taken back.
"""

from .counters import DISPLAY, Counters, display_of, main_counter
from .limits import Limits
from .records import DAY, HOUR, Cause, Handover, Misstep, Sample
from .stored import CLOCK_TOLERANCE, closing_time, dated_values
from .total import CYCLE_SHARE, SHORTEST_GAP, Total

__all__ = [
    "CLOCK_TOLERANCE",
    "CYCLE_SHARE",
    "DAY",
    "DISPLAY",
    "HOUR",
    "SHORTEST_GAP",
    "Cause",
    "Counters",
    "Handover",
    "Limits",
    "Misstep",
    "Sample",
    "Total",
    "closing_time",
    "dated_values",
    "display_of",
    "main_counter",
]
