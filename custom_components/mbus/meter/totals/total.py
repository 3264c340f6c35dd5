"""One counter: which of its values are believed, and what is added to them."""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import Self

from .limits import Limits, are_alike, hours, rate
from .records import DAY, HOUR, ZERO, Cause, Gap, Handover, Misstep, Sample, Step, Track
from .stored import Stored

POLLS_TO_AGREE = 3
# So long without a value is an outage: a total notes it, and the history spreads its use.
SHORTEST_GAP = 4 * HOUR

_WEEK = 7 * DAY
_MOST_TRACKS = 8
_MOST_GAPS = 8
# A device may pass on another meter's reading as seldom as once a month.
_LONGEST_PAUSE = 32 * DAY
# A value other than zero that stands for this long is taken to be no glitch.
_LONGEST_GLITCH = 6 * HOUR
# The recorder takes a period counter's fall below this share for a new cycle.
CYCLE_SHARE = Decimal("0.9")


@dataclass(slots=True)
class Total:
    """A register's accepted value, and how it came to be."""

    accepted: Sample
    changed_at: float
    first: Sample | None = None
    """The first value and when it was shown. Version 1 did not keep it."""
    has_counted: bool = False
    peak_rate: Decimal = ZERO
    two_way: bool = False
    is_periodic: bool = False
    held: list[Sample] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    tracks: list[Track] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    missteps: list[Misstep] = field(default_factory=list)
    stored: Stored = field(default_factory=Stored)
    sent: Decimal | None = None
    """The register as it was last read, believed or not."""

    @classmethod
    def starting_at(cls, sample: Sample, stored: Stored) -> Self:
        """Trust a first value."""
        return cls(
            sample,
            sample.at,
            first=sample,
            peak_rate=stored.peak_rate,
            two_way=sample.value < 0,
            stored=stored,
        )

    @property
    def offset(self) -> Decimal:
        """What is added to the register."""
        return self.steps[-1].offset if self.steps else ZERO

    @property
    def has_own_way(self) -> bool:
        """Whether the total has parted from the display."""
        # Version 1 followed the display at a reset.
        return not self.is_periodic and any(
            step.offset or step.cause is Cause.REPLACEMENT for step in self.steps
        )

    @property
    def value(self) -> Decimal:
        """What the sensor shows."""
        if self.is_periodic or not self.offset:
            return self.accepted.value
        return self.accepted.value + self.offset

    def past(self) -> list[Sample]:
        """Return what the sensor would have shown at the dates of the stored values."""
        return self.stored.totals([] if self.is_periodic else self.steps)

    def update(self, sample: Sample, limits: Limits, *, scheduled: bool) -> bool:
        """Take a value, and return whether it is believed. Only polls confirm."""
        since, shown, gaps = self.accepted.at, self.value, self.gaps
        if track := self._track_of(sample, limits, confirmed=False):
            self._return_to(track, [sample], limits)
        elif self._is_usual(rate(self.accepted, sample), limits):
            self._follow([sample], limits)
        elif not scheduled:
            return False
        else:
            self.held = [*self.held, sample][-POLLS_TO_AGREE:]
            if len(self.held) < POLLS_TO_AGREE or not self._confirm(limits):
                return False
        self.held = []
        if self.gaps is gaps and sample.at - since >= SHORTEST_GAP:
            self._note(Gap(since, sample.at, shown, self.value))
        return True

    def preset(self, new: Sample) -> None:
        """Go on from a register that is known to have been set."""
        self.tracks, self.held, self.has_counted = [], [], True
        self._step(Cause.PRESET, self.accepted, new)

    def hand_over(self, handover: Handover, sample: Sample, limits: Limits) -> bool:
        """Go on from another meter once two of its reads agree, and return whether."""
        pace = rate(self.held[-1], sample) if self.held else None
        agrees = pace is not None and self._is_usual(pace, limits)
        if not agrees and len(self.held) < POLLS_TO_AGREE:
            self.held.append(sample)
            return False
        since, shown = self.accepted.at, self.value
        last, first = handover
        if first is None and agrees:
            first = self.held[-1].value
        if last is not None:
            self._take_back_to(last)
        if first is None or (first > sample.value and not self.two_way):
            first = sample.value
        unread = ZERO if last is None else last - self.accepted.value
        self.tracks, self.held, self.has_counted = [], [], True
        self._step(Cause.REPLACEMENT, self.accepted, Sample(sample.at, first), unread)
        # Its use so far may have taken months, and says nothing of its pace.
        peak_rate = self.peak_rate
        self._follow([sample], limits)
        self.peak_rate = peak_rate
        if sample.at - since >= SHORTEST_GAP:
            self._note(Gap(since, sample.at, shown, self.value))
        return True

    def _take_back_to(self, last: Decimal) -> None:
        """Drop the steps of a dying meter, whose display shows that they were false."""
        on_track = [each for each in self.tracks if each.last.value <= last]
        track = max(on_track, key=lambda each: each.last.value, default=None)
        if track and self.accepted.value < track.last.value and not track.first:
            del self.steps[track.steps :]
            self.accepted = Sample(self.accepted.at, track.last.value)

    def rescale(self, sample: Sample, now: float) -> None:
        """Follow a register whose bytes are now understood otherwise."""
        shown = self.value
        self.accepted, self.held, self.tracks = sample, [], []
        self.stored, self.peak_rate, self.first = Stored(), ZERO, None
        self.missteps.append(Misstep(now, shown - self.value, Decimal(1)))

    def _is_usual(self, pace: Decimal, limits: Limits) -> bool:
        return (pace >= 0 or self.two_way) and abs(pace) <= limits.usual(self.peak_rate)

    def _step_from(self, track: Track) -> Step | None:
        """Return the step by which the register left a track, if it was not by use."""
        after = self.steps[track.steps :]
        return after[0] if after and after[0].old == track.last else None

    def _is_outdated(self, track: Track) -> bool:
        """Whether a step has followed that the register has counted on from."""
        return (
            len(self.steps) > track.steps
            and self.accepted.value != self.steps[-1].new.value
            and not (track.first or self._step_from(track))
        )

    def _is_settled(self, track: Track, now: float) -> bool:
        """Whether the register has been counting elsewhere for too long for a glitch."""
        step = self._step_from(track)
        # A wrong digit is likelier than a real step to anywhere but zero.
        is_odd = step and step.new.value > step.old.value / 10
        return bool(track.counted) and now - track.left_at > (_WEEK if is_odd else DAY)

    def _note(self, gap: Gap) -> None:
        self.gaps = [*self.gaps, gap][-_MOST_GAPS:]

    def _leave(self, at: float, *, held: bool, first: Sample | None = None) -> None:
        track = Track(
            self.accepted,
            at,
            held,
            len(self.steps),
            self.peak_rate,
            self.two_way,
            first,
        )
        self.tracks.append(track)
        if len(self.tracks) > _MOST_TRACKS:
            # Of a run of false values, the track before the first is the true one.
            del self.tracks[0 if at - self.tracks[0].left_at > DAY else -2]

    def _follow(
        self, samples: list[Sample], limits: Limits, *, held: bool = False
    ) -> None:
        """Take values for use."""
        for sample in samples:
            old = self.accepted
            use = sample.value - old.value
            usual = limits.by_past(self.peak_rate)
            # Beside a young register, even a small false rise would end like a reset.
            is_large = abs(use) > min(usual, abs(old.value))
            if use and (not is_large or sample.at - old.at >= DAY):
                self.tracks = [
                    track._replace(counted=track.counted + use)
                    if abs(use) <= limits.by_past(track.peak_rate)
                    or self._is_settled(track, sample.at)
                    else track
                    for track in self.tracks
                ]
            # Back near zero after a week of use, a register has been reset.
            if is_large and (abs(old.value) > usual or sample.at - old.at < _WEEK):
                self._leave(sample.at, held=held)
            if use:
                self.changed_at = sample.at
                self.has_counted |= abs(use) > limits.jitter or use > 0
                self.peak_rate = max(self.peak_rate, abs(rate(old, sample)))
            self.accepted = sample

    def _step(
        self, cause: Cause, old: Sample, new: Sample, use: Decimal = ZERO
    ) -> None:
        offset = old.value + self.offset + use - new.value
        self.steps.append(Step(cause, old, new, offset))
        self.accepted, self.changed_at = new, new.at

    def _track_of(
        self, sample: Sample, limits: Limits, *, confirmed: bool
    ) -> Track | None:
        """Return the earlier track that explains a value better than the present one."""
        move = sample.value - self.accepted.value
        misses = {}
        for track in self.tracks:
            is_settled = self._is_settled(track, sample.at)
            if (is_settled and track.first) or not (
                confirmed or (track.was_held and not is_settled)
            ):
                continue
            if self._is_outdated(track):
                continue
            expected = track.last.value + track.counted
            distance = expected - self.accepted.value
            # A register that has gone on counting has hidden no sudden use.
            pace = limits.possible if confirmed and not track.counted else limits.usual
            since = self.changed_at if track.counted else track.left_at
            unseen = hours(track.last.at, track.left_at) + hours(since, sample.at)
            reach = pace(track.peak_rate) * unseen
            slack = min(limits.by_past(track.peak_rate), abs(track.counted))
            slack = reach if track.two_way else slack + limits.jitter
            miss = sample.value - expected
            is_towards = distance and (
                move / distance >= Decimal("0.5") or (confirmed and move / distance > 0)
            )
            if (
                is_towards
                and -slack <= miss <= reach
                and (miss >= 0 or -miss < abs(move))
            ):
                misses[track] = abs(miss)
        return min(misses, key=misses.__getitem__, default=None)

    def _return_to(self, track: Track, samples: list[Sample], limits: Limits) -> None:
        """Take back all that was concluded since the register left this track."""
        shown, now, was_settled = (
            self.value,
            samples[-1].at,
            self._is_settled(track, samples[0].at),
        )
        undone = self.steps[track.steps :]
        later = self.tracks[self.tracks.index(track) + 1 :]
        self.tracks = self.tracks[: self.tracks.index(track)]
        if not (undone or any(each.first for each in (track, *later))):
            # With one offset for both, to be wrong about this costs nothing.
            self._leave(now, held=False)
        del self.steps[track.steps :]
        self.peak_rate, self.two_way = track.peak_rate, track.two_way
        # The tracks before this one have moved on by `counted` already.
        self.accepted = Sample(track.last.at, track.last.value + track.counted)
        self._follow(samples, limits)

        move = self.value - shown
        given_up = next((each for each in (track, *later) if each.first), None)
        if given_up and given_up.first:
            self.first = given_up.first
            self._start_over_at(given_up.first.value, now, shown)
            self._void_cost(now, move - (self.value - given_up.last.value), move)
        elif track.unbooked:
            self.missteps.append(
                Misstep(now, track.unbooked, _share(-track.unbooked, move))
            )
        elif self.is_periodic:
            if undone and undone[0].new.value < CYCLE_SHARE * undone[0].old.value:
                step = undone[0].old.value - undone[0].new.value
                self.missteps.append(Misstep(now, -step, _share(step, move)))
        elif not was_settled and (move < 0 or not undone):
            self._note(
                Gap(track.last.at, now, track.last.value + self.offset, self.value)
            )
            self._note(Gap(track.left_at - HOUR, now, None, self.value))

    def _confirm(self, limits: Limits) -> bool:
        """Decide what the held values are, unless they disagree among themselves."""
        old, held = self.accepted, self.held
        if held[0].at < old.at:
            # The host's clock was wrong for a while.
            held[0] = Sample(held[-1].at, held[0].value)
        pace, *paces = (rate(*pair) for pair in pairwise([old, *held]))
        usual, possible = limits.usual(self.peak_rate), limits.possible(self.peak_rate)
        is_steady = are_alike(*paces) and abs(paces[0]) <= limits.utmost
        is_kept_up = is_steady and are_alike(pace, *paces) and abs(pace) > limits.jitter
        lowest = -possible if self.two_way else -usual
        if not (
            is_kept_up
            or (is_steady and paces[0] > 0)
            or all(lowest <= each <= possible for each in paces)
        ):
            return False

        if track := self._track_of(held[0], limits, confirmed=True):
            self._return_to(track, held, limits)
        elif wrap := limits.roll_over(old, held[0], max(usual, *paces) * 2):
            self._leave(held[0].at, held=True)
            self._step(Cause.ROLL_OVER, old, held[0], held[0].value + wrap - old.value)
            self._follow(held[1:], limits, held=True)
        elif is_kept_up:
            self._follow(held, limits, held=True)
            self.two_way |= pace < 0
        elif track := self._repeated_jump():
            self._return_to(track, [old, *held], limits)
        elif self._was_wrong_at_first(limits):
            self._start_over(limits)
        elif self._can_be_use(limits):
            self._follow(held, limits, held=True)
        else:
            self._break(limits, max(self.peak_rate, *paces))
        return True

    def _reach(self, limits: Limits) -> Decimal:
        """Return the rise that a home could have had since the register last moved."""
        old, new = self.accepted, self.held[0]
        since = old.at
        # Some devices pass on another meter's reading once a day, and rest in between.
        if new.value == self.held[-1].value:
            since = max(
                min(since, self.changed_at), min(since, new.at - _LONGEST_PAUSE)
            )
        return limits.likely(self.peak_rate) * hours(since, new.at)

    def _was_wrong_at_first(self, limits: Limits) -> bool:
        if self.first is None or self.steps or self.is_periodic:
            return False
        old, new = self.accepted, self.held[0]
        old_fits = self.stored.can_lead_to(old, limits)
        new_fits = self.stored.can_lead_to(new, limits)
        if old_fits != new_fits:
            return new_fits
        # Zero is the commonest false value, and a reset is taken back more easily.
        if self.has_counted or not self.held[-1].value:
            return False
        move = new.value - old.value
        if move < 0 and not self.two_way:
            return -move > limits.jitter
        has_stood = old.value and old.at - self.first.at >= _LONGEST_GLITCH
        is_backed = has_stood or (old_fits and self.stored.newest(old.at))
        return abs(move) > self._reach(limits) and not (
            is_backed and self._can_be_use(limits)
        )

    def _can_be_use(self, limits: Limits) -> bool:
        old, new = self.accepted, self.held[0]
        move, usual = new.value - old.value, limits.by_past(self.peak_rate)
        if 0 <= new.value < min(usual, old.value / 2) and -move > limits.jitter:
            return False
        if move < 0 and not self.two_way:
            return -move <= 2 * usual
        possible = limits.possible(self.peak_rate) * hours(old.at, new.at)
        return abs(move) <= max(possible, self._reach(limits))

    def _repeated_jump(self) -> Track | None:
        """Return the track before a jump that was use after all, as another follows."""
        if not self.tracks or (track := self.tracks[-1]).counted:
            return None
        old, new = self.accepted, self.held[0]
        was_refused = track.first or len(self.steps) > track.steps
        jumps = (old.value - track.last.value, new.value - old.value)
        has_rested = new.at - track.left_at >= _LONGEST_GLITCH
        is_alike = jumps[0] > 0 and are_alike(*jumps)
        return track if was_refused and has_rested and is_alike else None

    def _start_over(self, limits: Limits) -> None:
        shown, (new, *rest) = self.value, self.held
        self._leave(new.at, held=True, first=self.first)
        self.accepted, self.changed_at = new, new.at
        self.has_counted, self.two_way = False, new.value < 0
        self._follow(rest, limits, held=True)
        self._start_over_at(new.value, self.accepted.at, shown)
        self._void_cost(self.accepted.at, new.value - shown, self.value - shown)

    def _start_over_at(self, value: Decimal, now: float, false: Decimal) -> None:
        assert self.first is not None
        starts = [each.first.at for each in self.tracks if each.first]
        since = min([self.first.at, *starts, *(each.since for each in self.gaps)])
        # The history has led up to the false value in the hour before it.
        self.gaps = [Gap(since - 2 * HOUR, now, each, value) for each in (false, None)]
        self.first = Sample(now, value)

    def _void_cost(self, now: float, void: Decimal, move: Decimal) -> None:
        if share := _share(void, move):
            self.missteps.append(Misstep(now, ZERO, share))

    def _break(self, limits: Limits, pace: Decimal) -> None:
        old, (new, *rest) = self.accepted, self.held
        is_reset = new.value < old.value
        # A counter that was set to zero has counted its first units since.
        reach = limits.usual(self.peak_rate) + 2 * pace * hours(old.at, new.at)
        use = (
            new.value
            if is_reset and 0 <= new.value <= min(reach, old.value / 2)
            else ZERO
        )
        self._leave(new.at, held=True)
        self._step(Cause.RESET if is_reset else Cause.JUMP, old, new, use)
        self._follow(rest, limits, held=True)


def _share(part: Decimal, whole: Decimal) -> Decimal:
    return part / whole if whole else ZERO
