"""A read-out as Home Assistant would show it."""

from collections.abc import Iterator, Sequence
from functools import cache
import json
from pathlib import Path
from typing import Any

from custom_components.mbus import models
from custom_components.mbus.models import Level, Profile, Reading
from custom_components.mbus.models.wording import Wording
from custom_components.mbus.protocol import Telegram, json_value

from .output import cell, printable

_TEXTS = Path(models.__file__).parents[1] / "translations" / "en.json"
_SECTIONS = {"main": "Sensors", "diagnostic": "Diagnostic", "disabled": "Disabled"}


@cache
def english() -> Wording:
    """Return the integration's English texts."""
    return Wording(dict(_flat(json.loads(_TEXTS.read_text(encoding="utf-8")))))


def _flat(tree: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in tree.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def page(profile: Profile, telegrams: Sequence[Telegram]) -> dict[str, Any]:
    """Return a meter's device page in JSON types."""
    words = english()

    def named(keys: set[str]) -> list[dict[str, str]]:
        return [{"key": key, "name": words.fault(profile, key)} for key in sorted(keys)]

    return {
        "id": profile.address and profile.address.id,
        "profile": profile.key,
        "manufacturer": profile.manufacturer,
        "model": words.model(profile),
        "firmware": profile.versions(telegrams).firmware,
        "readings": [
            _row(each, words) for each in profile.readings(telegrams).values()
        ],
        "faults": named(profile.active_faults(telegrams, frozenset())),
        "past_events": named(profile.past_events(telegrams) or set()),
        "options": [option.key for option in profile.options],
    }


def _row(reading: Reading, words: Wording) -> dict[str, Any]:
    level = reading.level if reading.is_enabled else Level.DISABLED
    return {
        "key": reading.key,
        "name": words.reading(reading),
        "value": json_value(reading.value),
        "unit": reading.unit and str(reading.unit),
        "role": reading.role.name.lower(),
        "level": level.name.lower(),
        "counts": reading.utility if reading.role.is_counter else None,
        "stored_at": json_value(reading.stored_at),
    }


def page_lines(shown: dict[str, Any]) -> Iterator[str]:
    """Yield a device page as text."""
    title = " ".join(filter(None, (shown["manufacturer"], shown["model"])))
    firmware = f", firmware {shown['firmware']}" if shown["firmware"] else ""
    number = f", number {shown['id']}" if shown["id"] else ""
    yield f"{title}{number}{firmware} (profile {shown['profile']})"
    if "header" in shown:
        yield f"Header: {shown['header']}"
    for key, label in (("faults", "Faults"), ("past_events", "Past events")):
        if shown[key] or key == "faults":
            yield f"{label}: {', '.join(each['name'] for each in shown[key]) or 'none'}"
    if shown["options"]:
        yield f"Options: {', '.join(shown['options'])}"
    if not any(each["level"] == "main" for each in shown["readings"]):
        yield "No record is known as a counter or a measurement."
    rows = [(each, _cells(each)) for each in shown["readings"]]
    widths = [max((len(cells[n]) for _, cells in rows), default=0) for n in range(3)]
    for level, heading in _SECTIONS.items():
        if section := [cells for each, cells in rows if each["level"] == level]:
            yield heading
            for *cells, key in section:
                yield "  ".join(["", *map(str.ljust, cells, widths, strict=True), key])


def _cells(row: dict[str, Any]) -> tuple[str, str, str, str]:
    value = row["value"]
    shown = "unknown" if value is None else cell(value)
    kind = (row["role"].replace("_", " "), row["counts"], row["stored_at"])
    return (
        printable(row["name"]),
        printable(f"{shown} {row['unit'] or ''}".strip()),
        ", ".join(filter(None, kind)),
        row["key"],
    )
