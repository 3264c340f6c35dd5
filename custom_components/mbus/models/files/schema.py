"""The schema of a profile's file, which gives the engine's own types."""

from dataclasses import replace
from decimal import Decimal
import re
from typing import Any, NamedTuple
import unicodedata
import zlib

import probatio

from ...protocol.commands import BAUD_RATES
from ...protocol.medium import MEDIA
from ..faults import Fault, FaultField
from ..headers import Header
from ..meaning import Dating, Storage
from ..reading import Detail, Level, Role, Utility
from ..rows import Row, check_word
from ..selectors import Numbers, Selector, parse_numbers
from ..stand_ins import StandIn
from .fields import (
    Validator,
    choice,
    count,
    duration,
    each_of,
    factor,
    fields,
    is_key,
    key,
    number,
    paragraph,
    parsed,
    switch,
    table,
    text,
    within,
)

VERSION = 1
STANDING_PARTS = ("header", "values", "faults", "polling")

_STATUS = "status"
_LAST_BIT = 63
_MOST_STORAGES = 512
_FAULT = re.compile(r"(?:(past|harmless)(?: +|$))?(.*?)(?: *\(([^()]+)\))?")
_NUMBERED_DETAIL = re.compile(r"([a-z][a-z0-9_]*) ([0-9]{1,4})")
_OR_MORE = " or more"

_selector = parsed(Selector.parse)


class NamedField(NamedTuple):
    """A field of fault bits, with the words for the keys that have no text."""

    field: FaultField
    names: dict[str, str]


def _detail(value: Any) -> Detail:
    found = _NUMBERED_DETAIL.fullmatch(words := text(value))
    return Detail(found[1], int(found[2])) if found else Detail(words)


def _words(line: str) -> tuple[str, ...]:
    return tuple(map(check_word, line.replace(",", " ").split()))


def _one_or_each(validate: Validator) -> Validator:
    return lambda value: (each_of(validate) if isinstance(value, list) else validate)(
        value
    )


_ROW = fields(
    {
        "is": _one_or_each(parsed(_words)),
        "name": _one_or_each(text),
        "detail": _one_or_each(_detail),
        "scale": _one_or_each(factor),
        "unit": _one_or_each(text),
        "values": lambda value: dict(table(lambda a, b: (number(a), number(b)))(value)),
        "level": _one_or_each(choice({each.name.lower(): each for each in Level})),
        "role": _one_or_each(choice({each.name.lower(): each for each in Role})),
        "counts": _one_or_each(choice({str(each): each for each in Utility})),
    },
    short="is",
)


def _rows(line: str, entry: Any) -> list[Row]:
    """Return a line's row, or one for each number of a range that goes with lists."""
    selector, said = _selector(line), _ROW(entry)
    said["words"] = said.pop("is", ())
    lengths = {len(each) for each in said.values() if isinstance(each, list)}
    if not lengths:
        return [_row(selector, said)]
    places: dict[str | int, Numbers | None] = {**selector.numbers}
    places.update(enumerate(selector.code))
    ranges = [(at, each) for at, each in places.items() if each and len(each) > 1]
    if len(ranges) != 1 or lengths != {len(ranges[0][1])}:
        raise probatio.Invalid(
            "a list needs one range before the colon, and an item for each of its numbers"
        )
    ((at, numbers),) = ranges
    return [
        _row(
            _narrowed(selector, at, value),
            {k: v[index] if isinstance(v, list) else v for k, v in said.items()},
        )
        for index, value in enumerate(numbers)
    ]


def _narrowed(selector: Selector, at: str | int, value: int) -> Selector:
    if isinstance(at, str):
        return replace(selector, numbers={**selector.numbers, at: (value,)})
    code = (*selector.code[:at], (value,), *selector.code[at + 1 :])
    return replace(selector, code=code)


def _row(selector: Selector, said: dict[str, Any]) -> Row:
    single = frozenset(
        name for name, each in selector.numbers.items() if len(each) == 1
    )
    return Row(selector=selector, explains=single, **said)


_STORAGE = fields(
    {
        "is": text,
        "first": count(0, 1000),
        "date": each_of(choice({str(each): each for each in Dating})),
        "shown": switch,
        "history": switch,
    },
    short="is",
)


def _storages(value: Any) -> dict[int, Storage]:
    storages: dict[int, Storage] = {}

    def read(line: str, entry: Any) -> None:
        named = _storage_range(line, entry)
        if len(storages) + len(named) > _MOST_STORAGES:
            raise probatio.Invalid(f"a profile names at most {_MOST_STORAGES} storages")
        storages.update(named)

    table(read)(value)
    return storages


def _storage_range(line: str, entry: Any) -> dict[int, Storage]:
    numbers, said = parsed(parse_numbers)(line), _STORAGE(entry)
    if 0 in numbers:
        raise probatio.Invalid("storage 0 holds the current values")
    return {
        each: Storage(
            Detail(said["is"], nth) if "is" in said else Detail("storage", each),
            said.get("shown", False),
            said.get("history", True),
            frozenset(said.get("date", ())),
            nth,
        )
        for nth, each in enumerate(numbers, said.get("first", 1))
    }


def _fault_field(line: str, entry: Any) -> NamedField:
    selector = None if line == _STATUS else _selector(line)
    last = 7 if selector is None else _LAST_BIT
    kinds: dict[str | None, dict[int, Fault]] = {None: {}, "past": {}, "harmless": {}}
    names, seen = {}, set[int]()

    def read(bits: str, value: Any) -> None:
        numbers = parsed(parse_numbers)(bits)
        if max(numbers) > last or seen.intersection(numbers):
            raise probatio.Invalid(
                f"the bits go from 0 to {last}, and each is named once"
            )
        seen.update(numbers)
        found = _FAULT.fullmatch(text(value))
        assert found
        kind, name, code = found.groups()
        for bit in numbers:
            fault_key = (
                (name if is_key(name) else _slug(name)) if name else f"error_bit_{bit}"
            )
            if name and name != fault_key:
                names[fault_key] = name
            kinds[kind][bit] = Fault(fault_key, code)

    table(read)(entry)
    field = FaultField(
        selector, kinds[None], kinds["past"], frozenset(kinds["harmless"])
    )
    return NamedField(field, names)


def _slug(name: str) -> str:
    """Return a fault's key for an owner's words, whatever their alphabet."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    plain = "".join(each for each in letters if not unicodedata.combining(each))
    slug = "_".join(re.findall("[a-z0-9]+", plain))
    if slug and all(each.isascii() for each in plain if each.isalnum()):
        return slug
    return f"{slug or 'fault'}_x{zlib.crc32(name.encode()):x}"


def _stand_ins(line: str, entry: Any) -> list[StandIn]:
    selector = _selector(line)

    def read(value: Any) -> StandIn:
        lowest = number((words := text(value)).removesuffix(_OR_MORE))
        highest = Decimal("Infinity") if words.endswith(_OR_MORE) else lowest
        return StandIn(selector, lowest, highest)

    return list(each_of(read)(entry))


def _named_header(line: str, model: Any) -> Header:
    name = text(model) if model else None
    header: Header = parsed(lambda words: Header.parse(words, name))(line)
    return header


def _headers(value: Any) -> Any:
    if isinstance(value, dict):
        return table(_named_header)(value)
    return each_of(parsed(Header.parse))(value)


_standing = choice({each: each for each in ("confirmed", "secondary", "assumed")})

_PROFILE = fields(
    {
        "title": text,
        "maker": text,
        "model": text,
        "model_from": each_of(_selector),
        "medium": choice({each: each for each in MEDIA.values()}),
        "match": _headers,
        "extends": key,
        "behaviour": text,
        "baud_rates": each_of(choice({str(each): each for each in BAUD_RATES})),
        "status_vife": switch,
        "records": table(_rows),
        "storages": _storages,
        "faults": table(_fault_field),
        "stand_ins": table(_stand_ins),
        "polling": fields(
            {
                "interval": duration,
                "minimum_gap": duration,
                "reads_a_day": count(1, 100_000),
                "reason": paragraph,
            }
        ),
        "standing": fields(dict.fromkeys(STANDING_PARTS, _standing)),
        "notes": paragraph,
    }
)


def _format(value: Any) -> int:
    if value != str(VERSION):
        raise probatio.Invalid(
            f"this version of the integration reads format {VERSION}"
        )
    return VERSION


_FILE_FIELDS: dict[str, Validator] = {
    "format": _format,
    "models": table(_named_header),
}


def _entry(name: str, entry: Any) -> tuple[str, Any]:
    if name in _FILE_FIELDS:
        return name, _FILE_FIELDS[name](entry)
    if name in ("match", "records", "faults", "model", "storages", "polling"):
        raise probatio.Invalid(
            f"'{name}' belongs under a profile's key, such as my_meter"
        )
    return key(name), _PROFILE(entry)


def validate(content: Any) -> dict[str, Any]:
    """Return a file's entries, or raise `probatio.Invalid` with the place."""
    if isinstance(content, dict) and "format" in content:
        # A later format's other lines would only give misleading errors.
        within("format", _format, content["format"])
    return dict(table(_entry)(content or {}))
