"""Lines with wire timing on which replies come evenly, or in three uneven ways."""

from collections.abc import Callable, Sequence
from random import Random

from .line import Line
from .meter import Meter


def even(meters: Sequence[Meter], _random: Random) -> Line:
    """Have every meter answer after 30 ms."""
    for meter in meters:
        meter.delay = 0.03
    return Line(meters, timed=True)


def mixed(meters: Sequence[Meter], random: Random) -> Line:
    """Give each meter a delay of its own, from 10 to 180 ms."""
    for meter in meters:
        meter.delay = random.uniform(0.01, 0.18)
    return Line(meters, timed=True)


def wobbling(meters: Sequence[Meter], random: Random) -> Line:
    """Give each reply a delay of its own, from 20 to 145 ms."""
    for meter in meters:
        meter.delay = 0.02
    return Line(meters, timed=True, wobble=lambda: random.uniform(0, 0.125))


def wifi(meters: Sequence[Meter], random: Random) -> Line:
    """Hold up one exchange in twenty of an even line by 0.1 to 0.3 s.

    This is harsher than TCP: a late reply can be overtaken, and merge with another.
    """
    line = even(meters, random)
    line.hold_up = lambda: random.uniform(0.1, 0.3) if random.random() < 0.05 else 0.0
    return line


TIMINGS: dict[str, Callable[[Sequence[Meter], Random], Line]] = {
    "even": even,
    "mixed": mixed,
    "wobbling": wobbling,
    "Wi-Fi": wifi,
}
