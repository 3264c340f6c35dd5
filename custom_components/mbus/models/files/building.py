"""From a checked file to profiles."""

from collections.abc import Container, Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path
import sys
from typing import Any, NamedTuple

import probatio

from ..description import Description
from ..headers import Header
from ..polling import Polling
from ..profile import Profile
from ..rows import Rows
from .document import Document, read_document
from .schema import NamedField, validate

MAX_ANCESTORS = 32
# Each is tried on every record of a read-out, in the event loop.
MAX_ROWS = 512

_LIBRARY = f"{__package__.rpartition('.')[0]}.library"
_RESERVED = ("automatic", Profile.key)


class ProfileFile(NamedTuple):
    """What a file adds to the catalog."""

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

    Only the library's own files are `trusted` to import Python code.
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
        if "model" in entry and not trusted:
            # An owner's name wins over the text that the extended profile reads.
            entry.setdefault("model_from", [])
        kind = profiles[key] = _build(key, entry, bases)
        for count, limit, what in (
            (len(kind.__mro__), MAX_ANCESTORS, "profiles that it extends"),
            (len(kind.description.rows.rows), MAX_ROWS, "rows under 'records'"),
            (len(kind.description.stand_ins), MAX_ROWS, "stand-ins"),
        ):
            if count > limit:
                raise document.error([key], f"it has more than {limit} {what}")
    return ProfileFile(profiles, models)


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
    module, _, name = f"{_LIBRARY}.{entry['behaviour']}".rpartition(".")
    # An owner may copy a file of the library, but no file of theirs loads any code.
    found = import_module(module) if trusted else sys.modules.get(module)
    behaviour = getattr(found, name, None)
    if not (isinstance(behaviour, type) and issubclass(behaviour, Profile)):
        cause = f"the library has no behaviour '{entry['behaviour']}': use 'extends'"
        raise document.error([key, "behaviour"], cause)
    if issubclass(parent, behaviour):
        return (parent,)
    if issubclass(behaviour, parent):
        return (behaviour,)
    inherited = (each for each in parent.__mro__ if each.__module__ != _LIBRARY)
    if not (trusted or all(issubclass(behaviour, each) for each in inherited)):
        cause = "the profile that it extends has a behaviour of its own"
        raise document.error([key, "behaviour"], cause)
    return behaviour, parent


def _build(
    key: str, entry: dict[str, Any], bases: tuple[type[Profile], ...]
) -> type[Profile]:
    kind: Any = type(
        key, bases, {"key": key, "headers": frozenset(), "__module__": _LIBRARY}
    )
    if "model" in entry:
        kind.model = entry["model"]
    kind.storages = {**kind.storages, **entry.get("storages", {})}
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
