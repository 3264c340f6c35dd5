"""What a total remembers. Times are timestamps, and values are in its sensor's unit."""

from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple

ZERO = Decimal(0)
HOUR = 3600
DAY = 24 * HOUR


class Sample(NamedTuple):
    """A value at a time."""

    at: float
    value: Decimal


class Cause(StrEnum):
    """Why a register moved by something other than use."""

    ROLL_OVER = auto()
    RESET = auto()
    JUMP = auto()
    PRESET = auto()
    REPLACEMENT = auto()


class Step(NamedTuple):
    """A change of the offset, between two reads of the register."""

    cause: Cause
    old: Sample
    new: Sample
    offset: Decimal
    """What is added to the register from `new` on."""


class Track(NamedTuple):
    """Where a register stood before a large move, and what was known of it then."""

    last: Sample
    left_at: float
    was_held: bool
    steps: int
    """How many there had been."""
    peak_rate: Decimal
    two_way: bool
    first: Sample | None
    """Set if the counter started over: the first value that was then given up."""
    counted: Decimal = ZERO
    """The usual use since, by which this track would have moved on too."""
    unbooked: Decimal = ZERO
    """A step that version 1 showed in the sensor, and took out of the statistics."""


class Gap(NamedTuple):
    """A time in which the sensor did not show what the meter had counted."""

    since: float
    until: float
    stale: Decimal | None
    """The old value that it may have gone on showing, or None if it showed false ones."""
    value: Decimal


class Misstep(NamedTuple):
    """A move of a sensor that was not use, and is yet to be taken out of the books."""

    at: float
    amount: Decimal
    """What the statistics' sum has to be corrected by."""
    cost_share: Decimal = ZERO
    """The part of that moment's cost that has to go."""
    is_version_1: bool = False
    """Whether `amount` expects the recorder to take a fall for a new cycle."""


class Handover(NamedTuple):
    """What the user has read off a counter's old and new meter, in the sensor's unit."""

    last: Decimal | None = None
    first: Decimal | None = None
