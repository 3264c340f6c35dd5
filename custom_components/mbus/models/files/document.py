"""A YAML file as plain mappings, lists and texts, with the line of each.

Every scalar stays a text until the schema reads it, because YAML would make 8 of the
version 010, and False of the display code "no".
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
import re
from typing import Any

import yaml

MAX_BYTES = 64 * 1024
MAX_DEPTH = 8
MAX_ITEMS = 256

type Place = tuple[Hashable, ...]

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
# For the usual slips, where the parser's own words would not help.
_HINTS = (
    (re.compile(r"^ *\t"), "the line is indented with a tab: use spaces"),
    (re.compile(r"^ *```"), "this line of backticks is no part of a profile"),
    (re.compile(r"(^ *|[-:] +)[*@]"), "a header that starts with * or @ needs quotes"),
)


class ProfileError(Exception):
    """A profile's file cannot be used."""

    def __init__(self, file: Path, line: int, cause: str) -> None:
        """Say where and why."""
        cause = "".join(each if each.isprintable() else "?" for each in cause[:300])
        super().__init__(f"{file}, line {line}: {cause}")
        self.file, self.line, self.cause = file, line, cause


@dataclass(slots=True)
class Document:
    """The content of a file."""

    file: Path
    content: Any = None
    lines: dict[Place, int] = field(default_factory=dict)

    def error(self, place: Sequence[Hashable], cause: str) -> ProfileError:
        """Return an error at a place, or else at the nearest that the file has."""
        known = (tuple(place[:end]) for end in range(len(place), 0, -1))
        line = next((self.lines[each] for each in known if each in self.lines), 1)
        return ProfileError(self.file, line, cause)


def read_document(file: Path) -> Document:
    """Read a file, or raise ProfileError."""
    document = Document(file)
    # Text that was copied from a web page is often indented with no-break spaces.
    text = _read_text(file).replace("\N{NO-BREAK SPACE}", " ")
    try:
        events = yaml.parse(text, Loader=_LOADER)
        for event in events:
            if isinstance(event, yaml.NodeEvent):
                if document.content is not None:
                    raise _refuse(document, event, "a file holds only one document")
                document.content = _node(document, event, events, ())
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        lines = text.splitlines()
        line = min(mark.line + 1 if mark else 1, len(lines))
        hints = (hint for sign, hint in _HINTS if sign.search(lines[line - 1]))
        cause = next(hints, f"this is no YAML: {error.problem}")
        raise ProfileError(file, line, cause) from None
    except yaml.YAMLError:
        at = next(
            (n for n, c in enumerate(text) if not (c.isprintable() or c in "\t\r\n")), 0
        )
        line = text.count("\n", 0, at) + 1
        raise ProfileError(file, line, "the line holds a control character") from None
    return document


def _read_text(file: Path) -> str:
    try:
        if not file.is_file():
            raise ProfileError(file, 1, "there is no such file")
        with file.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise ProfileError(file, 1, f"it cannot be read: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise ProfileError(file, 1, f"it is larger than {MAX_BYTES // 1024} KiB")
    # Windows editors write a byte order mark, and some of them UTF-16.
    is_wide = data[:2] in (b"\xff\xfe", b"\xfe\xff")
    try:
        return data.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ProfileError(file, line, "it is not saved as UTF-8") from None


def _node(
    document: Document, event: yaml.Event, events: Iterator[yaml.Event], place: Place
) -> Any:
    if isinstance(event, yaml.AliasEvent):
        raise _refuse(document, event, "aliases are not read: use 'extends', or quotes")
    if getattr(event, "tag", None):
        raise _refuse(document, event, "tags such as !include are not read")
    if isinstance(event, yaml.ScalarEvent):
        return event.value
    if len(place) >= MAX_DEPTH:
        raise _refuse(document, event, f"it is nested more than {MAX_DEPTH} deep")

    is_list = isinstance(event, yaml.SequenceStartEvent)
    items: dict[Hashable, Any] = {}
    while not isinstance(child := next(events), yaml.CollectionEndEvent):
        if len(items) == MAX_ITEMS:
            raise _refuse(document, child, f"a list has at most {MAX_ITEMS} entries")
        key: Hashable = len(items)
        line = _line(child)
        if not is_list:
            if not isinstance(child, yaml.ScalarEvent):
                raise _refuse(document, child, "a key should be a text; try quotes")
            if (key := child.value) in items:
                raise _refuse(document, child, f"'{key}' is given twice")
            child = next(events)
        document.lines[*place, key] = line
        items[key] = _node(document, child, events, (*place, key))
    return list(items.values()) if is_list else items


def _line(event: yaml.Event) -> int:
    return int(event.start_mark.line) + 1 if event.start_mark else 1


def _refuse(document: Document, event: yaml.Event, cause: str) -> ProfileError:
    return ProfileError(document.file, _line(event), cause)
