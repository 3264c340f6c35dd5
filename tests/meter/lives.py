"""Random lives of a counter: what it truly used in each hour, and what it sent."""

from dataclasses import dataclass
from random import Random

DIGITS = 8
# Long enough for three polls to agree on whatever came before.
CALM_HOURS = 5
KINDS = ["false"] * 4 + ["reset", "rest", "burst", "sudden", "outage"]


@dataclass
class Hour:
    used: int
    """Since the first hour."""
    register: int
    sent: int | None
    """None while the meter is silent."""
    after_days: int = 0
    """Those in which nobody has asked it."""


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


class Life:
    """The hours of a meter in kWh. Each episode ends with true values."""

    def __init__(self, seed):
        random = self.random = Random(seed)
        self.load = random.choice([1, 3, 8])
        young, old = random.randrange(2000, 90_000), 10**DIGITS - 12 * self.load
        self.register, self.used = random.choice([young, young, old]), 0
        self.hours = [Hour(0, self.register, self.register)]
        self.go(2 if self.register == young else 17, lambda: self.load)

    def go(self, count, amount=None, send=lambda value: value):
        for _ in range(count):
            self.use(amount() if amount else self.random.randint(0, self.load))
            self.hours.append(Hour(self.used, self.register, send(self.register)))

    def use(self, amount):
        self.used += amount
        self.register = (self.register + amount) % 10**DIGITS

    def episode(self):
        random, go = self.random, self.go
        match random.choice(KINDS):
            case "false":
                go(random.randint(1, 5), send=false_value(random, self.register))
            # A register that has hardly left zero cannot be seen to go back there.
            case "reset" if self.register > 1500:
                self.register = 0
            case "rest":
                go(random.randint(3, 10), lambda: 0)
            case "burst":
                go(1, lambda: random.randint(20, 100))
            case "sudden":
                go(random.randint(2, 5), lambda: random.randint(30, 60))
            case "outage":
                go(random.randint(2, 12), send=lambda value: None)
        go(CALM_HOURS)

    def be_away(self, days):
        self.use(self.random.randint(0, 24 * days * self.load))
        self.hours.append(Hour(self.used, self.register, self.register, days))
        self.go(3)


def life(seed, episodes):
    """Return the hours of a life with so many episodes."""
    one = Life(seed)
    for _ in range(episodes):
        one.episode()
        if one.random.random() < 0.25:
            one.be_away(one.random.choice([1, 11, 40]))
    return one.hours
