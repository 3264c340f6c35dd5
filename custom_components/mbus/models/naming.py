"""From the records of a read-out to named readings, by a profile's tables."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from ..protocol import Coding, Function, Quantity, Record, Register, Value
from .identity import Identified, identify, keys_with_status
from .inference import Inference
from .meaning import Dating, Meaning, Storage, standard_meaning
from .pulses import PIPED, PULSES, PulseInput
from .reading import Detail, Level, Reading, Role, Shape, Utility, register_key
from .rows import UNITS, Rows, Sense, sense_of
from .series import expand_profiles, one_in_base_register, with_series
from .stored import DATES, Calendar, is_unset
from .values import capacity_of, in_unit, resolution_of, shape_of, shown_unit, value_of

_ACTIVE = (Quantity.ENERGY, Quantity.POWER)


@dataclass(frozen=True, kw_only=True, slots=True)
class Naming:
    """What a profile and the meter's owner know beyond the standard."""

    meaning: Callable[[Register], Meaning | None]
    rows: Rows
    storages: Mapping[int, Storage]
    medium: str
    utility: Utility | None
    inputs: Mapping[int, PulseInput] = field(default_factory=dict)
    subunits_active: bool = False
    status_vife: bool = False

    def readings(self, pages: Iterable[Iterable[Record]]) -> dict[str, Reading]:
        """Name records, given telegram by telegram."""
        sent = [list(page) for page in pages]
        found, profiles = list(identify(sent)), expand_profiles(sent)
        electricity = self.utility is Utility.ELECTRICITY
        senses = [
            (item, sense)
            for item in found
            if "drop"
            not in (
                sense := sense_of(self.rows, item.sent, electricity=electricity)
            ).flags
        ]
        calendar = Calendar((item for item, _ in senses), self.storages)
        inference = Inference(senses, self.medium, self.utility, self.storages)
        readings = {}
        for item, sense in senses:
            reading = self._reading(item, sense, inference, calendar)
            if values := profiles.get((item.register, item.occurrence)):
                one = one_in_base_register(item)
                sense_of_one = sense_of(self.rows, one.sent, electricity=electricity)
                if "drop" not in sense_of_one.flags:
                    shown = self._reading(one, sense_of_one, inference, calendar)
                    reading = with_series(reading, shown, values, calendar.is_ahead)
            readings[reading.key] = reading
            if amount := self._amount(item, reading):
                readings.setdefault(amount.key, amount)
        return readings

    def _reading(
        self, item: Identified, sense: Sense, inference: Inference, calendar: Calendar
    ) -> Reading:
        register, means = item.register, None
        own = None if sense.restated else self.meaning(register)
        meaning = own
        if not (meaning or sense.restated):
            meaning = self.meaning(replace(register, storage=0))
        if meaning is None:
            means = inference.restate(sense.register, item.record)
            meaning = standard_meaning(replace(means, storage=0), self.utility)
        storage = 0 if own else (means or register).storage
        record = _rescaled(item, sense)
        role = sense.role or meaning.role
        if shape_of(record) is not Shape.NUMBER and role is not Role.STORED:
            role = Role.INFORMATION
        reading = Reading(
            key=register_key(register, item.occurrence),
            name=sense.name or meaning.name,
            details=(*meaning.details, *sense.details),
            quantity=sense.register.quantity,
            role=role,
            level=sense.level or meaning.level,
            shape=shape_of(record),
            utility=sense.counts or meaning.utility or self.utility,
            value=_value(record, role, sense),
            unit=record.unit,
            resolution=resolution_of(record),
            capacity=None if storage else capacity_of(record),
            means=means,
            unused=not record.data,
            former_keys=keys_with_status(register, item.occurrence)
            if self.status_vife
            else (),
        )
        if means:
            reading = self._in_subunit(reading, means, sense, inference)
        if item.repeated and sense.occurrence > 1:
            reading = replace(reading, level=Level.DISABLED)
        if storage:
            reading = self._stored(reading, item, calendar)
        if sense.occurrence > 1:
            details = (*reading.details, Detail("occurrence", item.occurrence))
            reading = replace(reading, details=details)
        return in_unit(reading, shown_unit(reading.unit, reading.utility))

    def _in_subunit(
        self, reading: Reading, means: Register, sense: Sense, inference: Inference
    ) -> Reading:
        """Tell a pulse input, and a value that may be reactive, from the meter's own."""
        if sense.input or (means.subunit and inference.may_be_input(means)):
            return self._at_input(reading, means, sense, inference)
        if (
            means.subunit
            and self.utility is Utility.ELECTRICITY
            and means.quantity in _ACTIVE
            and not (sense.active or self.subunits_active)
        ):
            # Without a unit, the Energy dashboard does not offer it.
            return replace(
                reading,
                details=(*reading.details, Detail("kind_unknown")),
                level=Level.DIAGNOSTIC
                if reading.level is Level.MAIN
                else reading.level,
                unit=None,
                unclear=True,
            )
        return reading

    def _at_input(
        self, reading: Reading, means: Register, sense: Sense, inference: Inference
    ) -> Reading:
        number = sense.input or means.subunit
        said = self.inputs.get(number, PulseInput())
        counts = (
            said.counts
            or sense.counts
            or inference.declared_utility(means.subunit or number)
        )
        if counts is Utility.WATER and means.quantity is Quantity.ENERGY:
            counts = None
        is_count = means.quantity in PULSES
        if not (sense.input or counts or is_count):
            # Heat meters also keep a second volume of their own in a subunit.
            return replace(reading, input=number)
        details = (each for each in reading.details if each.key != "subunit")
        utility = counts or (None if self.utility is Utility.GAS else reading.utility)
        reading = replace(
            reading,
            details=(Detail("pulse_input", number), *details),
            input=number,
            utility=None if said.is_other and utility in PIPED else utility,
        )
        if (
            is_count
            and means.function is Function.INSTANTANEOUS
            and not means.qualifiers
        ):
            return replace(
                reading,
                name=sense.name or "pulses",
                role=sense.role or Role.COUNTER,
                level=sense.level or Level.MAIN,
            )
        return reading

    def _amount(self, item: Identified, count: Reading) -> Reading | None:
        """Return the volume that an input's bare count stands for, as its owner says."""
        litres = self.inputs.get(count.input, PulseInput()).litres
        if not (litres and count.quantity in PULSES and count.role.is_counter):
            return None

        def scaled(number: object) -> Decimal | None:
            return number * litres / 1000 if isinstance(number, Decimal) else None

        register = replace(item.register, quantity=Quantity.VOLUME)
        return replace(
            count,
            key=f"{register_key(register, item.occurrence)}-from_pulses",
            name=Quantity.VOLUME,
            quantity=Quantity.VOLUME,
            unit=UNITS[Quantity.VOLUME],
            value=scaled(count.value),
            resolution=scaled(count.resolution),
            capacity=scaled(count.capacity),
        )

    def _stored(
        self, reading: Reading, item: Identified, calendar: Calendar
    ) -> Reading:
        register = item.register
        number, subunit = register.storage, register.subunit
        storage = self.storages.get(number) or Storage(Detail("storage", number))
        stored_at = calendar.taken_at(number, subunit)
        is_date = register.quantity in DATES
        is_counter = reading.role.is_counter and reading.level is Level.MAIN
        is_history = is_counter and storage.history and item.occurrence == 1
        shown = storage.shown and (is_date or is_counter) and item.occurrence == 1
        value, shape = reading.value, reading.shape
        if value == 0 and calendar.is_blank(number, subunit):
            value = None
        elif is_date and Dating.YEARLY in storage.dating and not register.qualifiers:
            value, shape = calendar.day(number, subunit), Shape.DATE
        elif is_date and is_unset(value):
            value = None
        return replace(
            reading,
            name=Quantity.DATE if is_date and reading.name in DATES else reading.name,
            details=(*reading.details, storage.detail),
            role=Role.STORED,
            level=Level.DIAGNOSTIC if shown else Level.DISABLED,
            shape=shape,
            value=value,
            stored_at=stored_at
            if isinstance(stored_at, date) and not is_date
            else None,
            past_of=register_key(replace(register, storage=0))
            if is_history and not calendar.is_ahead(stored_at)
            else None,
        )


def _rescaled(item: Identified, sense: Sense) -> Record:
    """Return the record with the value and unit that the rows give it."""
    record, quantity = item.record, sense.register.quantity
    if "valid" in sense.flags:
        record = record._replace(value=item.sent_value)
    # A text or a date takes no sign, scale or unit, whatever a row says.
    if shape_of(record) is not Shape.NUMBER:
        return record
    header = record.header
    if (
        "unsigned" in sense.flags
        and header.coding is Coding.INTEGER
        and not (header.info.error or (item.in_error and record.value is None))
    ):
        number = int.from_bytes(record.data, "little")
        record = record._replace(value=number * header.info.scale)
    if not sense.restated:
        return record
    unit = record.unit
    if quantity is not item.register.quantity and (
        unit is None or unit == UNITS.get(item.register.quantity)
    ):
        unit = UNITS.get(quantity, unit)
    return record.recast(record.register, sense.unit or unit, sense.scale)


def _value(record: Record, role: Role, sense: Sense) -> Value:
    value = value_of(record, role)
    if sense.values is not None and isinstance(value, Decimal):
        return sense.values.get(value)
    return value
