"""A reading: a record with a name, a lasting key and a unit fit to be shown."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import Enum, StrEnum, auto
from functools import lru_cache
from typing import NamedTuple

from ..protocol import DatedValue, Function, Quantity, Register, Value

NOT_ACTIVE = (
    Quantity.APPARENT_ENERGY,
    Quantity.APPARENT_POWER,
    Quantity.REACTIVE_ENERGY,
    Quantity.REACTIVE_POWER,
)


class Role(Enum):
    """How a value behaves over time, which decides its statistics."""

    COUNTER = auto()  # Only ever rises, for the meter's whole life.
    PERIOD_COUNTER = auto()  # Starts again from zero, on a due date or by a button.
    NET_COUNTER = auto()  # A balance that runs both ways, or a count of hours.
    MEASUREMENT = auto()
    STORED = auto()
    INFORMATION = auto()

    @property
    def is_counter(self) -> bool:
        """Whether the value adds up what was used."""
        return self in (Role.COUNTER, Role.PERIOD_COUNTER, Role.NET_COUNTER)


class Level(Enum):
    """How prominent a value is."""

    MAIN = auto()
    DIAGNOSTIC = auto()
    DISABLED = auto()


class Shape(Enum):
    """The type of a value, known even while the value is not."""

    NUMBER = auto()
    DATE = auto()
    DATE_TIME = auto()
    TEXT = auto()


class Utility(StrEnum):
    """What a meter counts, in the Energy dashboard's terms."""

    WATER = auto()
    GAS = auto()
    HEAT = auto()
    ELECTRICITY = auto()


class Detail(NamedTuple):
    """Words that follow a name: a key of the `common` texts, and its `{value}`."""

    key: str
    value: int | str = ""


@dataclass(frozen=True, kw_only=True, slots=True)
class Reading:
    """One value of a meter."""

    key: str
    name: str
    """A key of the sensors' texts, or an owner's own words."""
    details: tuple[Detail, ...] = ()
    quantity: Quantity
    role: Role
    level: Level
    shape: Shape = Shape.NUMBER
    utility: Utility | None = None
    value: Value
    unit: str | None = None
    resolution: Decimal | None = None
    """The last digit's worth. A real has none."""
    capacity: Decimal | None = None
    """The value at which the coding rolls over to zero."""
    stored_at: date | None = None
    past_of: str | None = None
    """The key of the counter that once stood at this stored value."""
    series: tuple[DatedValue, ...] = ()
    """All values of a compact profile, oldest first. `value` is the last of them."""
    means: Register | None = None
    """The register in the standard's terms, where the generic rules have named it."""
    input: int = 0
    """The number of the pulse input that it counts, or may count."""
    unclear: bool = False
    """Whether it has no unit because it may be reactive or apparent."""
    unused: bool = False
    """Whether it is a tariff or an input that has never moved, or was sent without data."""
    former_keys: tuple[str, ...] = ()
    """The keys that the generic profile may have given it."""
    sum_of: tuple[str, ...] = ()
    """The keys of the tariffs that it adds up, where the meter sends no sum."""

    @property
    def is_enabled(self) -> bool:
        """Whether its sensor is enabled unless the owner says otherwise."""
        return self.level is not Level.DISABLED and not self.unused

    @property
    def may_not_be_active(self) -> bool:
        """Whether it is reactive or apparent, or cannot be told from that."""
        return self.unclear or self.quantity in NOT_ACTIVE

    @property
    def looks(self) -> tuple[object, ...]:
        """All that its sensor takes from it once, and not with each value."""
        kind = (self.unit, self.utility, self.role, self.level, self.unused)
        return self.key, self.name, self.details, *kind

    def is_a(self, qualifier: str) -> bool:
        """Return whether the reading is, say, a `power_factor` or a `backward` one."""
        return self.means is not None and qualifier in self.means.qualifiers


class PastTotal(NamedTuple):
    """Where a counter stood, by the meter's own clock."""

    key: str
    at: date | datetime
    value: Decimal
    unit: str | None


# Cached so that the meters of one model share their keys, which a large bus notices.
@lru_cache(maxsize=2048)
def register_key(register: Register, occurrence: int = 1) -> str:
    """Return the part of a unique id that says what a record means. Never change it."""
    parts = [register.quantity, *register.qualifiers]
    if register.function is not Function.INSTANTANEOUS:
        parts.append(register.function)
    numbers = {
        "storage": register.storage,
        "tariff": register.tariff,
        "subunit": register.subunit,
        "occurrence": occurrence if occurrence > 1 else 0,
    }
    parts += [f"{name}_{number}" for name, number in numbers.items() if number]
    return "-".join(parts)
