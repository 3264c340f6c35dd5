"""ABB's A and B series of electricity meters."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import override

from ...protocol import Record
from ..profile import Profile

_FIRST_YEAR = 2000


class UnsetClock(Profile):
    """Dates its empty periods to the year 2000 while nobody has set the clock."""

    @override
    def translate(self, records: Sequence[Record]) -> Iterable[Record]:
        for record in records:
            value = record.value
            is_unset = isinstance(value, date) and value.year == _FIRST_YEAR
            yield record._replace(value=None) if is_unset else record
