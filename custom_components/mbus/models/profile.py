"""The generic profile, which every model's profile refines."""

from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from datetime import timedelta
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
from ..protocol.commands import application_reset, set_identification
from ..protocol.medium import UNKNOWN_MEDIUM
from .faults import (
    Fault,
    bit_faults,
    find_record,
    flags_of,
    has_failed_measurement,
    status_faults,
)
from .manufacturers import manufacturer_name
from .meaning import Meaning, Storage
from .naming import Naming
from .options import COUNTS, PULSE_VALUE, RESET_FIRST, Option, OptionValue
from .polling import Polling
from .pulses import with_amounts
from .reading import PastTotal, Reading, Utility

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
        """What the profile has to remember over a restart, in JSON types.

        It is on disk before the next command goes out.
        """
        self._settings = settings or {}

    @property
    def manufacturer(self) -> str | None:
        """The maker's name."""
        return manufacturer_name(self.address)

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

    @property
    def has_changed_meter(self) -> bool:
        """Whether `release` has anything to put back."""
        return False

    async def release(self, session: Session) -> None:
        """Leave a meter that is being removed as it was found, as far as can be."""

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
        pages = [self.translate(telegram.records) for telegram in telegrams]
        if (pulse_value := self.setting(PULSE_VALUE)) and (utility := self.utility):
            pages = [with_amounts(page, utility, float(pulse_value)) for page in pages]
        return Naming(self.meaning, self.storages, self.utility).readings(pages)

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
        if has_failed_measurement(telegrams[0]):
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
