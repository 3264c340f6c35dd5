"""From the records of a read-out to named readings, by a profile's tables."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date

from ..protocol import Function, Quantity, Record, Register, Value
from .identity import Identified, identify
from .meaning import Meaning, Storage, standard_meaning
from .reading import Detail, Level, Reading, Role, Utility, register_key
from .values import capacity_of, in_unit, resolution_of, shape_of, shown_unit, value_of

type Dates = Mapping[tuple[int, int], Value]
"""By storage and subunit."""

_DATES = (Quantity.DATE, Quantity.DATE_TIME)


@dataclass(frozen=True, slots=True)
class Naming:
    """What a profile knows beyond the standard."""

    meaning: Callable[[Register], Meaning | None]
    storages: Mapping[int, Storage]
    utility: Utility | None

    def readings(self, pages: Iterable[Iterable[Record]]) -> dict[str, Reading]:
        """Name records, given telegram by telegram."""
        found = list(identify(pages))
        # Where a storage has several dates, the first is that of its values.
        dates = {
            (register.storage, register.subunit): record.value
            for register, record, *_ in reversed(found)
            if register.quantity in _DATES
            and register.function is Function.INSTANTANEOUS
            and not (register.qualifiers or register.tariff)
        }
        readings = (self._reading(item, dates) for item in found)
        return _with_a_counter_shown({reading.key: reading for reading in readings})

    def _reading(self, item: Identified, dates: Dates) -> Reading:
        register, record = item.register, item.record
        current = replace(register, storage=0)
        own = self.meaning(register)
        meaning = own or self.meaning(current) or standard_meaning(register)
        is_current = own is not None or not register.storage
        utility = meaning.utility or self.utility
        reading = Reading(
            key=register_key(register, item.occurrence),
            name=meaning.name,
            details=meaning.details,
            quantity=register.quantity,
            role=meaning.role,
            level=Level.DISABLED if item.repeated else meaning.level,
            shape=shape_of(record),
            utility=utility,
            value=value_of(record, meaning.role),
            unit=record.unit,
            resolution=resolution_of(record),
            capacity=capacity_of(record) if is_current else None,
        )
        if not is_current:
            reading = self._stored(reading, item, dates)
        if item.occurrence > 1:
            details = (*reading.details, Detail("occurrence", item.occurrence))
            reading = replace(reading, details=details)
        return in_unit(reading, shown_unit(reading.unit, utility))

    def _stored(
        self,
        reading: Reading,
        item: Identified,
        dates: Dates,
    ) -> Reading:
        register = item.register
        number = register.storage
        storage = self.storages.get(number) or Storage(Detail("storage", number))
        # A subunit without a date of its own shares the meter's.
        slot = (number, register.subunit if (number, register.subunit) in dates else 0)
        stored_at = dates.get(slot)
        is_date = register.quantity in _DATES
        is_counter = reading.role.is_counter and reading.level is Level.MAIN
        is_empty = slot in dates and stored_at is None and reading.value == 0
        is_history = is_counter and storage.history and item.occurrence == 1
        shown = storage.shown and (is_date or is_counter)
        return replace(
            reading,
            name=Quantity.DATE if is_date and reading.name in _DATES else reading.name,
            details=(*reading.details, storage.detail),
            role=Role.STORED,
            level=Level.DIAGNOSTIC if shown else Level.DISABLED,
            value=None if is_empty else reading.value,
            stored_at=stored_at
            if isinstance(stored_at, date) and not is_date
            else None,
            past_of=register_key(replace(register, storage=0)) if is_history else None,
        )


def _with_a_counter_shown(readings: dict[str, Reading]) -> dict[str, Reading]:
    """Enable the first dated counter of a meter that sends no current one."""
    shown = (each for each in readings.values() if each.level is Level.MAIN)
    if any(each.role.is_counter for each in shown):
        return readings
    first = next(
        (each for each in readings.values() if each.past_of and each.stored_at), None
    )
    if first is None:
        return readings
    return readings | {first.key: replace(first, level=Level.MAIN)}
