"""A CSV file that a spreadsheet opens as it was meant, by a double click."""

from collections.abc import Iterable
import csv
from decimal import Decimal
import io
import re

type Cell = str | Decimal | None

# Also behind a separator, at which a spreadsheet of the other language would split.
_FORMULA = re.compile(r'(^|[;,][ "]*)(?=[=+\-@])')
_NUMBER_OR_DATE = re.compile(
    r"[\W\d]|(true|false|wahr|falsch)$"
    r"|(jan|feb|m[aä]r|mrz|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])\w*\W*\d",
    re.IGNORECASE,
)
_LONGEST_LITERAL = 255


def as_csv(table: Iterable[Iterable[Cell]], decimal_mark: str) -> bytes:
    """Return the file. Where a comma marks the decimals, semicolons part the cells."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if decimal_mark == "," else ",")
    writer.writerows([_cell(each, decimal_mark) for each in row] for row in table)
    # Without the byte order mark, Excel takes the file for its own code page.
    return text.getvalue().encode("utf-8-sig", "replace")


def _cell(value: Cell, decimal_mark: str) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}".replace(".", decimal_mark)
    printable = "".join(each if each.isprintable() else " " for each in value or "")
    text = _FORMULA.sub(r"\1'", printable.strip())
    if text.startswith("'") or not _NUMBER_OR_DATE.match(text):
        return text
    # Quotes alone do not keep a spreadsheet from dropping zeros, or from seeing a date.
    literal = text.replace('"', '""')
    return f'="{literal}"' if len(literal) <= _LONGEST_LITERAL else f"'{text}"
