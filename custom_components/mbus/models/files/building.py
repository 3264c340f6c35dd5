"""From a checked file to profiles."""

from collections.abc import Container, Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import probatio

from ..description import Description
from ..headers import Header
from ..polling import Polling
from ..profile import Profile
from ..rows import Rows
from .document import Document, read_document
from .schema import NamedField, validate

_LIBRARY = f"{__package__.rpartition('.')[0]}.library"
_RESERVED = ("automatic", Profile.key)


class ProfileFile(NamedTuple):
    """What a file adds to the catalog."""

    path: Path
    profiles: dict[str, type[Profile]]
    """By key. One whose key starts with _ is only there to be extended."""
    models: tuple[Header, ...]


def load_file(
    path: Path,
    known: Mapping[str, type[Profile]],
    *,
    taken: Container[str] = (),
    trusted: bool = False,
) -> ProfileFile:
    """Load a file that may extend `known` profiles, or raise ProfileError.

    Only the library's own files are `trusted` to name Python code.
    """
    document = read_document(path)
    try:
        entries = validate(document.content)
    except probatio.Invalid as error:
        raise document.error(error.path, error.msg) from None
    entries.pop("format", None)
    models = tuple(entries.pop("models", ()))
    profiles: dict[str, type[Profile]] = {}
    for key, entry in entries.items():
        if key in _RESERVED or key in taken:
            raise document.error([key], f"'{key}' is taken: choose another key")
        bases = _bases(document, key, entry, {**known, **profiles}, trusted=trusted)
        profiles[key] = _build(key, entry, bases)
    return ProfileFile(path, profiles, models)


def _bases(
    document: Document,
    key: str,
    entry: dict[str, Any],
    known: Mapping[str, type[Profile]],
    *,
    trusted: bool,
) -> tuple[type[Profile], ...]:
    parent = known.get(name := entry.get("extends", Profile.key))
    if parent is None:
        raise document.error(
            [key, "extends"], f"there is no profile '{name}' to extend"
        )
    if "behaviour" not in entry:
        return (parent,)
    if not trusted:
        raise document.error(
            [key, "behaviour"], "only the library names Python code: use 'extends'"
        )
    module, _, name = entry["behaviour"].rpartition(".")
    behaviour: type[Profile] = getattr(import_module(f"{_LIBRARY}.{module}"), name)
    return (behaviour,) if issubclass(behaviour, parent) else (behaviour, parent)


def _build(
    key: str, entry: dict[str, Any], bases: tuple[type[Profile], ...]
) -> type[Profile]:
    kind: Any = type(
        key, bases, {"key": key, "headers": frozenset(), "__module__": _LIBRARY}
    )
    kind.model = entry.get("model", kind.model)
    kind.storages = dict(kind.storages)
    for storages in entry.get("storages", ()):
        kind.storages.update(storages)
    kind.description = _description(kind, entry)
    if "faults" in entry:
        named: list[NamedField] = entry["faults"]
        tables = [each.field.present for each in named]
        # Bits of several fields would clash, and only those of a single one are looked up.
        faults = (fault for table in tables for fault in table.values())
        kind.faults = tables[0] if len(tables) == 1 else dict(enumerate(faults))
        kind.plain_names = {k: v for each in named for k, v in each.names.items()}
    if "polling" in entry:
        kind.polling = _polling(kind, entry["polling"])
    profile: type[Profile] = kind
    return profile


def _description(kind: type[Profile], entry: dict[str, Any]) -> Description:
    inherited = kind.description
    said: dict[str, Any] = {
        name: entry[name]
        for name in ("maker", "medium", "status_vife")
        if name in entry
    }
    for name in ("model_from", "baud_rates"):
        if name in entry:
            said[name] = tuple(entry[name])
    if "faults" in entry:
        fields = [each.field for each in entry["faults"]]
        said["fault_fields"] = tuple(each for each in fields if each.selector)
        said["status_field"] = next(
            (each for each in fields if not each.selector), None
        )
    rows = [row for line in entry.get("records", ()) for row in line]
    stand_ins = [each for line in entry.get("stand_ins", ()) for each in line]
    name = " ".join(filter(None, (entry.get("maker", inherited.maker), kind.model)))
    return replace(
        inherited,
        title=entry.get("title", name or kind.key),
        match=tuple(entry.get("match", ())),
        rows=Rows((*inherited.rows.rows, *rows)) if rows else inherited.rows,
        stand_ins=(*inherited.stand_ins, *stand_ins),
        standing={**inherited.standing, **entry.get("standing", {})},
        notes=entry.get("notes", ""),
        **said,
    )


def _polling(kind: type[Profile], said: dict[str, Any]) -> property:
    """Return the property that lays a file's limits over the inherited ones."""
    changes = {"allowance" if k == "reads_a_day" else k: v for k, v in said.items()}

    def polling(profile: Profile) -> Polling:
        inherited: Polling = super(kind, profile).polling  # type: ignore[misc]
        result = replace(inherited, **{"reason": "polling_profile", **changes})
        if result.allowance and result.allowance < result.full_cost + 1:
            # The daily full read-out alone would spend it.
            result = replace(result, full_requests=0)
        return replace(result, interval=max(result.interval, result.shortest_interval))

    return property(polling)
