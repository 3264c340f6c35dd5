"""Where to look for a meter whose frame vanished in that of another.

On the line a 0 bit wins. So a frame is lost without trace if it has a 1 wherever the
other has, as that of a twin with the next number can. And some converters pass on
only the meter that draws the most current, whatever the others send.
"""

from collections.abc import Collection, Iterator

from ...protocol import SecondaryAddress
from ..target import Selection
from .masks import COMMON_MEDIA, DECIMAL, DIGITS, MEDIUM, batch_of, covers

_VALUES = {**dict.fromkeys(DIGITS, DECIMAL), DIGITS[0]: range(15), MEDIUM: COMMON_MEDIA}
_LONE_DEPTH, _DEPTH = 1, 4
"""How many digits to compare: a larger bus has pairs that share more of them."""


def hiding_places(
    root: Selection,
    asked: Selection,
    meter: SecondaryAddress,
    known: Collection[SecondaryAddress],
) -> Iterator[Selection]:
    """Yield the selections that show a meter behind one that answered `asked`."""
    batch = [each for each in known if batch_of(each) == batch_of(meter)]
    for field, values in _VALUES.items():
        if not field.is_open(asked):
            continue
        own = field.of(meter)
        used, near = set(map(field.of, known)), set(map(field.of, batch))
        for value in values:
            if value == own or not covers(own, value):
                continue
            if value not in used:
                # One probe of the whole bus settles this for every meter.
                yield field.narrow(root, value)
            elif value in near or field in (*DIGITS[:2], MEDIUM):
                yield field.narrow(asked, value)


def neighbours(
    root: Selection, meter: SecondaryAddress, known: Collection[SecondaryAddress]
) -> Iterator[Selection]:
    """Yield the selections that branch off on the way from `root` to a meter."""
    fields = [digit for digit in DIGITS if digit.is_open(root)]
    way = root
    for field in fields[: _DEPTH if len(known) > 1 else _LONE_DEPTH]:
        used = set(map(field.of, known))
        for value in _VALUES[field]:
            yield field.narrow(way if value in used else root, value)
        way = field.narrow(way, field.of(meter))
