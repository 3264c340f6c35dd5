"""The rows of a profile's `records`, and what they make of a record.

A row restates a record in the standard's terms: "subunit 1 is reactive" turns energy
in subunit 1 into reactive energy in none. The generic rules then name the result, so
one row covers every tariff and phase. The key stays that of the register as sent.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache, lru_cache
import re

from ..protocol import Function, Quantity, Register, Unit
from .meaning import OWN_QUALIFIERS, PARTS
from .reading import Detail, Level, Role, Utility
from .selectors import Code, Selector, Sent, code_of, standard_qualifiers, suggestion

_KINDS = {
    "active": {Quantity.ENERGY: Quantity.ENERGY, Quantity.POWER: Quantity.POWER},
    "reactive": {
        Quantity.ENERGY: Quantity.REACTIVE_ENERGY,
        Quantity.POWER: Quantity.REACTIVE_POWER,
    },
    "apparent": {
        Quantity.ENERGY: Quantity.APPARENT_ENERGY,
        Quantity.POWER: Quantity.APPARENT_POWER,
    },
}
_SYNONYMS = {"import": "forward", "export": "backward"}
_FLAGS = ("drop", "valid", "unsigned")
_OTHER_WORDS = ("total", "input", "maximum", "minimum", *_FLAGS, *_KINDS, *_SYNONYMS)
_NUMBERED_WORD = re.compile(r"(tariff|input)_([1-9][0-9]?)")
_PHASES = {1: "l1", 2: "l2", 3: "l3"}
_CONDUCTORS = (*_PHASES.values(), "neutral", "l1_l2", "l2_l3", "l3_l1")
_STANDARD_EXTENSION = 0x7C

UNITS = {
    Quantity.APPARENT_ENERGY: Unit.KILOVOLT_AMPERE_HOUR,
    Quantity.APPARENT_POWER: Unit.VOLT_AMPERE,
    Quantity.BATTERY_REMAINING: Unit.DAY,
    Quantity.CURRENT: Unit.AMPERE,
    Quantity.ENERGY: Unit.KILOWATT_HOUR,
    Quantity.EXTERNAL_TEMPERATURE: Unit.CELSIUS,
    Quantity.FLOW_TEMPERATURE: Unit.CELSIUS,
    Quantity.FREQUENCY: Unit.HERTZ,
    Quantity.HUMIDITY: Unit.PERCENT,
    Quantity.PHASE_ANGLE_CURRENT: Unit.DEGREE,
    Quantity.PHASE_ANGLE_VOLTAGE: Unit.DEGREE,
    Quantity.POWER: Unit.WATT,
    Quantity.REACTIVE_ENERGY: Unit.KILOVAR_HOUR,
    Quantity.REACTIVE_POWER: Unit.VAR,
    Quantity.RETURN_TEMPERATURE: Unit.CELSIUS,
    Quantity.TEMPERATURE_DIFFERENCE: Unit.KELVIN,
    Quantity.VOLTAGE: Unit.VOLT,
    Quantity.VOLUME: Unit.CUBIC_METER,
    Quantity.VOLUME_FLOW: Unit.CUBIC_METER_PER_HOUR,
}
"""The unit of a value that a row gives a quantity, unless it names another."""


@dataclass(frozen=True, kw_only=True, slots=True)
class Row:
    """What some records mean."""

    selector: Selector
    explains: frozenset[str] = frozenset()
    """The selector's numbers that the row accounts for, so that names leave them out."""
    words: tuple[str, ...] = ()
    name: str | None = None
    detail: Detail | None = None
    scale: Decimal | None = None
    unit: str | None = None
    values: Mapping[Decimal, Decimal] | None = None
    level: Level | None = None
    role: Role | None = None
    counts: Utility | None = None

    @property
    def restates(self) -> bool:
        """Whether the row says what a record is, and not only how to treat it."""
        return bool(set(self.words) - set(_FLAGS)) or any(
            (self.name, self.detail, self.scale, self.unit, self.values)
        )


@dataclass(slots=True)
class Sense:
    """A record as the rows have restated it."""

    register: Register
    occurrence: int
    restated: bool = False
    active: bool = False
    """Whether a row says that this is neither reactive nor apparent."""
    input: int = 0
    flags: set[str] = field(default_factory=set)
    name: str | None = None
    details: tuple[Detail, ...] = ()
    scale: Decimal = Decimal(1)
    unit: str | None = None
    values: Mapping[Decimal, Decimal] | None = None
    level: Level | None = None
    role: Role | None = None
    counts: Utility | None = None


@dataclass(frozen=True, eq=False, slots=True)
class Rows:
    """A profile's rows. Every one that matches applies, and a later one wins."""

    rows: tuple[Row, ...] = ()


@cache
def _known_words() -> frozenset[str]:
    return standard_qualifiers().union(Quantity, _OTHER_WORDS, OWN_QUALIFIERS)


def check_word(word: str) -> str:
    """Return a word of `is`, or raise ValueError."""
    if word not in _known_words() and not _NUMBERED_WORD.fullmatch(word):
        hint = suggestion(word, _known_words()) or "; a name goes under 'name'"
        raise ValueError(f"'{word}' is nothing that a record can be{hint}")
    return word


@lru_cache(maxsize=4096)
def sense_of(rows: Rows, sent: Sent, *, electricity: bool) -> Sense:
    """Return what a record means. The result is shared, and must not be changed."""
    register, code = sent.register, code_of(sent.register)
    sense = Sense(register, sent.occurrence)
    known = set[tuple[int, int]]()
    for row in rows.rows:
        if row.selector.matches(sent) and _applies(row, sense):
            if row.restates:
                _explain(row, sense)
                known |= _bytes_of(row.selector, register)
            _apply(row, sense, register)
    if not code:
        return sense

    is_makers = register.quantity is Quantity.MANUFACTURER_SPECIFIC
    if electricity:
        known |= _find_phase(sense, code, known, is_makers=is_makers)
    if known and _is_whole(code, known):
        qualifiers = sense.register.qualifiers
        _qualify(sense, (each for each in qualifiers if not each.startswith("code_")))
        sense.restated = True
    elif is_makers and sense.restated:
        # The byte that no row explains may be a scale, so nothing of it can be trusted.
        return Sense(register, sent.occurrence, flags=sense.flags)
    elif known:
        # It may be anything, so it is not made prominent.
        sense.level = sense.role = None
    return sense


def _applies(row: Row, sense: Sense) -> bool:
    """Whether the row fits: a subunit's digital outputs are not reactive."""
    quantity = next(
        (Quantity(word) for word in row.words if word in Quantity),
        sense.register.quantity,
    )
    return all(quantity in _KINDS[word] for word in row.words if word in _KINDS)


def _explain(row: Row, sense: Sense) -> None:
    selector, register = row.selector, sense.register
    sense.restated = True
    sense.occurrence = 1 if "no" in row.explains else sense.occurrence
    sense.register = Register(
        register.quantity,
        0 if "storage" in row.explains else register.storage,
        0 if "tariff" in row.explains else register.tariff,
        0 if "subunit" in row.explains else register.subunit,
        Function.INSTANTANEOUS if selector.function else register.function,
        tuple(each for each in register.qualifiers if each not in selector.qualifiers),
    )


def _apply(row: Row, sense: Sense, sent: Register) -> None:
    for word in row.words:
        _apply_word(word, sense, sent)
    sense.name = row.name or sense.name
    sense.details += (row.detail,) if row.detail else ()
    sense.scale = row.scale or sense.scale
    sense.unit = row.unit or sense.unit
    sense.values = row.values or sense.values
    sense.counts = row.counts or sense.counts
    # A row about a counter does not make a counter of its limit or its maximum.
    selector = row.selector
    foreign = set(sent.qualifiers) - selector.qualifiers - PARTS
    if row.level is Level.DISABLED or (
        sent.function in (Function.INSTANTANEOUS, selector.function)
        and all(each.startswith("code_") for each in foreign)
    ):
        sense.level = row.level or sense.level
        sense.role = row.role or sense.role


def _apply_word(word: str, sense: Sense, sent: Register) -> None:
    register = sense.register
    if word in _FLAGS:
        sense.flags.add(word)
    elif word in _KINDS:
        sense.register = replace(register, quantity=_KINDS[word][register.quantity])
        sense.active = word == "active"
    elif word in Quantity:
        sense.register = replace(register, quantity=Quantity(word))
    elif word in Function:
        sense.register = replace(register, function=Function(word))
    elif word == "input":
        sense.input = sent.subunit or sent.tariff or 1
        sense.register = (
            replace(register, subunit=0)
            if sent.subunit
            else replace(register, tariff=0)
        )
    elif found := _NUMBERED_WORD.fullmatch(word):
        if found[1] == "tariff":
            sense.register = replace(register, tariff=int(found[2]))
        else:
            sense.input = int(found[2])
    elif word in _CONDUCTORS:
        others = (each for each in register.qualifiers if each not in _CONDUCTORS)
        _qualify(sense, (*others, word))
    elif word != "total":
        _qualify(sense, (*register.qualifiers, _SYNONYMS.get(word, word)))


def _qualify(sense: Sense, qualifiers: Iterable[str]) -> None:
    sense.register = replace(
        sense.register, qualifiers=tuple(dict.fromkeys(qualifiers))
    )


def _bytes_of(selector: Selector, register: Register) -> set[tuple[int, int]]:
    """Return the places in a record's code that a selector names."""
    part = selector.code_part(register) if selector.code else None
    if part is None:
        return set()
    return {(part, at) for at, wanted in enumerate(selector.code) if wanted}


def _find_phase(
    sense: Sense, code: Code, known: set[tuple[int, int]], *, is_makers: bool
) -> set[tuple[int, int]]:
    """Read FF 01 to 03 after a unit as phases, which all makers agree on."""
    index, part = len(code) - 1, code[-1]
    if is_makers and part[-2:-1] == (_STANDARD_EXTENSION,) and not index:
        places = [len(part) - 2, len(part) - 1]
    elif part and (index or not is_makers):
        places = [0]
    else:
        return set()
    found = {(index, at) for at in places}
    if part[places[-1]] not in _PHASES or found & known or (is_makers and not known):
        return set()
    if not _is_whole(code, known | found):
        return set()
    _qualify(sense, (*sense.register.qualifiers, _PHASES[part[places[-1]]]))
    return found


def _is_whole(code: Code, known: set[tuple[int, int]]) -> bool:
    """Whether every byte is explained, but for a last 00, which says "no error"."""
    places = [(index, at) for index, part in enumerate(code) for at in range(len(part))]
    if len(code[-1]) > 1 and not code[-1][-1]:
        places.pop()
    return known.issuperset(places)
