"""What a poll asks for beside the output list, which these requests leave as it is."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ....bus import Session
from ....protocol import Command, Quantity, Record, Register, Telegram, Unit
from ...options import Option, OptionValue
from . import commands
from .codings import UNKNOWN_UNIT
from .data_field import floats_in
from .transfer import MOST_REFUSALS, fetch

TEMPERATURES = range(1, 13)
TEMPERATURE_UNIT = Option(
    "data_field_temperature_unit", "unknown", ("unknown", "celsius", "fahrenheit")
)

_FIRST_TEMPERATURE = 6
_UNITS: dict[OptionValue, str] = {
    "celsius": Unit.CELSIUS,
    "fahrenheit": Unit.FAHRENHEIT,
}


@dataclass(slots=True)
class Supplement:
    """A transfer of one telegram, which some firmware may not have."""

    command: Command
    is_answer: Callable[[Telegram], bool]
    refusals: int = 0

    @property
    def is_refused(self) -> bool:
        """Whether the meter is not asked again before the next start."""
        return self.refusals >= MOST_REFUSALS

    async def ask(self, session: Session) -> list[Telegram]:
        """Return the answer, or nothing if the meter sends its values in its place."""
        if self.is_refused:
            return []
        answers = list(filter(self.is_answer, await fetch(session, self.command)))
        self.refusals = 0 if answers else self.refusals + 1
        return answers


def holds_main_error(telegram: Telegram) -> bool:
    """Whether this is the first block of error texts, which begins with Main Error."""
    quantities = [record.register.quantity for record in telegram.records]
    return quantities == [Quantity.ERROR_FLAGS] and bool(telegram.manufacturer_data)


def holds_temperatures(telegram: Telegram) -> bool:
    """Whether this is the IR's range of the data field."""
    return len(floats_in(telegram) or ()) == len(TEMPERATURES)


def main_error() -> Supplement:
    """Ask for Main Error."""
    return Supplement(commands.error_texts(1), holds_main_error)


def temperatures() -> Supplement:
    """Ask an IR for T1 to T12, which no output list can hold."""
    last = _FIRST_TEMPERATURE + len(TEMPERATURES) - 1
    return Supplement(commands.floats(_FIRST_TEMPERATURE, last), holds_temperatures)


def as_temperatures(telegram: Telegram, chosen: OptionValue) -> Telegram:
    """Name T1 to T12 by their places. The manual's example sends floats without a unit."""

    def named(number: int, record: Record) -> Record:
        is_bare = record.register == Register(Quantity.MANUFACTURER_SPECIFIC)
        unit = _UNITS.get(chosen) if is_bare else record.unit
        qualifiers: tuple[str, ...] = (f"temperature_{number}",)
        if unit not in _UNITS.values():
            unit, qualifiers = None, (UNKNOWN_UNIT, *qualifiers)
        register = Register(
            Quantity.EXTERNAL_TEMPERATURE,
            function=record.register.function,
            qualifiers=qualifiers,
        )
        return record.recast(register, unit)

    floats = floats_in(telegram) or ()
    return replace(
        telegram, records=tuple(map(named, TEMPERATURES, floats, strict=True))
    )
