"""Values that only their place in the output list tells apart.

Counter 3 comes with the header of counter 1 or 2, and for some values the manual gives
no header at all. Their registers get a qualifier, so that no order of the list can
pass one value off as another.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ....protocol import Function, Quantity, Record, Register, Telegram
from .output_list import Numbers
from .outputs import SLUGS

_SAME_HEADER_AS_COUNTER_3 = {
    Register(Quantity.ENERGY): ("energy",),
    Register(Quantity.VOLUME): ("volume",),
    Register(Quantity.MASS): ("volume", "mass_1"),
}


class Mark(NamedTuple):
    """The qualifier and storage number that a value gets."""

    qualifier: str
    storage: int = 0


def counter_marks(slug: str, number: int) -> dict[str, Mark]:
    """Return the marks of a counter and of its two due dates."""
    slugs = (slug, f"{slug}_due_date_1", f"{slug}_due_date_2")
    return {
        name: Mark(f"counter_{number}", storage) for storage, name in enumerate(slugs)
    }


def own_marks(*slugs: str) -> dict[str, Mark]:
    """Return marks for values that go by their slugs."""
    return {slug: Mark(slug) for slug in slugs}


def marked(record: Record, mark: Mark | None) -> Record:
    """Return the record under its mark, unless its own header says enough."""
    register = record.register
    if mark is None or register.tariff or register.quantity is Quantity.DIGITAL_INPUT:
        return record
    # On counter 3 the error function is no fault: it counts what is used during faults.
    function = (
        Function.INSTANTANEOUS if mark.qualifier == "counter_3" else register.function
    )
    qualifiers = (*register.qualifiers, mark.qualifier)
    return record.recast(
        Register(register.quantity, mark.storage, 0, 0, function, qualifiers),
        record.unit,
    )


def mark_by_place(
    telegrams: Sequence[Telegram], numbers: Numbers, marks: Mapping[str, Mark]
) -> list[Telegram]:
    """Mark the records of a read-out by their places in the list."""
    count = sum(len(telegram.records) for telegram in telegrams)
    is_cut_short = count < len(numbers) and telegrams[-1].more
    if count != len(numbers) and not is_cut_short:
        slugs = _counter_3_by_order(telegrams, numbers)
    else:
        slugs = [SLUGS.get(number, "") for number in numbers]
    by_place = map(marks.get, slugs)
    return [
        replace(
            telegram,
            records=tuple(
                marked(record, next(by_place)) for record in telegram.records
            ),
        )
        for telegram in telegrams
    ]


def _counter_3_by_order(telegrams: Sequence[Telegram], numbers: Numbers) -> list[str]:
    """Return a slug for each record, where places do not hold but their order does."""
    registers = [each.register for telegram in telegrams for each in telegram.records]
    slugs = [""] * len(registers)
    for register, sharing in _SAME_HEADER_AS_COUNTER_3.items():
        listed = [
            SLUGS[number]
            for number in numbers
            if SLUGS.get(number) in ("counter_3", *sharing)
        ]
        places = [place for place, each in enumerate(registers) if each == register]
        if "counter_3" in listed and len(places) == len(listed) > 1:
            slugs[places[listed.index("counter_3")]] = "counter_3"
    return slugs
