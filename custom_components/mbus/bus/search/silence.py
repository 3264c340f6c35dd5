"""When silence means that nobody is there: how long to wait, and how often to ask."""

from collections import Counter
from collections.abc import Iterator
from itertools import product

from ..reply import Reply
from ..target import Selection
from ..timing import with_margin
from .masks import DECIMAL, DIGITS
from .probe import Answer, Prober

MAX_TRIES = 4
MIXED_BUS_ALLOWANCE = 0.03


class Silences:
    """The selections that stayed silent, and how far the line can be trusted."""

    def __init__(self, standard_delay: float) -> None:
        """Trust the line until it gives cause not to."""
        self._standard = standard_delay
        self._counts: Counter[Selection] = Counter()
        self._tries = 1
        self.slowest = 0.0
        """The delay of the slowest meter on the bus."""
        self.suspects: set[Selection] = set()
        """Selections that are tried more often, and twice even on a good line."""
        self.hide_crowds = False
        """Whether overlapping acknowledgements cancel each other on this line."""

    def __contains__(self, selection: Selection) -> bool:
        """Return whether a selection was silent when it was last tried."""
        return selection in self._counts

    def __iter__(self) -> Iterator[Selection]:
        """Go through the selections that are silent now."""
        return iter(list(self._counts))

    @property
    def in_doubt(self) -> bool:
        """Whether every silent selection is tried again."""
        return self._tries > 1

    def wait(self, delay: float | None = None) -> float:
        """Return the wait below a selection that took `delay`, or for the whole bus.

        Only the branches with a slow meter in them need its long wait.
        """
        least = self._standard if self.in_doubt else min(self.slowest, self._standard)
        return with_margin(max(self.slowest if delay is None else delay, least))

    def learn(self, acks: list[Reply]) -> None:
        """Take the slowest delay, and its jitter, from selections of all meters."""
        delays = sorted(ack.delay for ack in acks if ack)
        # One late sample is more likely our own machine's doing than the meters'.
        allowance = 3 * (delays[-2] - delays[0]) if delays[1:] else 0.0
        if any(ack.acks > 1 for ack in acks):
            # The meter that answers last hides the jitter of the others.
            allowance = max(allowance, MIXED_BUS_ALLOWANCE)
        self.slowest = max(delays[-1], min(delays[-1] + allowance, self._standard))
        if not all(acks):
            self.note_loss()

    def note(self, selection: Selection, ack: Reply, weight: int = 1) -> None:
        """Count a silence, or find that an earlier one was false."""
        if not ack:
            self._counts[selection] += weight
        elif self._counts.pop(selection, 0):
            self.note_loss()

    def note_lateness(self, answer: Answer) -> None:
        """Doubt silence if replies come late; an E5 without data may be such a one."""
        is_hollow = not answer.data and answer.ack.acks <= 1
        if is_hollow or answer.has_straggler:
            self.doubt()

    def doubt(self) -> None:
        """Have every silent selection tried twice."""
        self._tries = max(self._tries, 2)

    def note_loss(self) -> None:
        """Note that a reply has certainly been lost."""
        self._tries = min(max(self._tries, 2) + 1, MAX_TRIES)

    def due(self) -> list[Selection]:
        """Return the selections that have not been silent often enough."""
        suspect_tries = self._tries + min(self._tries, 2)
        return [
            selection
            for selection, count in self._counts.items()
            if count < (suspect_tries if selection in self.suspects else self._tries)
        ]


async def hears_one_alone(prober: Prober, root: Selection, digits: int) -> bool:
    """Return whether a meter answers where it is likely to be outside any crowd."""
    for value in DECIMAL:
        if await prober.knock(DIGITS[0].narrow(root, value), prober.standard_delay):
            return True
    # In a long run of numbers every digit is shared, but one of them ends in 0.
    places = [(DIGITS[0].narrow(root, 0), DIGITS[1])]
    places += [(root, digit) for digit in DIGITS[1:digits]]
    return not prober.is_noisy and await prober.sweep(
        digit.narrow(selection, value)
        for (selection, digit), value in product(places, DECIMAL)
    )
