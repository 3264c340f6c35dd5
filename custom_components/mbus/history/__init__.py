"""Makes the long-term statistics of a meter's counters whole.

The recorder follows a sensor while that shows what the meter counts. For the rest of
the time (before the meter was added, an outage, a false value) this package supplies
the hours. A row that it writes has a state only where the meter was read or has stored
a value, so the statistics themselves tell what is an estimate and may be refined.
"""

from .importing import async_import_deep_history
from .statement import KnownMeter, Line, Statement
from .tracking import async_track_history

__all__ = [
    "KnownMeter",
    "Line",
    "Statement",
    "async_import_deep_history",
    "async_track_history",
]
