"""The generic profile, which every model's profile refines."""

from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from datetime import timedelta
from decimal import Decimal
import math
from typing import Any, ClassVar, NamedTuple

from ..bus import ReadOut, Session
from ..protocol import (
    Command,
    Quantity,
    Record,
    Register,
    SecondaryAddress,
    Telegram,
    medium_name,
)
from ..protocol.commands import BAUD_RATES, application_reset, set_identification
from ..protocol.medium import UNKNOWN_MEDIUM
from .description import Description
from .evidence import proven_status_faults
from .faults import Fault, FaultField, bit_faults, find_record, flags_of, status_faults
from .identity import without_status
from .inference import UTILITIES
from .library.makers import LOSE_VALUES_ON_RESET, MAKERS
from .meaning import Meaning, Storage
from .nameplate import MAKER, is_room_sensor, selected, text_of
from .naming import Naming
from .offered_options import generic_options
from .options import (
    COUNTS,
    GENERIC,
    INPUT_COUNTS,
    INPUT_PULSE_VALUES,
    PULSE_VALUE,
    RESET_FIRST,
    SUBUNITS_ACTIVE,
    Option,
    OptionValue,
)
from .polling import Polling
from .prominence import arranged
from .pulses import PulseInput, with_amounts
from .reading import PastTotal, Reading, Utility
from .stand_ins import stand_ins, voided

type Operation = Callable[..., Awaitable[dict[str, Any] | None]]
"""Takes a session and an action's fields by keyword, and answers in JSON types."""

CONFIRMED = "profile"
"""The note with the key of the profile that the meter itself has named."""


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
    model: str | None = None
    """The catalog sets a meter's own, where its header or a text record names it."""
    is_chosen = False
    """Whether the meter's owner has named this model, and not just its header."""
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
    description: ClassVar[Description] = Description()
    """What the profile's file says."""
    plain_names: ClassVar[Mapping[str, str]] = {}
    """By key, the faults that an owner's file names in words of its own."""
    choices: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    """By field, the words that its actions take."""
    can_confirm: ClassVar[bool] = False
    """Whether the meter is asked, by `confirm`, before its user may choose this."""
    names_any_telegram: ClassVar[bool] = True
    """Whether a telegram that `read` did not bring, such as a search's, can be shown."""

    def __init__(
        self,
        address: SecondaryAddress | None,
        settings: Mapping[str, OptionValue] | None = None,
        *,
        bus_size: int = 1,
    ) -> None:
        """Apply the profile to a meter with its user's settings."""
        self.address = address
        self.medium = self.description.medium or medium_name(
            address.medium if address else None
        )
        self.sample: Sequence[Telegram] = ()
        """The meter's last full read-out, once there is one."""
        self.bus_size = bus_size
        self.notes: dict[str, Any] = {}
        """What the profile has to remember over a restart, in JSON types.

        It is on disk before the next command goes out.
        """
        self._settings = settings or {}

    @property
    def manufacturer(self) -> str | None:
        """The maker's name."""
        if name := self.description.maker or text_of(self.sample, MAKER):
            return name
        letters = self.address.manufacturer if self.address else None
        return MAKERS.get(letters, letters) if letters and letters.isalpha() else None

    @property
    def device_type(self) -> str:
        """The medium to call the meter by."""
        if self.medium == UNKNOWN_MEDIUM and is_room_sensor(self.sample):
            return "room_sensor"
        return self.medium

    @property
    def options(self) -> tuple[Option, ...]:
        """The settings that make a difference to this meter."""
        readings = self.readings(self.sample).values() if self.sample else ()
        own = (o for o in self.own_options if o != RESET_FIRST or self._bears_reset)
        options = generic_options(self.medium, self.sample, readings)
        # What is set stays on offer, or the form would lose it.
        offered = {each.key for each in options}
        options += (
            each
            for each in GENERIC
            if each.key not in offered and self.setting(each) != each.default
        )
        return tuple({each.key: each for each in (*options, *own)}.values())

    @property
    def named_faults(self) -> list[Fault]:
        """The documented faults, and those that the meter only remembers."""
        fields = (*self.description.fault_fields, self.description.status_field)
        past = (fault for each in fields if each for fault in each.past.values())
        return [*self.faults.values(), *past]

    def setting(self, option: Option) -> OptionValue:
        """Return the user's choice, or else the default."""
        return self._settings.get(option.key, option.default)

    @property
    def utility(self) -> Utility | None:
        """What the meter counts."""
        if (counts := self.setting(COUNTS)) in Utility:
            return Utility(str(counts))
        return UTILITIES.get(self.medium)

    @property
    def polling(self) -> Polling:
        """How often the meter may be read."""
        return _MAINS if self.medium == "electricity" else _CAUTIOUS

    @property
    def baud_rates(self) -> tuple[int, ...]:
        """The rates that the meter can be switched to."""
        return self.description.baud_rates or BAUD_RATES

    @property
    def cautions(self) -> Mapping[str, Mapping[str, str]]:
        """What the owner should know of this meter: issues' keys, and their placeholders."""
        return {}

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
        if self.setting(RESET_FIRST) and self._bears_reset:
            await session.send(application_reset(0x00))
        return await session.read_out()

    @property
    def _bears_reset(self) -> bool:
        maker = self.address.manufacturer if self.address else None
        return maker not in LOSE_VALUES_ON_RESET or self.medium == "electricity"

    async def confirm(self, session: Session) -> str:
        """Return the key of the profile that the meter names, or raise OperationError."""
        return self.key

    @property
    def has_changed_meter(self) -> bool:
        """Whether `release` has anything to put back."""
        return False

    async def release(self, session: Session) -> None:
        """Leave a meter that is being removed as it was found, as far as can be."""

    @property
    def has_deep_memory(self) -> bool:
        """Whether `read_history` has anything to ask the meter for."""
        return type(self).read_history is not Profile.read_history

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
        description = self.description
        pages = [self.translate(telegram.records) for telegram in telegrams]
        if description.status_vife:
            pages = [map(without_status, page) for page in pages]
        if (pulse_value := self._number(PULSE_VALUE)) and (utility := self.utility):
            pages = [with_amounts(page, utility, pulse_value) for page in pages]
        naming = Naming(
            meaning=self.meaning,
            rows=description.rows,
            storages=self.storages,
            medium=self.medium,
            utility=self.utility,
            inputs={number: self._pulse_input(number) for number in INPUT_COUNTS},
            subunits_active=bool(self.setting(SUBUNITS_ACTIVE)),
            status_vife=description.status_vife,
        )
        false = stand_ins(telegrams, self.medium, description.stand_ins)
        faults = self.reported_faults(telegrams) if telegrams else None
        return arranged(voided(naming.readings(pages), false, faults or ()))

    def _pulse_input(self, number: int) -> PulseInput:
        counts = self._settings.get(INPUT_COUNTS[number].key)
        return PulseInput(
            Utility(str(counts)) if counts in Utility else None,
            self._number(INPUT_PULSE_VALUES[number]),
            is_other=counts == INPUT_COUNTS[number].default,
        )

    def _number(self, option: Option) -> Decimal | None:
        value = self.setting(option)
        is_number = isinstance(value, int | float) and 0 < value < math.inf
        return Decimal(str(value)) if is_number else None

    def reported_faults(self, telegrams: Sequence[Telegram]) -> set[str] | None:
        """Return the faults in the meter's own field, or None if it sent none."""
        if self.description.fault_fields:
            field, flags = self._fault_field(telegrams)
            return None if field is None else field.faults(flags)
        found = flags_of(find_record(telegrams, Quantity.ERROR_FLAGS))
        # Where a file names only bits of the status byte, these are others.
        named = {} if self.description.status_field else self.faults
        return None if found is None else bit_faults(found, named)

    def active_faults(
        self, telegrams: Sequence[Telegram], previous: frozenset[str]
    ) -> set[str]:
        """Return the keys of the active faults. `previous` fills in for a missing record."""
        status, status_field = telegrams[0].status or 0, self.description.status_field
        if (reported := self.reported_faults(telegrams)) is None:
            by_status = status_field.present.values() if status_field else ()
            named = {each.key for each in self.faults.values() if each not in by_status}
            reported = {
                key for key in previous if key in named or key.startswith("error_bit_")
            }
        if status_field:
            return reported | status_field.faults(status)
        if reported and self.faults:
            return reported
        if self.faults and not self.description.title:
            # A Python profile with a table of faults vouches for the status byte too.
            return status_faults(status)
        false = stand_ins(telegrams, self.medium, self.description.stand_ins)
        return reported | proven_status_faults(telegrams, false, self.notes)

    def past_events(self, telegrams: Sequence[Telegram]) -> set[str] | None:
        """Return what the meter remembers but is over, or None if it does not tell."""
        fields = [self._fault_field(telegrams)]
        if telegrams:
            fields.append((self.description.status_field, telegrams[0].status or 0))
        events = [
            field.events(flags) for field, flags in fields if field and field.past
        ]
        return set[str]().union(*events) if events else None

    def _fault_field(
        self, telegrams: Sequence[Telegram]
    ) -> tuple[FaultField | None, int]:
        for field in self.description.fault_fields:
            assert field.selector
            record = next(selected(telegrams, field.selector), None)
            if (flags := flags_of(record)) is not None:
                return field, flags
        return None, 0

    def reports_faults(self, telegrams: Sequence[Telegram]) -> bool:
        """Return whether a documented fault would show in these telegrams."""
        if self.description.fault_fields and not self.description.status_field:
            return bool(telegrams) and self.reported_faults(telegrams) is not None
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
