"""Brings a meter's file from each older version to the next."""

from decimal import Decimal
from itertools import groupby
from typing import Any

from ..models.polling import DAY
from .file import Data, Migrations

# What the recorder compiles at a time.
_PERIOD_SECONDS = 300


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
    totals = {key: _total(key, each, data) for key, each in state["totals"].items()}
    history = notes.pop("history", {})
    for key, total in totals.items():
        if total["first"]:
            history[key] = history.get(key, {}) | {"first_at": total["first"][0]}
    return data | {
        "state": state | {"totals": totals},
        "clock": {"wall": wall},
        "schedule": polls | ages,
        "profile": polls.get("profile"),
        "setup": polls.get("setup", 0),
        "history": history,
        "notes": notes,
    }


def _total(key: str, old: Data, data: Data) -> Data:
    """Carry a counter over with no offset: version 1 showed each of its steps."""
    steps = [
        ["reset", [at, before], [at, after], "0"]
        for owner, at, before, after in data.get("setbacks", ())
        if owner == key
    ]
    tracks = _tracks(old, steps)
    missteps = _missteps(key, old, data, steps, is_open=bool(tracks))
    is_untouched = not (old.get("net") or old.get("before_break") or steps or missteps)
    has_counted = not is_untouched or Decimal(old.get("peak_rate", 1)) != 0
    at, value = old["accepted"]
    return old | {
        "first": None if has_counted else [old.get("changed_at", at), value],
        "has_counted": has_counted,
        "two_way": old.get("net"),
        "steps": steps,
        "missteps": missteps,
        "tracks": tracks,
    }


def _missteps(
    key: str, old: Data, data: Data, steps: list[Any], *, is_open: bool
) -> list[Any]:
    """Return the steps whose sum or cost may still be wrong, one for each period.

    Version 1 noted no correction for a fall to zero, which the recorder books rightly
    only if it compiles it with the old state class. Nor did it ever correct a cost.
    """
    found = [
        (at, Decimal(amount))
        for owner, at, amount, _unit in data.get("corrections", ())
        if owner == key
    ]
    since = old["accepted"][0] - DAY.total_seconds()
    found += [(at, Decimal(0)) for _, (at, _), *_ in steps if at > since]
    if is_open and "changed_at" in old:
        found.append((old["changed_at"], Decimal(0)))
    periods = groupby(sorted(found), lambda each: each[0] // _PERIOD_SECONDS)
    return [
        [period * _PERIOD_SECONDS, str(sum(amount for _, amount in each)), "0", True]
        for period, each in periods
    ]


def _tracks(old: Data, steps: list[Any]) -> list[Any]:
    """Return the track that a counter has left, if its last step may still prove false."""
    (at, value), before = old["accepted"], old.get("before_break")
    if not before or (Decimal(value) and at - before[0] > DAY.total_seconds()):
        return []
    earlier = [each for each in steps if each[1][0] <= before[0]]
    shown = str(Decimal(value) - Decimal(before[1]))
    peak_rate = old.get("peak_rate", "0")
    return [[before, at, True, len(earlier), peak_rate, False, None, "0", shown]]


MIGRATIONS: Migrations = {1: _from_version_1}
