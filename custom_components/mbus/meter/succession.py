"""Which sensor of a replaced meter each reading of its successor goes to.

Makers put one meaning into different registers, and different meanings into one. So a
reading takes over the sensor that meant the same, whatever its key. A reading whose key
meant something else gets a new sensor: its values must not enter those statistics.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, NamedTuple, Self

from ..models.reading import Level, Reading, Role, register_key
from ..protocol import convert
from .totals.counters import is_guarded

type Readings = Mapping[str, Reading]

# The standard leaves it to the maker what these stand for.
_MAKERS_OWN = ("tariff_", "subunit_", "occurrence_")
_UNRECORDED = (Role.STORED, Role.INFORMATION)


class Sense(NamedTuple):
    """What is compared of two meters' readings."""

    sent_key: str
    maker: str | None
    kind: str
    """The quantity, the type of value and how the recorder treats it."""
    unit: str | None
    words: str
    means: str | None
    is_balance: bool
    is_leading: bool
    """Whether it is the meter's foremost counter of its quantity."""
    is_main: bool
    is_recorded: bool
    input: int
    former_keys: tuple[str, ...]


def _mean_the_same(old: Sense, new: Sense) -> bool:
    return old.is_balance == new.is_balance and (
        old.words == new.words or (old.means is not None and old.means == new.means)
    )


def _share_a_register(old: Sense, new: Sense) -> bool:
    return old.sent_key == new.sent_key and (
        old.maker == new.maker
        or not new.is_recorded
        or old.input == new.input != 0
        or not any(part in new.sent_key for part in _MAKERS_OWN)
    )


# The surest first: all readings get their turn at a rule before the next one applies.
_RULES: tuple[Callable[[Sense, Sense], bool], ...] = (
    lambda old, new: old.sent_key == new.sent_key and _mean_the_same(old, new),
    _mean_the_same,
    lambda old, new: old.is_leading and new.is_leading,
    _share_a_register,
)


@dataclass(slots=True)
class Succession:
    """The sensors of a meter's predecessors, and which of them it has taken over."""

    sensors: dict[str, Sense] = field(default_factory=dict)
    """By key, the latest predecessor's first."""
    taken: dict[str, str] = field(default_factory=dict)
    """The keys of those sensors, by the keys that the meter has for them."""
    predecessors: int = 0

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Restore what `as_dict` gave, or raise an error."""
        return cls(
            {key: Sense(**each) for key, each in data.get("sensors", {}).items()},
            {key: str(each) for key, each in data.get("taken", {}).items()},
            int(data.get("predecessors", 0)),
        )

    def as_dict(self) -> dict[str, Any]:
        """Return the succession in JSON types."""
        return {
            "sensors": {key: each._asdict() for key, each in self.sensors.items()},
            "taken": dict(self.taken),
            "predecessors": self.predecessors,
        }

    def after(self, readings: Readings, maker: str | None) -> Succession:
        """Return what the next meter finds, given this one's readings as it sends them."""
        self._match(readings, maker)
        own = {
            self.key_of(key): sense._replace(former_keys=self._former_keys(key, sense))
            for key, sense in _senses(readings, maker).items()
        }
        older = {key: each for key, each in self.sensors.items() if key not in own}
        return Succession(own | older, {}, self.predecessors + 1)

    def named(self, readings: Readings, maker: str | None) -> dict[str, Reading]:
        """Return the meter's readings under the keys of their sensors."""
        if not self.sensors:
            return dict(readings)
        self._match(readings, maker)
        return {
            self.key_of(key): replace(
                each,
                key=self.key_of(key),
                past_of=each.past_of and self.key_of(each.past_of),
                sum_of=tuple(map(self.key_of, each.sum_of)),
                former_keys=self._former_keys(key, each),
            )
            for key, each in readings.items()
        }

    def key_of(self, sent_key: str) -> str:
        """Return the key of the sensor that shows one of the meter's registers."""
        if sent_key in self.taken:
            return self.taken[sent_key]
        is_spoken_for = sent_key in self.sensors
        return (
            f"{sent_key}-meter_{self.predecessors + 1}" if is_spoken_for else sent_key
        )

    def _former_keys(self, sent_key: str, own: Reading | Sense) -> tuple[str, ...]:
        if sent_key in self.taken:
            return tuple(self.sensors[self.taken[sent_key]].former_keys)
        return tuple(key for key in own.former_keys if key not in self.sensors)

    def _match(self, readings: Readings, maker: str | None) -> None:
        """Give vacant sensors to the readings that have none. A match is for good."""
        vacant = defaultdict[str, dict[str, Sense]](dict)
        taken = set(self.taken.values())
        for key, sense in self.sensors.items():
            if key not in taken:
                vacant[sense.kind][key] = sense
        senses = _senses(readings, maker)
        for rule in _RULES:
            for sent_key, new in senses.items():
                if sent_key in self.taken:
                    continue
                for key, old in vacant[new.kind].items():
                    if rule(old, new) and _is_convertible(new.unit, old.unit):
                        self.taken[sent_key] = key
                        del vacant[new.kind][key]
                        break


def is_main_counter(reading: Reading) -> bool:
    """Return whether a reading is one of those that a bill may be made of."""
    return is_guarded(reading) and reading.level is Level.MAIN and not reading.unused


def _senses(readings: Readings, maker: str | None) -> dict[str, Sense]:
    leading = _leading(readings)
    return {
        key: Sense(
            sent_key=key,
            maker=maker,
            kind=_kind(each),
            unit=each.unit and str(each.unit),
            words=" ".join([each.name, *(f"{d.key}={d.value}" for d in each.details)]),
            means=register_key(each.means) if each.means else None,
            is_balance=_is_balance(each, readings),
            is_leading=key in leading,
            is_main=is_main_counter(each),
            is_recorded=each.role not in _UNRECORDED,
            input=each.input,
            former_keys=each.former_keys,
        )
        for key, each in readings.items()
    }


def _is_convertible(source: str | None, target: str | None) -> bool:
    return convert(Decimal(1), source, target) is not None


def _kind(reading: Reading) -> str:
    role = Role.COUNTER if reading.role is Role.NET_COUNTER else reading.role
    return f"{reading.quantity} {reading.shape.name} {role.name}".lower()


def _is_balance(reading: Reading, readings: Readings) -> bool:
    return reading.role is Role.NET_COUNTER or all(
        f"{reading.key}-{direction}" in readings
        for direction in ("forward", "backward")
    )


def _leading(readings: Readings) -> Iterable[str]:
    own = [
        each
        for each in readings.values()
        if is_main_counter(each) and not (each.input or each.is_a("backward"))
    ]
    own.sort(
        key=lambda each: (
            _is_balance(each, readings),
            each.is_a("cooling"),
            len(each.details),
        )
    )
    return {each.quantity: each.key for each in reversed(own)}.values()
