"""Captured frames, from pasted text or from a diagnostics download."""

import codecs
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import BufferedReader, StringIO, TextIOWrapper
from itertools import chain
import json
import re
from typing import NamedTuple, TextIO

from custom_components.mbus.protocol import Frame, MalformedError
from custom_components.mbus.protocol.hextext import MAX_TEXT_LENGTH

from .errors import CommandError
from .pasted import find_frames, parse_strictly

STANDARD_INPUT = "-"
MAX_DOWNLOAD_LENGTH = 20_000_000

# UTF-32's mark starts with UTF-16's, so it comes first.
_ENCODING_OF_MARK = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BLANK = "\ufeff \t\n"
# A brace may also open an array of bytes from a C program.
_JSON_START = re.compile(r'\{\s*("\w+"\s*:|$)')


class Capture(NamedTuple):
    """One frame, or why it is none."""

    content: Frame | MalformedError
    place: dict[str, int]
    """Its `line`, or its `meter` and `telegram` in a download, counted from 1."""
    profile: str | None = None
    """In a download: the model that the owner chose, and the meter's settings."""
    settings: dict[str, bool | float | str] | None = None

    @property
    def label(self) -> str:
        """The place in words."""
        return ", ".join(f"{key} {number}" for key, number in self.place.items())


def read_captures(name: str) -> Iterator[Capture]:
    """Yield the frames of a file as they come, so that a live log can be piped in."""
    with _open_text(name) as stream:
        lines, start = _lines(stream), []
        for line in lines:
            start.append(line)
            if line.strip(_BLANK):
                break
        if start and _JSON_START.match(start[-1].strip(_BLANK)):
            yield from _parse_json(
                "".join(start).lstrip("\ufeff") + stream.read(MAX_DOWNLOAD_LENGTH)
            )
        else:
            yield from _search(chain(start, lines))


def _search(lines: Iterable[str]) -> Iterator[Capture]:
    return (Capture(content, {"line": line}) for line, content in find_frames(lines))


def _lines(stream: TextIO) -> Iterator[str]:
    """Yield each line; of one that is too long, only enough to show that it is."""
    while line := stream.readline(MAX_TEXT_LENGTH + 1):
        yield line
        while _is_cut(line):
            line = stream.readline(MAX_TEXT_LENGTH + 1)


def _is_cut(line: str) -> bool:
    return len(line) > MAX_TEXT_LENGTH and not line.endswith("\n")


@contextmanager
def _open_text(name: str) -> Iterator[TextIO]:
    piped = name == STANDARD_INPUT
    try:
        with (
            open(0 if piped else name, "rb", closefd=not piped) as file,
            TextIOWrapper(file, _encoding(file), errors="replace") as stream,
        ):
            yield stream
    except OSError as error:
        raise CommandError(f"cannot read {name}: {error.strerror}") from error


def _encoding(file: BufferedReader) -> str:
    start = file.peek(4)
    for mark, encoding in _ENCODING_OF_MARK.items():
        if start.startswith(mark):
            return encoding
    # Hex is ASCII, so in UTF-16 without a mark every other byte is zero.
    if len(start) >= 4 and not any(start[1:4:2]) and all(start[0:4:2]):
        return "utf-16-le"
    if len(start) >= 4 and not any(start[0:4:2]) and all(start[1:4:2]):
        return "utf-16-be"
    return "utf-8"


def _parse_json(text: str) -> list[Capture]:
    if len(text) > MAX_DOWNLOAD_LENGTH:
        raise CommandError(f"the JSON is longer than {MAX_DOWNLOAD_LENGTH} characters")
    try:
        return _parse_download(text)
    except CommandError:
        # Other programs print JSON too, and people paste a part of a download.
        captures = list(_search(_lines(StringIO(text))))
        if all(isinstance(each.content, MalformedError) for each in captures):
            raise
        return captures


def _parse_download(text: str) -> list[Capture]:
    try:
        download = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise CommandError(f"the input starts as JSON, but is not: {error}") from error
    try:
        return [
            Capture(
                parse_strictly(telegram["raw"].strip()),
                {"meter": meter, "telegram": number},
                str(content["profile"])
                if content.get("profile_chosen_by_user")
                else None,
                {
                    key: value
                    for key, value in content.get("settings", {}).items()
                    if isinstance(value, bool | int | float | str)
                },
            )
            for meter, content in enumerate(download["data"]["meters"], 1)
            for number, telegram in enumerate(content["telegrams"], 1)
        ]
    except (AttributeError, KeyError, TypeError) as error:
        raise CommandError(
            "the JSON is not a diagnostics download of the M-Bus integration:"
            " it has no data.meters[].telegrams[].raw"
        ) from error
