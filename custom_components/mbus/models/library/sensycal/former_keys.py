"""The keys that a SensyCal's values had while it was read as an unknown meter."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from ....protocol import Record
from ...identity import identify
from ...reading import Reading, register_key

type Pages = Iterable[Iterable[Record]]

_COUNTERS_OF_A_T = frozenset({"mass", "mass-subunit_1"})


def with_former_keys(
    readings: dict[str, Reading], sent: Pages, resolved: Pages
) -> dict[str, Reading]:
    """Let each value keep the entity that it had before the meter was recognised."""
    before = _keys(sent)
    has_both_counters = readings.keys() >= _COUNTERS_OF_A_T
    return readings | {
        key: replace(readings[key], former_keys=(former,))
        for place, key in _keys(resolved).items()
        if key in readings
        and (former := before.get(place, key)) not in readings
        # Counter 1 or 2 needs the plain key if it is added to the list.
        and ("counter_3" not in key or place[1] > 1 or has_both_counters)
    }


def _keys(pages: Pages) -> dict[tuple[bytes, int], str]:
    """Return the keys by the header as it was sent, and how often that has come."""
    seen, keys = Counter[bytes](), {}
    for item in identify(pages):
        raw = item.record.header.raw
        seen[raw] += 1
        keys[raw, seen[raw]] = register_key(item.register, item.occurrence)
    return keys
