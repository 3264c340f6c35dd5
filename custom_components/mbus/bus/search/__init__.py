"""Finds the meters on a bus.

A plan does no I/O: it yields a `Probe` and is sent the `Answer`. The `prober` makes
the probes, `history` judges their answers, and `survey` picks the plans. The main one
is the wildcard search in `planner`, where a selection is silent, or has one meter, or
is a collision, which is split into branches.

1. Select all meters, and wait long. If they acknowledge at one moment, the line is
   even, and each probe waits just that long. Otherwise it waits as the standard says,
   and longer only in the branches of a collision that had a slow meter.
2. Split a collision by one digit, the last first, since a series differs there. In a
   series most digits are unused, and one probe of the whole bus shows that for all.
3. Acknowledgements that overlap look like one, so judge by the data frame. Frames can
   add up to a valid one, so confirm its address by selecting it, unless it continues
   a series (`addresses`).
4. Spare the batteries. Two acknowledgements need no data to be a collision, nor do
   meters that have just collided and all share the next digit too.
5. Split meters with the same number by medium, version and manufacturer. If nothing
   parts them, name the number as a clash.
6. Review each collision. A 0 bit wins on the line, so the frames of the meters found
   must add up to the one that was heard. Believe a silent branch at once, unless
   - they do not, or the collision is the whole bus: probe it again, and A to E too;
   - a stray reply came just after it, which may be its own, held up on the way;
   - the line has lost a reply for good: only then is every silence probed again.
7. Some collisions leave no trace, so look where a meter can be `hidden`. A silent
   selection with a known meter in it is a collision too.

Steps 6 and 7 are repeated until they ask nothing more. If no selection is answered,
`survey` goes on to other baud rates, `primary` addresses and the optical wake-ups.
"""

from .findings import FoundMeter, SearchResult
from .survey import identify, search

__all__ = ["FoundMeter", "SearchResult", "identify", "search"]
