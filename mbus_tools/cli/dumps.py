"""The rows of a hex dump: an offset, the bytes, and perhaps their characters."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
import re

from custom_components.mbus.protocol.frame import MAX_FRAME_LENGTH

RULER = bytes(range(16)).hex()
"""The numbers of the columns, which some programs print above the rows."""

# One or two digits could be a byte, unless they open the line and are marked off.
_OFFSET = re.compile(
    r"(?:^|\s)\[?(?:0x)?[0-9a-f]{3,16}h?(?:[:\]]\s*|\s+(?:\|\s*)?)"
    r"|^[0-9a-f]{1,2}(?::\s+|\t)",
    re.IGNORECASE,
)
_ROW = re.compile(r"(?:(?:[0-9a-f]{2}){1,4}(?:$| - |-|  ?))+", re.IGNORECASE)
_FIRST_NUMBER = re.compile(r"\W*([0-9a-f]{4,16})\b", re.IGNORECASE)
_REPEATS = re.compile(r"[\s>]*\*\s*")


def dump_row(line: str) -> str:
    """Read the bytes of a row."""
    for offset in _OFFSET.finditer(line):
        if row := _ROW.match(line, offset.end()):
            digits = re.sub(r"\W", "", row[0])
            # Characters that look like hex are one for each byte, after a wider gap.
            before, gap, last = row[0].rpartition("  ")
            is_text = gap and last.isalnum() and len(digits) == 3 * len(last)
            return re.sub(r"\W", "", before) if is_text else digits
    return ""


def word_row(line: str) -> str:
    """Read a row of plain `hexdump` or `od -x`, whose words have the second byte first."""
    if not re.fullmatch(r"\W*[0-9a-f]{6,8}(?: +[0-9a-f]{4})+", line):
        return ""
    return re.sub(r"(..)(..)", r"\2\1", dump_row(line))


def with_repeated_rows(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Number the lines, and write out the equal rows for which a dump has a star."""
    neighbours, last, is_folded = ("", ""), "", False
    for number, line in enumerate(lines, 1):
        if _REPEATS.fullmatch(line):
            is_folded = True
        elif is_folded:
            yield from [(number - 1, last)] * _rows_between(last, line, neighbours)
            last, is_folded = line, False
        else:
            neighbours, last = (last, line), line
        yield number, line


def _rows_between(before: str, after: str, neighbours: tuple[str, str]) -> int:
    """Count by the offsets. Those of two neighbouring rows show their base."""
    rows = (*neighbours, before, after)
    offsets = [match[1] for row in rows if (match := _FIRST_NUMBER.match(row))]
    width = len(dump_row(before.strip())) // 2
    for base in (16, 8, 10):
        with suppress(ValueError):
            first, second, start, end = (int(each, base) for each in offsets)
            if second - first == width > 0:
                return min(end - start - 1, MAX_FRAME_LENGTH) // width
    return 0
