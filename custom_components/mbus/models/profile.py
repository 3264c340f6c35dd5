"""The generic profile, which every model's profile refines."""

from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, ClassVar, NamedTuple

from ..bus import ReadOut, Session
from ..protocol import (
    Command,
    Function,
    Quantity,
    Record,
    Register,
    SecondaryAddress,
    Telegram,
    Unit,
    medium_name,
)
from ..protocol.commands import application_reset, set_identification
from ..protocol.medium import UNKNOWN_MEDIUM
from .faults import Fault, bit_faults, find_record, flags_of, status_faults
from .identity import Identified, identify
from .meaning import Meaning, Storage, standard_meaning
from .options import COUNTS, PULSE_VALUE, RESET_FIRST, Option, OptionValue
from .polling import Polling
from .reading import Detail, Level, PastTotal, Reading, Role, Utility, register_key
from .values import capacity_of, in_unit, resolution_of, shape_of, shown_unit, value_of

type Operation = Callable[..., Awaitable[dict[str, Any] | None]]
"""Takes a session and an action's fields by keyword, and answers in JSON types."""

_UTILITIES = {
    **dict.fromkeys(
        ("water", "warm_water", "hot_water", "cold_water", "dual_water", "waste_water"),
        Utility.WATER,
    ),
    **dict.fromkeys(("heat", "cooling", "heat_and_cooling", "steam"), Utility.HEAT),
    "gas": Utility.GAS,
    "electricity": Utility.ELECTRICITY,
}
_PULSES = (Quantity.ALLOCATOR_UNITS, Quantity.DIMENSIONLESS)
_DATES = (Quantity.DATE, Quantity.DATE_TIME)
_COUNTERS = (Role.COUNTER, Role.NET_COUNTER)
_TEMPORARY_ERROR = 0x10

_CAUTIOUS = Polling(reason="polling_unknown", interval=timedelta(hours=1))
_MAINS = Polling(reason="polling_mains", interval=timedelta(minutes=5))


class Versions(NamedTuple):
    """What a meter says of its own build."""

    firmware: str | None = None
    hardware: str | None = None


class Profile:
    """What one meter's records mean, and how to ask for them."""

    key: ClassVar[str] = "generic"
    """Stored in config entries, and a key of the profile selector's texts."""
    model: ClassVar[str | None] = None
    headers: ClassVar[frozenset[tuple[str, int]]] = frozenset()
    """The makers and versions that pick this profile."""
    media: ClassVar[frozenset[str]] = frozenset()
    """Where other kinds of meter share those headers: the media that this one sends."""
    own_options: ClassVar[tuple[Option, ...]] = (RESET_FIRST,)
    meanings: ClassVar[Mapping[Register, Meaning]] = {}
    """A row without storage also names its stored values. One with it is no history."""
    storages: ClassVar[Mapping[int, Storage]] = {}
    faults: ClassVar[Mapping[int, Fault]] = {}
    """By bit of the error flags, unless `active_faults` reads them otherwise."""

    def __init__(
        self,
        address: SecondaryAddress | None,
        settings: Mapping[str, OptionValue] | None = None,
        *,
        bus_size: int = 1,
    ) -> None:
        """Apply the profile to a meter with its user's settings."""
        self.address = address
        self.medium = medium_name(address.medium if address else None)
        self.bus_size = bus_size
        self.notes: dict[str, Any] = {}
        """What the profile has to remember over a restart, in JSON types."""
        self._settings = settings or {}

    @property
    def options(self) -> tuple[Option, ...]:
        """The settings to offer for this meter."""
        if self.medium == UNKNOWN_MEDIUM:
            return (COUNTS, PULSE_VALUE, *self.own_options)
        return self.own_options

    def setting(self, option: Option) -> OptionValue:
        """Return the user's choice, or else the default."""
        return self._settings.get(option.key, option.default)

    @property
    def utility(self) -> Utility | None:
        """What the meter counts."""
        if (counts := self.setting(COUNTS)) in Utility:
            return Utility(str(counts))
        return _UTILITIES.get(self.medium)

    @property
    def polling(self) -> Polling:
        """How often the meter may be read."""
        return _MAINS if self.medium == "electricity" else _CAUTIOUS

    @property
    def operations(self) -> Mapping[str, Operation]:
        """The model's own commands, by the name of their action."""
        return {}

    @property
    def logs(self) -> Mapping[str, Operation]:
        """The model's logs and memories, by name."""
        return {}

    async def read(self, session: Session, *, full: bool) -> ReadOut:
        """Read the meter. `full` is false only where `polling` has a short telegram."""
        if self.setting(RESET_FIRST):
            await session.send(application_reset(0x00))
        return await session.read_out()

    async def read_history(self, session: Session) -> list[PastTotal]:
        """Read the memories that the full read-out leaves out."""
        return []

    def identification_command(self, number: str) -> Command:
        """Return the command that gives the meter another number."""
        return set_identification(number)

    def translate(self, records: Sequence[Record]) -> Iterable[Record]:
        """Return a telegram's records with the maker's own codings resolved."""
        return records

    def meaning(self, register: Register) -> Meaning | None:
        """Return the model's own row for a register."""
        return self.meanings.get(register)

    def readings(self, telegrams: Sequence[Telegram]) -> dict[str, Reading]:
        """Name the records of a read-out."""
        found = list(
            identify(
                self._with_pulses_valued(self.translate(telegram.records))
                for telegram in telegrams
            )
        )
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

    def active_faults(
        self, telegrams: Sequence[Telegram], previous: frozenset[str]
    ) -> set[str]:
        """Return the keys of the active faults. `previous` fills in for a missing record."""
        flags = flags_of(find_record(telegrams, Quantity.ERROR_FLAGS))
        faults = status_faults(telegrams[0].status)
        if self.faults:
            named = bit_faults(flags or 0, self.faults)
            if flags is None:
                named = set(previous - status_faults(0x1C))
            return named or faults
        # Idle heat meters send "temporary error", so it needs a failed value beside it.
        # With one, the bit holds even in a status byte that is a maker's code.
        faults.discard("temporary_error")
        if any(_is_failed(record) for record in telegrams[0].records):
            faults |= status_faults((telegrams[0].status or 0) & _TEMPORARY_ERROR)
        if flags is None:
            return faults | {key for key in previous if key.startswith("error_bit_")}
        return faults | bit_faults(flags, {})

    def reports_faults(self, telegrams: Sequence[Telegram]) -> bool:
        """Return whether a documented fault would show in these telegrams."""
        return bool(telegrams)

    def versions(self, telegrams: Sequence[Telegram]) -> Versions:
        """Return the versions for the device page."""

        def text(quantity: Quantity) -> str | None:
            record = find_record(telegrams, quantity)
            return None if record is None or record.value is None else str(record.value)

        return Versions(
            text(Quantity.FIRMWARE_VERSION) or text(Quantity.SOFTWARE_VERSION),
            text(Quantity.HARDWARE_VERSION),
        )

    def _with_pulses_valued(self, records: Iterable[Record]) -> Iterable[Record]:
        """Add the energy or volume that a bare counter stands for, as the user says."""
        pulse_value = self.setting(PULSE_VALUE)
        quantity, unit = (
            (Quantity.VOLUME, Unit.CUBIC_METER)
            if self.utility in (Utility.WATER, Utility.GAS)
            else (Quantity.ENERGY, Unit.KILOWATT_HOUR)
        )
        for record in records:
            yield record
            register = record.register
            if (
                pulse_value
                and self.utility
                and register.quantity in _PULSES
                and not register.qualifiers
            ):
                factor = Decimal(str(pulse_value)) / 1000
                yield record.recast(replace(register, quantity=quantity), unit, factor)

    def _reading(
        self, item: Identified, dates: Mapping[tuple[int, int], object]
    ) -> Reading:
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
        dates: Mapping[tuple[int, int], object],
    ) -> Reading:
        register = item.register
        number = register.storage
        storage = self.storages.get(number) or Storage(Detail("storage", number))
        # A subunit without a date of its own shares the meter's.
        slot = (number, register.subunit if (number, register.subunit) in dates else 0)
        stored_at = dates.get(slot)
        is_date = register.quantity in _DATES
        is_counter = reading.role in _COUNTERS and reading.level is Level.MAIN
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
    if any(each.role in _COUNTERS for each in shown):
        return readings
    first = next(
        (each for each in readings.values() if each.past_of and each.stored_at), None
    )
    if first is None:
        return readings
    return readings | {first.key: replace(first, level=Level.MAIN)}


def _is_failed(record: Record) -> bool:
    register = record.register
    normal = replace(register, function=Function.INSTANTANEOUS)
    return standard_meaning(normal).role is Role.MEASUREMENT and (
        not register.storage
        and (register.function is Function.ERROR or record.value is None)
    )
