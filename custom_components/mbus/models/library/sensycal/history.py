"""Past totals, from the counters in the data logger."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from ....bus import Session
from ....protocol import Telegram
from ...reading import PastTotal, Reading, Role
from .data_field import read_configuration, read_device_type
from .data_logger import counters_of, read_logger


async def read_history(
    session: Session, as_live: Callable[[Telegram], Iterable[Reading]]
) -> list[PastTotal]:
    """Read the logger. `as_live` names a period's counters as if they were current."""
    if (await read_device_type(session)).is_mvv:
        return []
    telegram, configuration = await read_configuration(session)
    series = defaultdict[str, list[PastTotal]](list)
    for period in (await read_logger(session)).periods:
        counters = counters_of(period, configuration["logger_counters"])
        for reading in as_live(replace(telegram, records=tuple(counters))):
            if reading.role is Role.COUNTER and isinstance(reading.value, Decimal):
                series[reading.key].append(
                    PastTotal(reading.key, period.time, reading.value, reading.unit)
                )
    # Values that fall were preset, or are each period's use and no totals at all.
    return [
        total
        for totals in series.values()
        if all(earlier.value <= later.value for earlier, later in pairwise(totals))
        for total in totals
    ]
