"""What is kept of a meter over a restart, and how it stands in its file."""

from copy import deepcopy
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple, Self
import zlib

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
from ..meter.config import MeterConfig
from ..meter.replacement import Replacement
from ..meter.schedule import TIMES, Schedule
from ..meter.state import MeterState
from ..models import Catalog, Profile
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
        Optional("former_units", default=dict): {str: str},
        Optional("faults", default=list): [str],
        Optional("succession", default=dict): dict,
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
_IMPORTED = lenient(
    {
        "live_since": Maybe(NUMBER),
        "first_at": Maybe(NUMBER),
        "hours": [NUMBER],
        "gaps": [ExactSequence([NUMBER, NUMBER])],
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
        Optional("notes", default=dict): dict,
        Optional("history", default=dict): {str: _IMPORTED},
        Optional("replacements", default=list): [dict],
        Optional("lost", default=None): Maybe(ExactSequence([str, NUMBER])),
    }
)


@dataclass(slots=True)
class Imported:
    """What has been done for one counter's statistics. Times are timestamps."""

    live_since: float | None = None
    first_at: float | None = None
    """That of the total's first value, once the statistics are joined to it."""
    hours: list[int] = field(default_factory=list)
    """Those of the stored values that have been offered."""
    gaps: list[list[float]] = field(default_factory=list)
    """The start and end of the last outages, whose stored values may come late."""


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
    notes: dict[str, Any] = field(default_factory=dict)
    """The profile's own, such as what it has to put back in the meter."""
    history: dict[str, Imported] = field(default_factory=dict)
    """What has been imported of each counter's past."""
    replacements: list[Replacement] = field(default_factory=list)
    """Those that the totals have been through."""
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
            notes=data["notes"],
            history={key: Imported(**each) for key, each in data["history"].items()},
            replacements=[Replacement.from_dict(each) for each in data["replacements"]],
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
            "notes": deepcopy(self.notes),
            "history": {key: asdict(each) for key, each in self.history.items()},
            "replacements": [each.as_dict() for each in self.replacements],
            "lost": self.lost and list(self.lost),
        }

    def make_profile(
        self, config: MeterConfig, catalog: Catalog, bus_size: int
    ) -> Profile:
        """Return the profile that the meter has with these settings, with its notes."""
        profile = config.make_profile(catalog, bus_size, self.state.full, self.notes)
        profile.notes = self.notes
        return profile

    def note_setup(self, port: str, profile: Profile, config: MeterConfig) -> None:
        """Have the meter read afresh if its port, profile or settings are new."""
        text = f"{port} {profile.key} {sorted(config.settings.items())}"
        if (setup := zlib.crc32(text.encode())) != self.setup:
            self.setup = setup
            self.schedule.start_over()

    def replace_meter(self, replacement: Replacement, catalog: Catalog) -> None:
        """Forget what is the old meter's own, and keep what its sensors go on from."""
        old = catalog.make(
            replacement.old_target.address,
            replacement.old_profile,
            replacement.old_settings,
            telegrams=self.state.full,
            notes=self.notes,
        )
        old.notes = self.notes
        self.state.replace_meter(old, replacement.handovers)
        self.schedule, self.notes, self.profile, self.setup = Schedule(), {}, None, 0
        self.replacements.append(replacement)
