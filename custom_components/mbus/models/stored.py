"""When the values in a meter's storages were taken."""

from calendar import monthrange
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from ..protocol import Function, Quantity, Record
from .identity import Identified
from .meaning import Dating, Storage

DATES = (Quantity.DATE, Quantity.DATE_TIME)

# Where the day and month stand in a time point, by its length.
_DAY_BYTE = {2: 0, 4: 2, 6: 3}
_END_OF_PERIOD = ("first_end",)
_BY_MONTHS = {Dating.MONTH_START, Dating.MONTH_END, Dating.MONTHS_BEFORE_STORAGE_1}


class Calendar:
    """The dates of one read-out."""

    def __init__(
        self, found: Iterable[Identified], storages: Mapping[int, Storage]
    ) -> None:
        """Collect the dates. Where a storage has several, the first is its values'."""
        self._storages = storages
        self._records: dict[tuple[int, int], Record] = {}
        clocks: dict[Quantity, date] = {}
        ends: dict[tuple[int, int], Record] = {}
        for register, record, *_ in found:
            if (
                register.quantity not in DATES
                or register.function is not Function.INSTANTANEOUS
                or register.tariff
            ):
                continue
            slot = (register.storage, register.subunit)
            if not register.qualifiers:
                self._records.setdefault(slot, record)
                if slot == (0, 0) and isinstance(record.value, date):
                    clocks.setdefault(register.quantity, _day(record.value))
            elif register.storage and register.qualifiers == _END_OF_PERIOD:
                ends.setdefault(slot, record)
        self._records = ends | self._records
        # Beside a clock, a plain date is mostly the next due date.
        self._today = clocks.get(Quantity.DATE_TIME) or clocks.get(Quantity.DATE)

    def is_blank(self, number: int, subunit: int) -> bool:
        """Return whether the storage has a date record, but no date in it."""
        return bool(self._record(number, subunit)) and not self.day(number, subunit)

    def is_ahead(self, moment: date | None) -> bool:
        """Return whether the meter's own clock has yet to reach a date."""
        return bool(moment and self._today and _day(moment) > self._today)

    def day(self, number: int, subunit: int) -> date | None:
        """Return a storage's date, as a person would name it."""
        record, storage = self._record(number, subunit), self._storages.get(number)
        dating = storage.dating if storage else frozenset()
        if record and Dating.YEARLY in dating:
            return self._last_anniversary(record)
        if record:
            moment = record.value
            return moment if isinstance(moment, date) and not is_unset(moment) else None
        if not storage or not dating & _BY_MONTHS:
            return None
        if Dating.MONTHS_BEFORE_STORAGE_1 in dating:
            first = self.day(1, subunit) if number != 1 else None
            return first and _months_before(_day(first), storage.months_back)
        if self._today is None:
            return None
        start = _months_before(self._today.replace(day=1), storage.months_back - 1)
        return start if Dating.MONTH_START in dating else start - timedelta(days=1)

    def taken_at(self, number: int, subunit: int) -> date | None:
        """Return when a storage was filled. A bare date means the end of that day."""
        moment, storage = self.day(number, subunit), self._storages.get(number)
        at_start = storage and storage.dating & {Dating.DAY_START, Dating.MONTH_START}
        if moment and at_start and not isinstance(moment, datetime):
            return datetime.combine(moment, time())
        return moment

    def _record(self, number: int, subunit: int) -> Record | None:
        # A subunit without a date of its own shares the meter's.
        return self._records.get((number, subunit)) or self._records.get((number, 0))

    def _last_anniversary(self, record: Record) -> date | None:
        at = _DAY_BYTE.get(len(record.data))
        if at is None or self._today is None:
            return None
        day, month = record.data[at] & 0x1F, record.data[at + 1] & 0x0F
        for year in (self._today.year, self._today.year - 1):
            with suppress(ValueError):
                if (anniversary := date(year, month, day)) <= self._today:
                    return anniversary
        return None


def is_unset(value: object) -> bool:
    """Return whether this is the date that many meters give an unused storage."""
    return isinstance(value, date) and _day(value) == date(2000, 1, 1)


def _day(moment: date) -> date:
    return moment.date() if isinstance(moment, datetime) else moment


def _months_before(day: date, months: int) -> date:
    """Return the same day of an earlier month. A month's last day stays the last."""
    year, month = divmod(12 * day.year + day.month - 1 - months, 12)
    last = monthrange(year, month + 1)[1]
    is_last = day.day == monthrange(day.year, day.month)[1]
    return date(year, month + 1, last if is_last else min(day.day, last))
