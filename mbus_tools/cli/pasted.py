"""Find the frames in pasted text: logs, dumps, source code, forum posts.

Each line is read in every notation, and the reading with the most bytes in valid
frames counts. Lines are held back only while a frame is open, so a live log is answered
at once. Words are passed over; what set out to be a frame and is none gives an error.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import accumulate, pairwise
import re
from typing import NamedTuple

from custom_components.mbus.protocol import (
    Ack,
    Frame,
    MalformedError,
    parse_frame,
    parse_hex,
)
from custom_components.mbus.protocol.frame import MAX_FRAME_LENGTH
from custom_components.mbus.protocol.hextext import MAX_TEXT_LENGTH

from .dumps import RULER, with_repeated_rows
from .notations import (
    NOTATIONS,
    end_of_line,
    every_digit,
    whole_line,
    without_decoration,
)

# These match hex digits. Only a master sends short frames, so their C field has bit 6.
_LONG_START = re.compile(r"68(..)\1(?:68)")
_SHORT_FRAME = re.compile(r"10[4-7].{5}16")
_OPEN_START = re.compile(r"(?:68(?:.|(..)(?:.|\1.?)?)?|10(?:[4-7].{0,6})?)$")
_ACKS = re.compile(r"(?:e5)+")
_LONE_WORD = re.compile(r"[a-z][\w\ufffd]*")
_SHORTEST_LONG_FRAME = 18


class Finding(NamedTuple):
    """A frame, or why there is none, and the line on which it starts."""

    line: int
    content: Frame | MalformedError


class _Line(NamedTuple):
    number: int
    text: str
    """Empty for what is left of a line after its frames."""
    readings: tuple[str, ...]
    """Its hex digits, in each notation."""


class _Span(NamedTuple):
    start: int
    end: int
    content: Frame | MalformedError


class _Reading:
    """The held lines in one notation, and the frames that they then hold."""

    def __init__(self, lines: list[_Line], notation: int) -> None:
        parts = [line.readings[notation] for line in lines]
        self.digits = "".join(parts)
        self.starts = [0, *accumulate(map(len, parts))]
        self.spans = list(_long_frames(self.digits))
        self.spans += [
            span for gap in self._gaps() for span in _short_frames(self.digits, *gap)
        ]
        self.spans.sort(key=lambda span: span.start)
        valid = [span for span in self.spans if not _is_damaged(span)]
        self.score = sum(span.end - span.start for span in valid), bool(self.spans)
        self.settled = valid[-1].end if valid else 0
        """Where the last valid frame ends."""

    @property
    def is_open(self) -> bool:
        """Whether the digits end within a frame."""
        end = self.spans[-1].end if self.spans else 0
        return end > len(self.digits) or bool(
            _OPEN_START.search(self.digits[end:][-9:])
        )

    def line_at(self, position: int) -> int:
        """Return the index of the line that holds a digit."""
        return bisect_right(self.starts, min(position, len(self.digits) - 1)) - 1

    def acks(self) -> Iterator[_Span]:
        """Yield each E5 that has only frames beside it, as any byte may be E5."""
        for start, end in self._gaps():
            breaks = [start, *(at for at in self.starts if start < at < end), end]
            for left, right in pairwise(breaks):
                if _ACKS.fullmatch(self.digits, left, right):
                    yield from (
                        _Span(at, at + 2, Ack()) for at in range(left, right, 2)
                    )

    def _gaps(self) -> list[tuple[int, int]]:
        starts = [0, *(span.end for span in self.spans)]
        ends = [*(span.start for span in self.spans), len(self.digits)]
        return list(zip(starts, ends, strict=True))


def _parsed(digits: str) -> Frame | MalformedError:
    try:
        return parse_frame(bytes.fromhex(digits[: len(digits) // 2 * 2]))
    except MalformedError as error:
        return error


def _is_damaged(span: _Span) -> bool:
    return isinstance(span.content, MalformedError)


def _long_frames(digits: str) -> Iterator[_Span]:
    end = 0
    while match := _LONG_START.search(digits, end):
        start = match.start()
        end = start + 2 * (int(match[1], 16) + 6)
        content = _parsed(digits[start:end])
        if isinstance(content, MalformedError) and (
            following := _LONG_START.search(digits, match.end(), end + 6)
        ):
            end = following.start()
            content = _parsed(digits[start:end])
        yield _Span(start, end, content)


def _short_frames(digits: str, start: int, end: int) -> Iterator[_Span]:
    for match in _SHORT_FRAME.finditer(digits, start, end):
        if not _is_damaged(span := _Span(*match.span(), _parsed(match[0]))):
            yield span


def _read(lines: list[_Line]) -> list[_Reading]:
    return [_Reading(lines, notation) for notation in range(len(NOTATIONS))]


def _best(readings: list[_Reading]) -> _Reading:
    return max(readings, key=lambda reading: reading.score)


def _findings(lines: list[_Line], reading: _Reading, end: int | None) -> list[Finding]:
    """Return what the lines hold, up to a digit or else all of it."""
    spans = sorted([*reading.spans, *reading.acks()], key=lambda span: span.start)
    findings, covered = [], set[int]()
    for span in spans:
        if end is None or span.end <= end:
            first, content = reading.line_at(span.start), span.content
            covered.update(range(first, reading.line_at(span.end - 1) + 1))
            if _is_damaged(span):
                content = _typing_error(lines[first]) or content
            findings.append(Finding(lines[first].number, content))
    for index, line in enumerate(lines if end is None else lines[:-1]):
        if index not in covered and line.text and (meant := _meant_as_frame(line)):
            findings.append(Finding(line.number, meant))
    return sorted(findings, key=lambda finding: finding.line)


@lru_cache(maxsize=1)  # One line can hold many damaged frames.
def _typing_error(line: _Line) -> MalformedError | None:
    """Return what is not hex in a line that starts as a frame."""
    try:
        parse_hex(line.text if line.text.startswith(("68", "0x68")) else "")
    except MalformedError as error:
        return error
    return None


def _meant_as_frame(line: _Line) -> Frame | MalformedError | None:
    """Judge a line in which no frame was found. Words and odd numbers give None."""
    at_end, whole = end_of_line(line.text).lower(), whole_line(line.text)
    if whole == RULER:
        return None
    if whole.startswith(("68", "10", "e5")) or len(whole) >= _SHORTEST_LONG_FRAME:
        return _parsed(whole)
    if at_end.startswith("68") and len(at_end) >= _SHORTEST_LONG_FRAME:
        return _typing_error(line) or _parsed(at_end)
    if _LONE_WORD.fullmatch(line.text):
        return parse_strictly(line.text)
    return (
        _typing_error(line)
        if len(every_digit(line.text)) >= _SHORTEST_LONG_FRAME
        else None
    )


def parse_strictly(text: str) -> Frame | MalformedError:
    """Return the one frame that a text holds in hex, or why it does not."""
    try:
        return parse_frame(parse_hex(text))
    except MalformedError as error:
        return error


def _starts_afresh(line: _Line) -> bool:
    """Whether a line begins with a frame of its own, so that an open one stays cut."""
    return any(
        _LONG_START.match(digits) or any(_short_frames(digits, 0, 10))
        for digits in line.readings
    )


class _Finder:
    """Holds the lines of the frame that is open."""

    def __init__(self) -> None:
        self._held: list[_Line] = []

    def feed(self, number: int, text: str) -> Iterator[Finding]:
        if len(text.rstrip("\n")) > MAX_TEXT_LENGTH:
            yield from self.flush()
            yield Finding(number, parse_strictly(text))
            return
        if not (text := without_decoration(text)):
            return
        line = _Line(number, text, tuple(read(text).lower() for read in NOTATIONS))
        if len(self._held) > MAX_FRAME_LENGTH or (self._held and _starts_afresh(line)):
            yield from self.flush()
        self._held.append(line)
        readings = _read(self._held)
        if (best := _best(readings)).settled and best.is_open:
            yield from _findings(self._held, best, best.settled)
            # What is left of the line opens the next frame.
            rest = (best.digits[best.settled :],) * len(NOTATIONS)
            self._held = [_Line(number, "", rest)]
        elif best.settled or not any(reading.is_open for reading in readings):
            held, self._held = self._held, []
            yield from _findings(held, best, None)

    def flush(self) -> list[Finding]:
        held, self._held = self._held, []
        return _findings(held, _best(_read(held)), None)


def find_frames(lines: Iterable[str]) -> Iterator[Finding]:
    """Yield each frame as soon as it is whole. A text without any gives one error."""
    finder, first, found = _Finder(), None, False
    for number, text in with_repeated_rows(lines):
        if first is None and without_decoration(text):
            first = Finding(number, parse_strictly(text))
        for finding in finder.feed(number, text):
            found = True
            yield finding
    rest = finder.flush()
    yield from rest
    if first and not (found or rest):
        yield Finding(
            first.line, MalformedError(f"no frame was found: {first.content}")
        )
