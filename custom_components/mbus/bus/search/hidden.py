"""Where to look for meters whose collision left no trace."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from itertools import product

from ...protocol import SecondaryAddress
from ..target import Selection
from .masks import COMMON_MEDIA, DECIMAL, DIGITS, HEX, MEDIUM, covers, series_of

_VALUES = {**dict.fromkeys(DIGITS, DECIMAL), DIGITS[0]: HEX, MEDIUM: COMMON_MEDIA}
_NEAR = (*DIGITS[:2], MEDIUM)
"""The fields in which twins differ most often."""


def behind_twins(
    root: Selection, meters: Mapping[SecondaryAddress, Selection], *, of_all: bool
) -> Iterator[Selection]:
    """Yield the selections that show a twin of `meters`, given where each was read.

    A 0 bit wins, so a frame vanishes in one that has a 0 wherever it has. Unless
    `of_all`, twins are expected only of a lone meter, and within a series.
    """
    sizes = Counter(map(series_of, meters))
    for field, values in _VALUES.items():
        used = set(map(field.of, meters))
        in_series = {(series_of(meter), field.of(meter)) for meter in meters}
        for meter, asked in meters.items():
            own, series, is_near = field.of(meter), series_of(meter), field in _NEAR
            is_likely = sizes[series] > 1 or len(meters) == 1 or (of_all and is_near)
            for value in values if is_likely and field.is_open(asked) else ():
                # One probe of the whole bus settles an unused value for every meter.
                is_worth = value not in used or is_near or (series, value) in in_series
                if is_worth and value != own and covers(own, value):
                    yield field.narrow(asked if value in used else root, value)


def behind_strongest(
    root: Selection, meters: Collection[SecondaryAddress]
) -> Iterator[Selection]:
    """Yield the selections that branch off on the way from `root` to each meter."""
    digits = [digit for digit in DIGITS if digit.is_open(root)]
    ways = dict.fromkeys(meters, root)
    # A larger bus has pairs that share more digits.
    for digit in digits[: 4 if len(meters) > 1 else 1]:
        used = set(map(digit.of, meters))
        for meter, way in ways.items():
            for value in _VALUES[digit]:
                yield digit.narrow(way if value in used else root, value)
            ways[meter] = digit.narrow(way, digit.of(meter))


def in_silence(root: Selection) -> list[Selection]:
    """Return the selections in which a meter may be alone, if crowds cancel out."""
    singles = [digit.narrow(root, value) for digit in DIGITS for value in DECIMAL]
    # In a long series every digit is shared, but not the last two together.
    pairs = [DIGITS[1].narrow(*each) for each in product(singles[:10], DECIMAL)]
    # Those that most often show a meter come first: a series has a number ending in 0.
    return [*singles[:20], *pairs[:10], *singles[20:], *pairs[10:]]
