"""Where to look for meters whose collision left no trace."""

from collections.abc import Iterator, Mapping
from itertools import product
from statistics import median_high

from ...protocol import SecondaryAddress
from ..target import Selection, WakeUp
from ..timing import SAME_DELAY
from .history import History
from .masks import COMMON_MEDIA, DECIMAL, DIGITS, HEX, MEDIUM, covers, matching
from .probes import Answer

_NEAR = {DIGITS[0]: HEX, DIGITS[1]: HEX, MEDIUM: COMMON_MEDIA}
"""The fields in which twins differ most often, and their values."""


def places(
    root: Selection,
    meters: Mapping[SecondaryAddress, Answer],
    history: History,
    has_split: bool,
) -> Iterator[Selection]:
    """Yield the selections that may show a meter behind the known ones."""
    if history.acks_cancel:
        yield from in_silence(root)
    if history.acks_cancel or history.wake_up is not WakeUp.NONE:
        return
    used = {field: set(map(field.of, meters)) for field in (*DIGITS, MEDIUM)}
    # Until a collision has been split, it may be that only the strongest gets through.
    unproven = () if has_split else DIGITS[: 4 if len(meters) > 1 else 1]
    near = [*_NEAR] * history.is_even + [*_NEAR, DIGITS[2]] * history.findings.thorough
    any_value = {*_NEAR, *near, *unproven}
    for meter, answer in [*meters.items()]:
        # A frame vanishes in a twin's that starts with it and has all of its 0 bits.
        series = [each for each in meters if each.raw[2:4] == meter.raw[2:4]]
        lags = [abs(meters[each].ack.delay - answer.ack.delay) for each in series]
        keeps_step = len(meters) == 1 or (lags[1:] and median_high(lags) <= SAME_DELAY)
        for field in (each for each in used if each.is_open(answer.selection)):
            may_have_twin, own = keeps_step or field in near, field.of(meter)
            for value in _NEAR.get(field, DECIMAL):
                if field not in unproven and not (may_have_twin and covers(own, value)):
                    continue
                if value not in used[field]:
                    yield field.narrow(root, value)
                elif field in any_value or value in map(field.of, series):
                    ten = field.narrow(DIGITS[0].widen(answer.selection), value)
                    is_taken = matching(ten, meters)
                    yield field.narrow(answer.selection, value) if is_taken else ten


def in_silence(root: Selection) -> list[Selection]:
    """Return the selections in which a meter may be alone, if crowds cancel out."""
    singles = [digit.narrow(root, value) for digit in DIGITS for value in DECIMAL]
    # In a long series every digit is shared, but not the last two together.
    pairs = [DIGITS[1].narrow(*each) for each in product(singles[:10], DECIMAL)]
    # Those that most often show a meter come first: a series has a number ending in 0.
    return [*singles[:20], *pairs[:10], *singles[20:], *pairs[10:]]
