"""What registers mean: the rows of a profile's tables, and the standard's own."""

from dataclasses import dataclass
from functools import lru_cache

from ..protocol import Function, Quantity, Register
from .reading import Detail, Level, Role, Utility


@dataclass(frozen=True, slots=True)
class Meaning:
    """The name and kind of a register."""

    name: str
    role: Role = Role.INFORMATION
    level: Level = Level.DIAGNOSTIC
    details: tuple[Detail, ...] = ()
    utility: Utility | None = None
    """What the register counts, where that is not what the meter does."""


@dataclass(frozen=True, slots=True)
class Storage:
    """What a storage number holds."""

    detail: Detail
    shown: bool = False
    """Whether its date and main counters are enabled from the start."""
    history: bool = True
    """Whether its counters are past values of the current ones."""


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

# With these a counter is still a counter, and a measurement a measurement.
_PARTS = frozenset(
    {"forward", "backward", "net", "absolute", "uncorrected", "base_conditions"}
    | {"l1", "l2", "l3", "neutral", "l1_l2", "l2_l3", "l3_l1"}
    | {f"quadrant_{number}" for number in range(1, 5)}
)
_RAW_CODES = ("code", "vif", "vife")


@lru_cache(maxsize=2048)
def standard_meaning(register: Register) -> Meaning:
    """Return what the standard says of a register, leaving its storage aside."""
    role, level = _KINDS.get(register.quantity, _MINOR)
    details = [_qualifier_detail(qualifier) for qualifier in register.qualifiers]
    others = {detail.key for detail in details} - _PARTS
    if others == {"code"} and role is Role.MEASUREMENT:
        # Electricity meters tell their phases apart by codes of their own.
        level = Level.DIAGNOSTIC
    elif others:
        role, level = _MINOR
    elif "net" in register.qualifiers and role is Role.COUNTER:
        role = Role.NET_COUNTER

    if register.function is not Function.INSTANTANEOUS:
        role, level = _MINOR
        in_error = register.function is Function.ERROR
        details.insert(0, Detail("in_error" if in_error else register.function))
    if register.tariff:
        details.append(Detail("tariff", register.tariff))
    if register.subunit:
        details.append(Detail("subunit", register.subunit))
    return Meaning(register.quantity, role, level, tuple(details))


def _qualifier_detail(qualifier: str) -> Detail:
    kind, _, digits = qualifier.partition("_")
    if kind == "text":
        text = bytes.fromhex(digits).decode("latin-1")
        return Detail("text", "".join(filter(str.isprintable, text)))
    if kind in _RAW_CODES:
        return Detail("code", digits.upper())
    return Detail(qualifier)
