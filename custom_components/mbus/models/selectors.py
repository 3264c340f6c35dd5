"""Which records a line of a profile is about, such as `energy, power subunit 1`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
import re
from typing import NamedTuple, Self

from ..protocol import Coding, Function, Quantity, Register
from ..protocol.vife import describe_value

type Code = tuple[tuple[int, ...], ...]
"""A maker's VIFEs without their extension bits, split at each FF."""
type Numbers = tuple[int, ...]

_NUMBERED = ("storage", "tariff", "subunit", "no")
_CODINGS = {"real": Coding.REAL, "bcd": Coding.BCD, "integer": Coding.INTEGER}
_TOKEN = re.compile(r'"[^"]*"|[^\s"]+|"')
_BYTES = re.compile(r"\?\?|[0-9a-f]{2}([-,][0-9a-f]{2})*", re.IGNORECASE)
_RAW_QUALIFIER = re.compile(r"(vife?|text)_[0-9a-f]+")
_KEY = re.compile(r"[a-z_]+(-[a-z0-9_]+)+")
_PAIRS = re.compile(r"([0-9a-f]{2})+")
_LONGEST_WORD = 40
_ESCAPE = 0x7F
_MOST_NUMBERS = 256


class Sent(NamedTuple):
    """What a selector looks at in a record."""

    register: Register
    occurrence: int = 1
    coding: Coding | None = None
    in_error: bool = False


@dataclass(frozen=True, slots=True)
class Selector:
    """Conditions on a record. What it leaves out may be anything."""

    quantities: frozenset[Quantity] = frozenset()
    numbers: Mapping[str, Numbers] = field(default_factory=dict)
    """By `storage`, `tariff`, `subunit` and `no`, the count among equal headers."""
    function: Function | None = None
    qualifiers: frozenset[str] = frozenset()
    code: tuple[Numbers | None, ...] = ()
    """The values that each byte may have. None stands for any."""
    coding: Coding | None = None
    plain: bool = False

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read a selector, or raise ValueError with the word that is wrong."""
        words = re.sub(r"(?<=\d),\s+(?=\d)", ",", _from_key(text))
        tokens = _TOKEN.findall(words)[::-1]
        quantities, qualifiers, numbers = set[Quantity](), set[str](), {}
        code: list[Numbers | None] = []
        function, coding, plain = None, None, False
        if not tokens:
            raise ValueError("no record is named")
        while tokens:
            word = tokens.pop().rstrip(",")
            if word in _NUMBERED:
                numbers[word] = parse_numbers(tokens.pop() if tokens else "")
            elif word in ("maker", "code"):
                code = _take_code(tokens, required=word == "code")
                quantities |= (
                    {Quantity.MANUFACTURER_SPECIFIC} if word == "maker" else set()
                )
            elif word == "text":
                unit = _quoted_unit(tokens.pop() if tokens else "")
                qualifiers.add(text_qualifier(unit))
            elif word in Quantity:
                quantities.add(Quantity(word))
            elif word in Function:
                function = Function(word)
            elif word in _CODINGS:
                coding = _CODINGS[word]
            elif word == "plain":
                plain = True
            elif word in standard_qualifiers() or _RAW_QUALIFIER.fullmatch(word):
                qualifiers.add(word)
            else:
                known = (*Quantity, *Function, *_NUMBERED, *standard_qualifiers())
                hint = suggestion(word, (*known, *_CODINGS, "maker", "code", "plain"))
                raise ValueError(
                    f"'{word}' is no quantity or other word for a record{hint}"
                )
        return cls(
            frozenset(quantities),
            numbers,
            function,
            frozenset(qualifiers),
            tuple(code),
            coding,
            plain,
        )

    def matches(self, sent: Sent) -> bool:
        """Return whether a record meets every condition."""
        register = sent.register
        if self.quantities and register.quantity not in self.quantities:
            return False
        function = Function.ERROR if sent.in_error else register.function
        return (
            all(number_of(sent, name) in each for name, each in self.numbers.items())
            and self.function in (None, function, register.function)
            and self.coding in (None, sent.coding)
            and self.qualifiers.issubset(register.qualifiers)
            and not (self.plain and not self._is_all_of(register))
            and (not self.code or self.code_part(register) is not None)
        )

    def matches_current(self, sent: Sent) -> bool:
        """Return whether it matches, taking the numbers that it leaves out as 0."""
        return self.matches(sent) and not any(
            number_of(sent, name) for name in _NUMBERED[:3] if name not in self.numbers
        )

    def code_part(self, register: Register) -> int | None:
        """Return which part of a record's code begins with the selector's bytes."""
        parts = list(enumerate(code_of(register)))
        if register.quantity is Quantity.MANUFACTURER_SPECIFIC:
            is_maker = Quantity.MANUFACTURER_SPECIFIC in self.quantities
            parts = parts[:1] if is_maker else parts[1:]
        for index, part in parts:
            if len(part) >= len(self.code) and all(
                wanted is None or byte in wanted
                for wanted, byte in zip(self.code, part, strict=False)
            ):
                return index
        return None

    def _is_all_of(self, register: Register) -> bool:
        others = set(register.qualifiers) - self.qualifiers
        return register.function in (self.function, Function.INSTANTANEOUS) and all(
            self.code and other.startswith("code_") for other in others
        )


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return the end of an error's text, where a word is close to a known one."""
    close = get_close_matches(word[:_LONGEST_WORD].lower(), known, 1, 0.75)
    return f": did you mean '{close[0]}'?" if close else ""


def _from_key(text: str) -> str:
    """Spell out a reading's key, such as `energy-tariff_1`, which owners will paste."""
    if not _KEY.fullmatch(text):
        return text
    quantity, *parts = text.split("-")
    words = [quantity]
    for part in parts:
        name, _, digits = part.partition("_")
        if name == "code" and _PAIRS.fullmatch(digits):
            data = bytes.fromhex(digits)
            if _ESCAPE in data[:-1]:
                raise ValueError(
                    f"'{text}' has a code in several parts, split at 7f:"
                    " give each a line that starts with 'maker' or 'code'"
                )
            is_makers = quantity == Quantity.MANUFACTURER_SPECIFIC
            words += ["maker" if is_makers else "code", data.hex(" ")]
        elif name in (*_NUMBERED, "occurrence"):
            words += ["no" if name == "occurrence" else name, digits]
        else:
            words.append(part)
    return " ".join(words)


def number_of(sent: Sent, name: str) -> int:
    """Return a record's storage, tariff, subunit or count among equal headers."""
    return sent.occurrence if name == "no" else int(getattr(sent.register, name))


def code_of(register: Register) -> Code:
    """Return a register's maker's code."""
    digits = next((q[5:] for q in register.qualifiers if q.startswith("code_")), None)
    if digits is None:
        return ()
    parts = bytes.fromhex(digits).split(bytes([_ESCAPE]))
    # An FF with nothing behind it is a code in itself.
    return tuple(map(tuple, parts)) if any(parts) else ((_ESCAPE,),)


def parse_numbers(text: str, base: int = 10) -> Numbers:
    """Read `3`, `1-4` or `1,3,5-7`."""
    digits = "[0-9a-fA-F]{2}" if base == 16 else "[0-9]{1,13}"
    spans = []
    for item in text.rstrip(",").split(","):
        if not (found := re.fullmatch(f"({digits})(?:-({digits}))?", item.strip())):
            kind = "two hex digits" if base == 16 else "a number"
            raise ValueError(f"'{text}' should be {kind}, a range or a list of them")
        first, last = int(found[1], base), int(found[2] or found[1], base)
        if last < first:
            raise ValueError(f"the range '{item}' runs backwards")
        spans.append(range(first, last + 1))
    if sum(map(len, spans)) > _MOST_NUMBERS:
        raise ValueError(f"'{text}' covers more than {_MOST_NUMBERS} numbers")
    return tuple(number for span in spans for number in span)


@cache
def standard_qualifiers() -> frozenset[str]:
    """Return what the standard's VIFEs can say of a value."""
    chains = [bytes([0x86, code]) for code in range(_ESCAPE)] + [
        b"\xa6\x18",
        b"\xee\x22",
    ]
    chains += [bytes([0x86, 0xFC, code]) for code in range(0x20)]
    return frozenset(
        qualifier for chain in chains for qualifier in describe_value(chain).qualifiers
    )


def _take_code(tokens: list[str], *, required: bool) -> list[Numbers | None]:
    code: list[Numbers | None] = []
    while tokens and _BYTES.fullmatch(tokens[-1]):
        token = tokens.pop()
        values = () if token == "??" else parse_numbers(token, 16)  # noqa: S105
        code.append(tuple(value & _ESCAPE for value in values) or None)
    if required and not code:
        raise ValueError("'code' should be followed by bytes of two hex digits")
    return code


def _quoted_unit(token: str) -> str:
    if len(token) < 3 or not token.startswith('"'):
        raise ValueError("'text' should be followed by the unit in double quotes")
    return token[1:-1]


def text_qualifier(unit: str) -> str:
    """Return the qualifier for a unit that is sent as text."""
    return f"text_{unit.encode('latin-1', 'replace').hex()}"
