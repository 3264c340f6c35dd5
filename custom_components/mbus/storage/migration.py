"""Brings a meter's file from each older version to the next."""

from ..models.polling import DAY
from .file import Data, Migrations


def _from_version_1(data: Data) -> Data:
    """Turn the schedule's timestamps into ages, and part the history from the notes."""
    polls, state = data.get("polls", {}), data["state"]
    notes = dict(data.get("notes", {}))
    full_due_at = state.get("full_due_at")
    stamps = {
        "polled_at": polls.get("polled_at"),
        "asked_at": polls.get("asked_at"),
        "failed_at": polls.get("failures") and polls.get("polled_at"),
        "failing_since": polls.get("failing_since"),
        "full_at": full_due_at and full_due_at - DAY.total_seconds(),
        "full_tried_at": state.get("full_at"),
    }
    wall = max(filter(None, stamps.values()), default=0)
    ages = {name: wall - at if at else None for name, at in stamps.items()}
    return data | {
        "clock": {"wall": wall},
        "schedule": polls | ages,
        "profile": polls.get("profile"),
        "setup": polls.get("setup", 0),
        "history": notes.pop("history", {}),
        "notes": notes,
    }


MIGRATIONS: Migrations = {1: _from_version_1}
