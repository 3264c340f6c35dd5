"""What registers mean: the rows of a profile's tables, and the standard's own."""

from dataclasses import dataclass
from enum import StrEnum, auto
from functools import lru_cache

from ..protocol import Function, Quantity, Register
from .reading import NOT_ACTIVE, Detail, Level, Role, Utility


@dataclass(frozen=True, slots=True)
class Meaning:
    """The name and kind of a register."""

    name: str
    role: Role = Role.INFORMATION
    level: Level = Level.DIAGNOSTIC
    details: tuple[Detail, ...] = ()
    utility: Utility | None = None
    """What the register counts, where that is not what the meter does."""


class Dating(StrEnum):
    """How to find the time of stored values that come without a whole date."""

    DAY_START = auto()  # Their own date, at whose start they were taken.
    YEARLY = auto()  # Their own day and month, the last time that the clock passed it.
    MONTH_START = auto()
    MONTH_END = auto()
    MONTHS_BEFORE_STORAGE_1 = auto()


@dataclass(frozen=True, slots=True)
class Storage:
    """What a storage number holds."""

    detail: Detail
    shown: bool = False
    """Whether its date and main counters are enabled from the start."""
    history: bool = True
    """Whether its counters are past values of the current ones."""
    dating: frozenset[Dating] = frozenset()
    months_back: int = 1
    """Which month a rule by months means; 1 is the latest."""


_COUNTERS = (
    Quantity.APPARENT_ENERGY,
    Quantity.ENERGY,
    Quantity.MASS,
    Quantity.REACTIVE_ENERGY,
    Quantity.VOLUME,
)
_MEASUREMENTS = (
    Quantity.APPARENT_POWER,
    Quantity.CURRENT,
    Quantity.EXTERNAL_TEMPERATURE,
    Quantity.FLOW_TEMPERATURE,
    Quantity.FREQUENCY,
    Quantity.HUMIDITY,
    Quantity.MASS_FLOW,
    Quantity.POWER,
    Quantity.PRESSURE,
    Quantity.REACTIVE_POWER,
    Quantity.RETURN_TEMPERATURE,
    Quantity.TEMPERATURE_DIFFERENCE,
    Quantity.VOLTAGE,
    Quantity.VOLUME_FLOW,
)
_DIAGNOSTICS = (
    Quantity.BATTERY_CHANGE_DATE,
    Quantity.BATTERY_REMAINING,
    Quantity.CREDIT,
    Quantity.DEBIT,
    Quantity.DIMENSIONLESS,
    Quantity.ERROR_FLAGS,
)
_KINDS = {
    **dict.fromkeys(_COUNTERS, (Role.COUNTER, Level.MAIN)),
    **dict.fromkeys(_MEASUREMENTS, (Role.MEASUREMENT, Level.MAIN)),
    **dict.fromkeys(_DIAGNOSTICS, (Role.INFORMATION, Level.DIAGNOSTIC)),
    Quantity.ALLOCATOR_UNITS: (Role.PERIOD_COUNTER, Level.MAIN),
    Quantity.ON_TIME: (Role.NET_COUNTER, Level.DIAGNOSTIC),
    Quantity.OPERATING_TIME: (Role.NET_COUNTER, Level.DIAGNOSTIC),
    Quantity.PHASE_ANGLE_CURRENT: (Role.MEASUREMENT, Level.DISABLED),
    Quantity.PHASE_ANGLE_VOLTAGE: (Role.MEASUREMENT, Level.DISABLED),
    Quantity.SIGNAL_STRENGTH: (Role.MEASUREMENT, Level.DISABLED),
}
_MINOR = (Role.INFORMATION, Level.DISABLED)

PHASES = frozenset({"l1", "l2", "l3"})
# These are true counters and measurements, but not what a meter is there for.
_SIDE_VALUES = frozenset(
    {"neutral", "l1_l2", "l2_l3", "l3_l1", "line_to_line", "line_to_neutral"}
    | {"phase_average", "demand", "partial"}
)
OWN_QUALIFIERS = frozenset(
    {"line_to_line", "line_to_neutral", "phase_average", "demand", "partial"}
    | {"heat", "cooling", "power_factor", "content"}
)
"""What a profile can say of a value, beyond the standard's VIFEs."""
PARTS = frozenset(
    {"forward", "backward", "net", "absolute", "uncorrected", "base_conditions"}
    | {"water"}
    | {f"quadrant_{number}" for number in range(1, 5)}
    | PHASES
    | _SIDE_VALUES
    | OWN_QUALIFIERS
)
"""With these a counter is still a counter, and a measurement a measurement."""
_RAW_CODES = ("code", "vif", "vife")

# What some qualifiers are called on a kind of meter.
_DIRECTIONS: dict[Utility | None, dict[str, str]] = {
    Utility.ELECTRICITY: {"forward": "import", "backward": "export"}
}
# Qualifiers that give a quantity a name of its own.
_NAMES = {
    (Quantity.ENERGY, "import"): "energy_imported",
    (Quantity.ENERGY, "export"): "energy_exported",
    (Quantity.POWER, "import"): "power_imported",
    (Quantity.POWER, "export"): "power_exported",
    (Quantity.ENERGY, "heat"): "heat_energy",
    (Quantity.ENERGY, "cooling"): "cooling_energy",
    (Quantity.POWER, "heat"): "heat_power",
    (Quantity.POWER, "cooling"): "cooling_power",
    (Quantity.VOLUME, "cooling"): "cooling_volume",
    (Quantity.VOLUME, "content"): "tank_content",
    (Quantity.FLOW_TEMPERATURE, "water"): "water_temperature",
    (Quantity.ENERGY, "partial"): "partial_energy",
}
_SHOWN_BY_PHASE = (Quantity.CURRENT, Quantity.POWER, Quantity.VOLTAGE)
RUNNING_TIMES = (Quantity.ON_TIME, Quantity.OPERATING_TIME)


@lru_cache(maxsize=2048)
def standard_meaning(register: Register, utility: Utility | None = None) -> Meaning:
    """Return what the standard says of a register, leaving its storage aside."""
    directions = _DIRECTIONS.get(utility, {})
    name: str = register.quantity
    details = []
    for qualifier in register.qualifiers:
        word = directions.get(qualifier, qualifier)
        if word == "power_factor":
            name = word
        elif name == register.quantity and (register.quantity, word) in _NAMES:
            name = _NAMES[register.quantity, word]
        else:
            details.append(_qualifier_detail(word))

    role, level = _kind(register)
    if register.function is Function.ERROR and register.quantity in RUNNING_TIMES:
        name = "time_in_error"
    elif register.function is not Function.INSTANTANEOUS:
        role, level = _MINOR
        in_error = register.function is Function.ERROR
        details.insert(0, Detail("in_error" if in_error else register.function))
    if register.tariff:
        details.append(Detail("tariff", register.tariff))
    if register.subunit:
        details.append(Detail("subunit", register.subunit))
    return Meaning(name, role, level, tuple(details))


def _kind(register: Register) -> tuple[Role, Level]:
    quantity, qualifiers = register.quantity, set(register.qualifiers)
    role, level = _KINDS.get(quantity, _MINOR)
    if qualifiers & {"power_factor", "content"}:
        role, level = Role.MEASUREMENT, Level.MAIN
    if others := qualifiers - PARTS:
        if not all(other.startswith("code_") for other in others):
            return _MINOR
        # Nobody knows whether such a counter is ever cleared, so it is no lifetime total.
        return {
            Role.MEASUREMENT: (role, Level.DIAGNOSTIC),
            Role.COUNTER: (Role.PERIOD_COUNTER, Level.DISABLED),
        }.get(role, _MINOR)

    if role is Role.COUNTER and "net" in qualifiers:
        role = Role.NET_COUNTER
    elif role is Role.COUNTER and "partial" in qualifiers:
        role = Role.PERIOD_COUNTER
    is_side_value = (
        qualifiers & _SIDE_VALUES
        or (qualifiers & PHASES and quantity not in _SHOWN_BY_PHASE)
        or (register.tariff and quantity in NOT_ACTIVE)
    )
    return role, Level.DIAGNOSTIC if is_side_value and level is Level.MAIN else level


def _qualifier_detail(qualifier: str) -> Detail:
    kind, _, digits = qualifier.partition("_")
    if kind == "text":
        text = bytes.fromhex(digits).decode("latin-1")
        return Detail("text", "".join(filter(str.isprintable, text)))
    if kind in _RAW_CODES:
        return Detail("code", digits.upper())
    return Detail(qualifier)
