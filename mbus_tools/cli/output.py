"""Results as tables for people, or as one JSON object a line."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
import json
import sys
from typing import Any

from custom_components.mbus.protocol import medium_name

type Result = dict[str, Any]

_RECORD_COLUMNS = (
    "quantity",
    "value",
    "unit",
    "function",
    "storage",
    "tariff",
    "subunit",
)
_NO_VALUE = "-"


def printable(text: str) -> str:
    """Escape what a terminal would obey, since a meter can send any text."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def print_lines(*lines: str) -> None:
    """Print to standard output, at once even into a pipe."""
    print(*(printable(line.rstrip()) for line in lines), sep="\n", flush=True)


def print_json(result: Result) -> None:
    """Print an object on one line."""
    print(json.dumps(result), flush=True)


def print_note(text: str) -> None:
    """Print what is not a result to standard error."""
    print(printable(text), file=sys.stderr, flush=True)


def cell(value: object) -> str:
    """Return a value as a table shows it."""
    if isinstance(value, float):
        return f"{Decimal(repr(value)):f}"
    return _NO_VALUE if value is None else printable(str(value))


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    """Return the lines of a table with aligned columns."""
    cells = [list(headings), *([cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths, strict=True)) for row in cells]


def describe_medium(code: int) -> str:
    """Return a medium in words, with its code."""
    return f"{medium_name(code).replace('_', ' ')} ({code})"


def print_telegram(title: str, telegram: Result) -> None:
    """Print a decoded frame for people: a line on its sender, then its records."""
    lines = [f"{title}: {_summary(telegram)}"]
    if records := telegram["records"]:
        rows = ([record[key] for key in _RECORD_COLUMNS] for record in records)
        lines += table([key.title() for key in _RECORD_COLUMNS], rows)
    for record in records:
        if series := record.get("series"):
            lines.append(
                f"Values of {record['quantity']}, storage {record['storage']}:"
            )
            values = ([each["time"], each["value"], record["unit"]] for each in series)
            lines += table(("Time", "Value", "Unit"), values)
    if data := telegram["manufacturer_data"]:
        lines.append(f"Manufacturer data: {data}")
    if telegram["more"]:
        lines.append("More telegrams follow.")
    print_lines(*lines, "")


def _summary(telegram: Result) -> str:
    parts = (
        ("frame", "{} frame".format),
        ("control", "C {:02X}".format),
        ("address", "address {}".format),
        ("ci", "CI {:02X}".format),
        ("data", lambda data: f"data {data or _NO_VALUE}"),
        ("id", "meter {}".format),
        ("manufacturer", "manufacturer {}".format),
        ("version", "version {}".format),
        ("medium", lambda code: f"medium {describe_medium(code)}"),
        ("status", "status 0x{:02X}".format),
    )
    known = [
        show(telegram[key]) for key, show in parts if telegram.get(key) is not None
    ]
    return ", ".join(known) or "a reply without a header"
