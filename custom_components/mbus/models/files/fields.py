"""Validators for the single values of a profile's file."""

from collections.abc import Callable, Mapping
from datetime import timedelta
from decimal import Decimal
import re
from typing import Any

import probatio

from ..selectors import suggestion

type Validator = Callable[[Any], Any]

_LONGEST_TEXT = 100
_KEY = re.compile(r"_?[a-z][a-z0-9_]{0,63}")
_NUMBER = re.compile(r"[-+]?[0-9]{1,20}(\.[0-9]{1,20})?([eE][-+]?[0-9]{1,2})?")
_DURATION = re.compile(r"([0-9]{1,6}(?:\.[0-9]{1,3})?) ?(ms|s|min|h|d)")
_SECONDS = {"ms": 0.001, "s": 1, "min": 60, "h": 3600, "d": 86400}
_LONGEST_DURATION = timedelta(days=7)


def paragraph(value: Any) -> str:
    """Accept any text."""
    if not isinstance(value, str) or not value.strip():
        raise probatio.Invalid("a text is expected here")
    return " ".join(value.split())


def text(value: Any) -> str:
    """Accept a text that can be a name."""
    if len(name := paragraph(value)) > _LONGEST_TEXT:
        raise probatio.Invalid(f"a name has at most {_LONGEST_TEXT} characters")
    return name


def is_key(value: str) -> bool:
    """Return whether a text is written as keys are."""
    return bool(_KEY.fullmatch(value))


def key(value: Any) -> str:
    """Accept a profile's key."""
    if not is_key(name := text(value)):
        raise probatio.Invalid(f"'{name}' should be in lower case, with digits and _")
    return name


def number(value: Any) -> Decimal:
    """Accept a finite number."""
    if not _NUMBER.fullmatch(digits := text(value)):
        raise probatio.Invalid(f"'{digits}' should be a number, such as 0.01")
    return Decimal(digits)


def factor(value: Any) -> Decimal:
    """Accept a scale."""
    if not Decimal("1e-12") <= abs(result := number(value)) <= Decimal("1e12"):
        raise probatio.Invalid("a scale lies between 1e-12 and 1e12")
    return result


def count(lowest: int, highest: int) -> Validator:
    """Return a validator for a whole number."""

    def validate(value: Any) -> int:
        if not lowest <= (result := number(value)) <= highest or result % 1:
            raise probatio.Invalid(
                f"a whole number from {lowest} to {highest} is expected here"
            )
        return int(result)

    return validate


def duration(value: Any) -> timedelta:
    """Accept a time such as `15 min`."""
    if not (found := _DURATION.fullmatch(words := text(value))):
        raise probatio.Invalid(
            f"'{words}' should be a time, such as 10 s, 15 min or 1 h"
        )
    result = timedelta(seconds=float(found[1]) * _SECONDS[found[2]])
    if not timedelta() < result <= _LONGEST_DURATION:
        raise probatio.Invalid("a time lies between 1 ms and 7 d")
    return result


def choice(options: Mapping[str, Any]) -> Validator:
    """Return a validator that gives the value for one of these words."""

    def validate(value: Any) -> Any:
        if (word := text(value)) not in options:
            raise probatio.Invalid(f"'{word}' should be one of: {', '.join(options)}")
        return options[word]

    return validate


def switch(value: Any) -> bool:
    """Accept true or false."""
    word = {"yes": "true", "no": "false"}.get(word := text(value).lower(), word)
    return bool(choice({"true": True, "false": False})(word))


def parsed(parse: Callable[[str], Any]) -> Validator:
    """Return a validator for a text with a grammar of its own."""

    def validate(value: Any) -> Any:
        try:
            return parse(paragraph(value))
        except ValueError as error:
            raise probatio.Invalid(str(error)) from None

    return validate


def within(place: Any, validate: Validator, value: Any) -> Any:
    """Validate a part of a mapping or list, and add its place to any error."""
    try:
        return validate(value)
    except probatio.Invalid as error:
        raise probatio.Invalid(error.msg, [place, *error.path]) from None


def each_of(validate: Validator) -> Validator:
    """Return a validator for a list, which may be given as its only item."""

    def validate_all(value: Any) -> list[Any]:
        items = value if isinstance(value, list) else [value]
        return [within(index, validate, item) for index, item in enumerate(items)]

    return validate_all


def table(validate: Callable[[str, Any], Any]) -> Validator:
    """Return a validator for a mapping whose keys are the writer's, entry by entry."""

    def validate_all(value: Any) -> list[Any]:
        return [
            within(name, lambda entry, name=name: validate(name, entry), entry)  # type: ignore[misc]
            for name, entry in _mapping(value).items()
        ]

    return validate_all


def fields(validators: Mapping[str, Validator], short: str | None = None) -> Validator:
    """Return a schema for a mapping, which may be given as just its field `short`."""
    schema = probatio.Schema({probatio.Optional(k): v for k, v in validators.items()})

    def validate(value: Any) -> Any:
        if short and not isinstance(value, dict):
            return {short: validators[short](value)}
        for name in _mapping(value):
            if name not in validators:
                hint = suggestion(name, validators) or f": use {', '.join(validators)}"
                raise probatio.Invalid(f"'{name}' is not known here{hint}", [name])
        return schema(value)

    return validate


def _mapping(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise probatio.Invalid("lines of the form 'key: value' are expected here")
    return value
