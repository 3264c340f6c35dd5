"""Random lives of a counter: what it truly used in each hour, and what it sent."""

from dataclasses import dataclass
from random import Random

DIGITS = 8
# Long enough for three polls to agree on whatever came before.
CALM_HOURS = 5


@dataclass
class Hour:
    used: int
    """Since the first hour."""
    register: int
    sent: int | None
    """None while the meter is silent."""


def false_value(random, register):
    """Return a function that damages values as a faulty meter does."""
    kind = random.choice(["digit", "digit", "digit", "zero", "stuck", "garbage"])
    place = 10 ** random.randrange(1, DIGITS)
    shift = (random.choice([d for d in range(10) if d != register // place % 10])) - (
        register // place % 10
    )
    stuck = random.randrange(10**DIGITS)
    return {
        "digit": lambda value: (value + shift * place) % 10**DIGITS,
        "zero": lambda value: 0,
        "stuck": lambda value: stuck,
        "garbage": lambda value: random.randrange(10**DIGITS),
    }[kind]


def life(seed, episodes, *, outages=True):
    """Return the hours of a meter in kWh, which start and end with true values."""
    random = Random(seed)
    load = random.choice([1, 3, 8])
    register = random.choice([random.randrange(2000, 90_000), 10**DIGITS - 30 * load])
    hours, used = [Hour(0, register, register)], 0

    def go(count, amount=lambda: random.randint(0, load), send=lambda value: value):
        nonlocal register, used
        for _ in range(count):
            step = amount()
            used, register = used + step, (register + step) % 10**DIGITS
            hours.append(Hour(used, register, send(register)))

    def is_near_the_end():
        return register > 10**DIGITS - 5000

    go(2, lambda: load)
    if is_near_the_end():
        go(35, lambda: load)
    kinds = ["false"] * 4 + ["reset", "rest", "burst", "sudden"] + ["outage"] * outages
    for _ in range(episodes):
        match random.choice(kinds):
            case "false":
                go(random.randint(1, 5), send=false_value(random, register))
            # A register that has hardly left zero cannot be seen to go back there.
            case "reset" if register > 1500:
                register = 0
            case "rest":
                go(random.randint(3, 10), lambda: 0)
            case "burst":
                go(1, lambda: random.randint(20, 100))
            case "sudden":
                go(random.randint(2, 5), lambda: random.randint(30, 60))
            case "outage":
                go(random.randint(2, 12), send=lambda value: None)
        go(CALM_HOURS)
    return hours
