"""A data record and what its header means."""

from dataclasses import dataclass, replace
from datetime import date, datetime, time
from decimal import Decimal
from enum import StrEnum, auto
from typing import Any, NamedTuple

from .coding import Coding, Value
from .quantity import Quantity
from .vif import ValueInformation

_TYPE_F_LENGTH = 4


class Function(StrEnum):
    """The DIF's function field, in the order of its codes."""

    INSTANTANEOUS = auto()
    MAXIMUM = auto()
    MINIMUM = auto()
    ERROR = auto()


@dataclass(frozen=True, slots=True)
class Register:
    """What a record means, apart from its coding, scale and unit."""

    quantity: Quantity
    storage: int = 0
    tariff: int = 0
    subunit: int = 0
    function: Function = Function.INSTANTANEOUS
    qualifiers: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class RecordHeader:
    """A decoded DIB and VIB."""

    raw: bytes
    register: Register
    info: ValueInformation
    coding: Coding


class Record(NamedTuple):
    """One value of a telegram. A tuple, because a frame holds dozens."""

    header: RecordHeader
    value: Value
    data: bytes
    """The undecoded data, least significant byte first."""

    @property
    def register(self) -> Register:
        """What the record means."""
        return self.header.register

    @property
    def unit(self) -> str | None:
        """The value's unit, or the text of a plain-text VIF."""
        return self.header.info.unit

    def recast(
        self, register: Register, unit: str | None, factor: Decimal = Decimal(1)
    ) -> Record:
        """Return the record as another register, for codings that a maker defines."""
        header = self.header
        info = replace(header.info, unit=unit, scale=header.info.scale * factor)
        value = self.value * factor if isinstance(self.value, Decimal) else self.value
        return Record(replace(header, register=register, info=info), value, self.data)

    def as_dict(self) -> dict[str, Any]:
        """Return the record in JSON types."""
        register = self.register
        value = json_value(self.value)
        if isinstance(self.value, datetime) and len(self.data) == _TYPE_F_LENGTH:
            value = self.value.isoformat(timespec="minutes")
        return {
            "storage": register.storage,
            "tariff": register.tariff,
            "subunit": register.subunit,
            "function": str(register.function),
            "quantity": "_".join((register.quantity, *register.qualifiers)),
            "value": value,
            "unit": self.unit and str(self.unit),
        }


def json_value(value: Value) -> int | float | str | None:
    """Return a value as a JSON number, an ISO date or time, a text or None."""
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    if isinstance(value, date | time):
        return value.isoformat()
    return value
