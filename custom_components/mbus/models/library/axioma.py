"""Axioma's Qalcosonic, and the meters with its layout."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time
from typing import override

from ...protocol import Function, Record
from ..profile import Profile

_NEVER = datetime.combine(date(2000, 1, 1), time())


class Qalcosonic(Profile):
    """The Qalcosonic, which sends the start of its calendar for no time of an error."""

    @override
    def translate(self, records: Sequence[Record]) -> Iterable[Record]:
        for record in records:
            if record.register.function is Function.ERROR and record.value == _NEVER:
                yield record._replace(value=None)
            else:
                yield record
