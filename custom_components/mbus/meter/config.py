"""A meter's settings, as its subentry stores them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from typing import Any, Self
from uuid import uuid4

from ..bus import Target
from ..models import Catalog, Polling, Profile
from ..models.options import OptionValue
from ..protocol import Key, Telegram
from .replacement import Replacement

LONGEST_INTERVAL_MINUTES = 7 * 24 * 60


@dataclass(frozen=True, kw_only=True, slots=True)
class MeterConfig:
    """What the user and the search have settled about one meter."""

    identity: str
    """Names the device, its entities and its store. It outlives a change of number."""
    target: Target
    profile: str | None = None
    """The user's choice. Without one, the header picks."""
    interval: timedelta | None = None
    """The user's choice. Without one, the profile's default applies."""
    settings: Mapping[str, OptionValue] = field(default_factory=dict)
    replacements: tuple[Replacement, ...] = ()
    """How the meter came to stand in the first one's place, oldest first."""

    @property
    def ledger(self) -> str:
        """What its reads are counted under. A successor has its own battery."""
        return self.replacements[-1].ledger if self.replacements else self.identity

    @classmethod
    def for_target(cls, target: Target) -> Self:
        """Return the defaults for a meter that was just found."""
        identity = str(target.address) if target.address else uuid4().hex
        return cls(identity=identity, target=target)

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> Self:
        """Read a subentry's data."""
        key = Key.from_text(data["key"]) if data.get("key") else None
        return cls(
            identity=data["identity"],
            target=replace(Target.from_dict(data["target"]), key=key),
            profile=data["profile"],
            interval=data["interval"] and timedelta(seconds=data["interval"]),
            settings=data["settings"],
            replacements=tuple(
                map(Replacement.from_dict, data.get("replacements", ()))
            ),
        )

    def as_data(self) -> dict[str, Any]:
        """Return a subentry's data, which is the one place that holds the key."""
        key = self.target.key
        replacements = [each.as_dict() for each in self.replacements]
        return {
            "identity": self.identity,
            "target": self.target.as_dict(),
            "profile": self.profile,
            "interval": self.interval and self.interval.total_seconds(),
            "settings": dict(self.settings),
            **({"key": key.secret.hex()} if key else {}),
            **({"replacements": replacements} if replacements else {}),
        }

    def make_profile(
        self,
        catalog: Catalog,
        bus_size: int,
        telegrams: Sequence[Telegram] = (),
        notes: Mapping[str, Any] | None = None,
    ) -> Profile:
        """Return the profile that applies to the meter, given its full read-out."""
        return catalog.make(
            self.target.address,
            self.profile,
            self.settings,
            bus_size=bus_size,
            telegrams=telegrams,
            notes=notes,
        )


def interval_in_force(wanted: timedelta | None, polling: Polling) -> timedelta:
    """Return the user's interval or else the model's, as far as the meter can carry it."""
    return max(wanted or polling.interval, polling.shortest_interval)


def address_key(target: Target) -> str:
    """Return a subentry's unique id: where on its bus the meter is to be found."""
    return str(target.address or target.number or f"primary-{target.primary}")
