"""The ways in which programs print bytes. Each turns a line into plain hex digits.

None has to be sure: a frame's lengths, checksum and stop byte show which was right.
"""

import base64
from collections.abc import Callable
import re

from custom_components.mbus.protocol import MalformedError, parse_hex

from .dumps import dump_row, word_row

# A syslog writes the escape character as #033.
_DECORATION = re.compile(r"(?:\x1b|#033)\[[0-9;]*m|[\ufeff\u200b]")
_TIME_STAMP = re.compile(
    r"^(?:[\d./-]{8,10}[T ])?\d\d?:\d\d:\d\d(?:[.,]\d+)?(?:Z|[+-]\d\d:?\d\d)?\s+(?=\S)"
)
_GROUP = re.compile(
    r"(?:\\x|(?<![0-9a-z])(?:0x|\$|&h|(?<!#)16#)?)([0-9a-f]++)h?(?![0-9a-z])",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"(?<![\w.-])(-?\d{1,3})(?![\w.])", re.ASCII)
# A colon with a space after it ends a log's prefix.
_BETWEEN_BYTES = re.compile(r"[\s_|'\",;]*|[:.-]")
_LINE_END = re.compile(r"(?:\(\d+(?: bytes)?\)|\W)*+")
_COUNT = re.compile(r"\(\d+(?: bytes)?\)\W*$")

_BYTE_RUN = re.compile(
    r"(?<![\w.])(?:(?:0x)?[0-9a-f]{2}(?:,\s*|\s{1,2}|$))+", re.IGNORECASE
)
_COMMENT = re.compile(r"(?:#|//).*")
_MARKED_BYTE = re.compile(r"0x([0-9a-f]{1,2})", re.IGNORECASE)

_LITERAL = re.compile(r"""(?<![\w\\])b?(['"])((?:\\.|(?!\1)[^\\])*+)\1""")
_ESCAPE = re.compile(r"\\(?:x([0-9a-fA-F]{2})|([0-7]{1,3})|(.))")
_CONTROLS = dict(zip("abtnvfre", "\a\b\t\n\v\f\r\x1b", strict=True))
# A forum curls the quotes of what is not marked as code.
_STRAIGHT_QUOTES = str.maketrans("‘’“”", "''\"\"")
_BASE64 = re.compile(r"(?<![\w+/])a[A-P][A-Za-z0-9+/]{10,}|^[A-Za-z0-9+/]+(?==*$)")


def without_decoration(line: str) -> str:
    """Return a line without colours, invisible characters and a leading time."""
    return _TIME_STAMP.sub("", _DECORATION.sub("", line).strip())


def _runs(line: str, pattern: re.Pattern[str]) -> list[list[re.Match[str]]]:
    """Return the numbers of a line, grouped where only separators are between them."""
    runs: list[list[re.Match[str]]] = []
    for match in pattern.finditer(line):
        if runs and _BETWEEN_BYTES.fullmatch(line, runs[-1][-1].end(), match.start()):
            runs[-1].append(match)
        else:
            runs.append([match])
    return runs


def _hex_of(run: list[re.Match[str]]) -> str:
    """Join groups of digits. Some programs leave out a byte's leading zero."""
    return "".join(match[1].zfill(2) for match in run)


def whole_line(line: str) -> str:
    """Read a line that holds nothing but hex."""
    try:
        return parse_hex(line).hex()
    except MalformedError:
        return ""


def end_of_line(line: str) -> str:
    """Read the hex that a log puts after its own words."""
    line = _COUNT.sub("", line)
    runs = _runs(line, _GROUP)
    if runs and _LINE_END.fullmatch(line, runs[-1][-1].end()):
        return _hex_of(runs[-1])
    return ""


def longest_run(line: str) -> str:
    """Read hex that has words on both sides."""
    return max(map(_hex_of, reversed(_runs(line, _GROUP))), key=len, default="")


def every_digit(line: str) -> str:
    """Read hex whatever stands between it, even if the line ends within a byte."""
    return "".join(_GROUP.findall(line))


def first_run(line: str) -> str:
    """Read single bytes that are followed by a comment or by their characters."""
    run = _BYTE_RUN.search(_COMMENT.sub("", line))
    return every_digit(run[0]) if run else ""


def marked_bytes(line: str) -> str:
    """Read only the bytes after 0x, whatever a programming language adds to them."""
    return "".join(digits.zfill(2) for digits in _MARKED_BYTE.findall(line))


def decimal_list(line: str) -> str:
    """Read decimal numbers, which Java prints with a sign."""
    run = max(reversed(_runs(line, _NUMBER)), key=len, default=[])
    numbers = [int(match[1]) for match in run]
    return bytes(each % 256 for each in numbers if -128 <= each <= 255).hex()


def _unescaped(escape: re.Match[str]) -> str:
    hexadecimal, octal, letter = escape.groups()
    if letter:
        return _CONTROLS.get(letter, letter)
    return chr(int(octal, 8) if octal else int(hexadecimal, 16))


def _strings(line: str) -> list[str]:
    literals = _LITERAL.finditer(line.translate(_STRAIGHT_QUOTES))
    return [_ESCAPE.sub(_unescaped, each[2]) for each in literals]


def string_literal(line: str) -> str:
    """Read the strings of Python and C, which escape only what cannot be printed."""
    return "".join(_strings(line)).encode("latin-1", "ignore").hex()


def quoted_literal(line: str) -> str:
    """Read such a string within another, as in a log that is JSON."""
    return "".join(map(string_literal, _strings(line)))


def base64_word(line: str) -> str:
    """Read Base64 that starts as a long frame does, or is a whole line."""
    words = (word for word in _BASE64.findall(line) if len(word) % 4 != 1)
    return "".join(base64.b64decode(f"{word}==").hex() for word in words)


NOTATIONS: tuple[Callable[[str], str], ...] = (
    end_of_line,
    whole_line,
    dump_row,
    longest_run,
    decimal_list,
    string_literal,
    every_digit,
    base64_word,
    first_run,
    marked_bytes,
    word_row,
    quoted_literal,
)
"""Where several read a text equally well, the first counts."""
