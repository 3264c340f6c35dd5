"""Seeded random buses, each with one kind of trouble."""

from random import Random

from mbus_tools.benchmarks.search import heat_meter, make_numbers
from mbus_tools.simulator import faults
from mbus_tools.simulator.timings import TIMINGS

from .meters import meter, volume


def _numbers(random):
    """Return unrelated numbers, a series, or both."""
    series = make_numbers("consecutive", random.choice([0, 4, 12]), random.random())
    count = random.choice([0, 3, 8] if series else [2, 8])
    return series + make_numbers("unrelated", count, random.random())


def slow(line, random):
    random.choice(line.meters).delay = random.uniform(0.3, 1.5)


def lossy(line, random):
    line.faults.append(faults.sometimes(0.1, faults.lost, random.random()))


def flipping(line, random):
    flip = faults.flipped_bit(random.random())
    line.faults.append(faults.sometimes(0.1, flip, random.random()))


def noisy(line, random):
    noise = faults.noise(random.choice([1, 3, 20]), random.random())
    line.faults.append(faults.sometimes(0.03, noise, random.random()))


def garbling(line, _random):
    line.collide = faults.collide_as_garbage


def namesakes(line, random):
    first = random.choice(line.meters)
    other = random.choice([{"medium": 7}, {"version": 2}, {"manufacturer": "ABC"}])
    records = random.choice([first.records, volume(random.randrange(10**6))])
    delay = random.choice([first.delay, random.uniform(0.01, 0.15)])
    line.meters.append(meter(first.number, records=records, delay=delay, **other))


TROUBLES = {
    each.__name__: each for each in (slow, lossy, flipping, noisy, garbling, namesakes)
}


def random_line(kind, seed):
    """Return a line of a kind such as "Wi-Fi slow": a timing, then any troubles."""
    timing, *troubles = kind.split()
    random = Random(f"{kind} {seed}")
    line = TIMINGS[timing](list(map(heat_meter, _numbers(random))), random)
    for trouble in troubles:
        TROUBLES[trouble](line, random)
    return line
