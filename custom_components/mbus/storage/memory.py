"""What is kept of a meter over a restart, and how it stands in its file."""

from copy import deepcopy
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple, Self

from probatio import (
    ALLOW_EXTRA,
    All,
    ExactSequence,
    Maybe,
    Optional,
    Range,
    Required,
    Schema,
)

from ..meter.clock import Downtime, Moment, now
from ..meter.schedule import TIMES, Schedule
from ..meter.state import MeterState
from .file import Data
from .schemas import CLOCK, COST, NUMBER, lenient

# A missing key is harmless, unless the totals would be lost with it.
_STATE = Schema(
    {
        Optional("full", default=list): [str],
        Optional("short", default=list): [str],
        Optional("read_at", default=None): Maybe(NUMBER),
        Optional("full_at", default=0): NUMBER,
        Optional("units", default=dict): {str: str},
        Optional("faults", default=list): [str],
        Required("totals"): {str: dict},
    },
    extra=ALLOW_EXTRA,
)
_SCHEDULE = lenient(
    {
        **dict.fromkeys(TIMES, Maybe(NUMBER)),
        "failures": All(int, Range(min=0)),
        "retry_soon": bool,
        "requests_per_poll": COST,
    }
)
_SCHEMA = lenient(
    {
        Required("state"): _STATE,
        Optional("clock", default=lambda: {"wall": 0}): CLOCK,
        Optional("schedule", default=dict): _SCHEDULE,
        Optional("profile", default=None): Maybe(str),
        Optional("setup", default=0): int,
        Optional("announced", default=list): [str],
        Optional("corrections", default=list): list,
        Optional("setbacks", default=list): [ExactSequence([str, NUMBER, str, str])],
        Optional("notes", default=dict): dict,
        Optional("history", default=dict): dict,
        Optional("lost", default=None): Maybe(ExactSequence([str, NUMBER])),
    }
)


class Correction(NamedTuple):
    """An amount by which the recorder's sum will be off, from a timestamp on."""

    key: str
    at: float
    amount: Decimal
    unit: str | None


class Setback(NamedTuple):
    """A counter that really went back, at a timestamp."""

    key: str
    at: float
    old: str
    new: str


class LostFile(NamedTuple):
    """The name under which an unusable file was set aside, at a timestamp."""

    name: str
    at: float


@dataclass(slots=True)
class MeterMemory:
    """Everything that is stored for a meter."""

    state: MeterState = field(default_factory=MeterState)
    schedule: Schedule = field(default_factory=Schedule)
    profile: str | None = None
    """The key of the profile that the entities were made for."""
    setup: int = 0
    """A checksum of the settings, whose change calls for a poll at once."""
    announced: set[str] = field(default_factory=set)
    """The faults whose event has been fired, and not yet that of their end."""
    corrections: list[Correction] = field(default_factory=list)
    setbacks: list[Setback] = field(default_factory=list)
    notes: dict[str, Any] = field(default_factory=dict)
    """The profile's own, such as what it has to put back in the meter."""
    history: dict[str, Any] = field(default_factory=dict)
    """What has been imported of each counter's past."""
    lost: LostFile | None = None

    @classmethod
    def from_dict(cls, data: Data) -> Self:
        """Restore what `as_dict` gave, or raise an error."""
        data = _SCHEMA(data)
        downtime = Downtime.since(Moment(**data["clock"]))
        return cls(
            state=MeterState.from_dict(data["state"]),
            schedule=Schedule.from_dict(data["schedule"], now(), downtime),
            profile=data["profile"],
            setup=data["setup"],
            announced=set(data["announced"]),
            corrections=[
                Correction(key, at, Decimal(amount), unit)
                for key, at, amount, unit in data["corrections"]
            ],
            setbacks=[Setback(*setback) for setback in data["setbacks"]],
            notes=data["notes"],
            history=data["history"],
            lost=data["lost"] and LostFile(*data["lost"]),
        )

    def as_dict(self) -> Data:
        """Return the memory in JSON types."""
        return {
            "clock": Moment.present()._asdict(),
            "state": self.state.as_dict(),
            "schedule": self.schedule.as_dict(now()),
            "profile": self.profile,
            "setup": self.setup,
            "announced": sorted(self.announced),
            "corrections": [
                [key, at, str(amount), unit]
                for key, at, amount, unit in self.corrections
            ],
            "setbacks": [list(setback) for setback in self.setbacks],
            "notes": deepcopy(self.notes),
            "history": self.history,
            "lost": self.lost and list(self.lost),
        }
