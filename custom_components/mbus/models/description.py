"""What a profile's file says, beyond the tables that a Python profile has too."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .faults import FaultField
from .headers import Header
from .rows import Rows
from .selectors import Selector
from .stand_ins import StandIn


@dataclass(frozen=True, kw_only=True, slots=True)
class Description:
    """A model, as its file describes it."""

    title: str | None = None
    """What the list of models shows."""
    maker: str | None = None
    medium: str | None = None
    match: tuple[Header, ...] = ()
    model_from: tuple[Selector, ...] = ()
    rows: Rows = field(default_factory=Rows)
    baud_rates: tuple[int, ...] = ()
    status_vife: bool = False
    fault_fields: tuple[FaultField, ...] = ()
    """The first of these that the meter sends is read."""
    status_field: FaultField | None = None
    stand_ins: tuple[StandIn, ...] = ()
    standing: Mapping[str, str] = field(default_factory=dict)
    """How sure each part is."""
    notes: str = ""
