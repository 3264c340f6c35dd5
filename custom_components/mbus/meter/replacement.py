"""The record that one meter has taken another's place."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Self

from ..bus import Target
from ..models.options import OptionValue
from .totals import Handover


@dataclass(frozen=True, kw_only=True, slots=True)
class Replacement:
    """It stands in the subentry and in the meter's file, and so holds no key.

    A crash can come between the two writes, and either has all that the other needs.
    """

    at: float
    old_target: Target
    old_profile: str | None
    old_settings: Mapping[str, OptionValue]
    target: Target
    ledger: str
    """The identity that the successor would have on its own, which its reads count under."""
    handovers: Mapping[str, Handover] = field(default_factory=dict)
    """By the keys of the old meter's counters."""

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Restore what `as_dict` gave, or raise an error."""
        return cls(
            at=float(data["at"]),
            old_target=Target.from_dict(data["old_target"]),
            old_profile=data["old_profile"],
            old_settings=dict(data["old_settings"]),
            target=Target.from_dict(data["target"]),
            ledger=str(data["ledger"]),
            handovers={
                key: Handover(*(each and Decimal(each) for each in pair))
                for key, pair in data["handovers"].items()
            },
        )

    def as_dict(self) -> dict[str, Any]:
        """Return the record in JSON types."""
        return {
            "at": self.at,
            "old_target": self.old_target.as_dict(),
            "old_profile": self.old_profile,
            "old_settings": dict(self.old_settings),
            "target": self.target.as_dict(),
            "ledger": self.ledger,
            "handovers": {
                key: [None if each is None else str(each) for each in pair]
                for key, pair in self.handovers.items()
            },
        }
