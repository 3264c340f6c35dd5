"""The form for the old meter's last readings, and the new one's first."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from decimal import Decimal
import time
from typing import Any

from homeassistant.helpers.selector import NumberSelectorConfig, NumberSelectorMode
import probatio

from ..coordinator import MbusCoordinator
from ..messages.texts import Texts, escaped
from ..meter.succession import is_main_counter
from ..meter.totals import Handover, Limits, Total, main_counter
from ..meter.totals.limits import hours
from ..models import Reading
from ..models.values import CONVERTED_DIGITS, in_unit
from ..protocol import convert
from .found import Candidate
from .settings import RealNumberSelector

CONF_LAST = "last_reading"
CONF_FIRST = "first_reading"

# Each field needs a text of its own.
_SUFFIXES = ("", "_2", "_3", "_4")
_LARGEST = 1e12


@dataclass(frozen=True, slots=True)
class _Pair:
    """A counter of the old meter and that of the new one, each in its display's unit."""

    old: Reading
    new: Reading | None
    """None if the search has not seen it: it reads one telegram, and has no key."""
    sensor: Reading
    total: Total
    limits: Limits
    seen_first: Decimal | None
    """Where the new one stood when it was added as a meter of its own."""

    @property
    def new_unit(self) -> str | None:
        return (self.new or self.old).unit

    @property
    def last_read(self) -> Decimal:
        """The old meter's last value that was believed, as its display had it."""
        if self.old.sum_of and isinstance(self.old.value, Decimal):
            return self.old.value
        return _in(self.total.accepted.value, self.sensor.unit, self.old.unit)

    def is_unlikely(self, last: Decimal) -> bool:
        use = _in(last - self.last_read, self.old.unit, self.sensor.unit)
        elapsed = hours(self.total.accepted.at, time.time())
        if abs(use) > self.limits.usual(self.total.peak_rate) * elapsed:
            return True
        return last < int(self.last_read) and not self.total.two_way

    def is_too_high(self, first: Decimal) -> bool:
        new = self.new
        if new is None or not isinstance(new.value, Decimal) or self.total.two_way:
            return False
        return first > new.value + (new.resolution or 0)

    def handover(self, last: Decimal | None, first: Decimal | None) -> Handover:
        if last is not None:
            # People leave off the digits behind the decimal mark.
            is_cut = int(self.last_read) <= last < self.last_read
            use = Decimal(0) if is_cut else last - self.last_read
            last = self.total.accepted.value + _in(use, self.old.unit, self.sensor.unit)
        first = self.seen_first if first is None else first
        return Handover(
            last, None if first is None else _in(first, self.new_unit, self.sensor.unit)
        )


class HandoverForm:
    """Asks for the readings of a meter's first few main counters."""

    def __init__(
        self,
        meter: MbusCoordinator,
        successor: Candidate,
        added: MbusCoordinator | None,
    ) -> None:
        """Pair the counters. `added` is the successor, if it runs as a meter of its own."""
        self._pairs = _pairs(meter, successor, added)
        self._asked = dict(zip(_SUFFIXES, self._pairs, strict=False))

    @property
    def schema(self) -> probatio.Schema:
        """The fields, all of which may stay empty."""
        fields = {}
        for suffix, pair in self._asked.items():
            for key, unit in ((CONF_LAST, pair.old.unit), (CONF_FIRST, pair.new_unit)):
                config = NumberSelectorConfig(
                    min=-_LARGEST if pair.total.two_way else 0,
                    max=_LARGEST,
                    step="any",
                    mode=NumberSelectorMode.BOX,
                )
                if unit:
                    config["unit_of_measurement"] = str(unit)
                fields[probatio.Optional(key + suffix)] = RealNumberSelector(config)
        return probatio.Schema(fields)

    def placeholders(self, texts: Texts) -> dict[str, str]:
        """Return each counter's name, and what the two meters have sent for it."""
        shown: dict[str, str] = {}
        for suffix, pair in self._asked.items():
            new = pair.new.value if pair.new else None
            shown |= {
                f"counter{suffix}": texts.reading(pair.old),
                f"last{suffix}": escaped(texts.number(pair.last_read, pair.old.unit)),
                f"now{suffix}": escaped(texts.number(new, pair.new_unit))
                if isinstance(new, Decimal)
                else texts.common("not_read_yet"),
            }
        return shown

    def errors(
        self, entered: Mapping[str, Any], *, is_repeated: bool
    ) -> dict[str, str]:
        """Return what is wrong. A dying meter may have sent nonsense, so one can insist."""
        errors = {}
        for suffix, pair in self._asked.items():
            last, first = _numbers(entered, suffix)
            if last is not None and pair.is_unlikely(last) and not is_repeated:
                errors[CONF_LAST + suffix] = "last_reading_unlikely"
            if first is not None and pair.is_too_high(first):
                errors[CONF_FIRST + suffix] = "first_reading_too_high"
        return errors

    def handovers(self, entered: Mapping[str, Any]) -> dict[str, Handover]:
        """Return what is known of each counter's change of meter."""
        known = {pair.old.key: pair.handover(None, None) for pair in self._pairs}
        return known | {
            pair.old.key: pair.handover(*_numbers(entered, suffix))
            for suffix, pair in self._asked.items()
        }


def _pairs(
    meter: MbusCoordinator, successor: Candidate, added: MbusCoordinator | None
) -> list[_Pair]:
    state, profile = meter.state, meter.profile
    own = profile.readings(state.full) if state.full else {}
    old = state.succession.named(own, profile.manufacturer)
    sent, firsts = successor.readings, {}
    if added and added.state.full:
        sent = added.profile.readings(added.state.full)
        firsts = {key: _first_seen(added, each) for key, each in sent.items()}
    succession = deepcopy(state.succession).after(own, profile.manufacturer)
    new = succession.named(sent, successor.maker)
    seen = {succession.key_of(key): value for key, value in firsts.items()}
    counters = [each for each in old.values() if is_main_counter(each)]
    foremost = main_counter(counters)
    return [
        _Pair(
            each,
            new.get(each.key),
            sensor,
            total,
            Limits.of(sensor, ()),
            seen.get(each.key),
        )
        for each in sorted(counters, key=lambda each: each is not foremost)
        if (total := state.counters.totals.get(each.key))
        and not total.is_periodic
        and (sensor := in_unit(each, state.units.get(each.key) or each.unit))
    ]


def _first_seen(meter: MbusCoordinator, sent: Reading) -> Decimal | None:
    """Return the register from which a meter has counted all that its sensor shows."""
    key = meter.state.succession.key_of(sent.key)
    total = meter.state.counters.totals.get(key)
    if total is None or total.first is None:
        return None
    first = total.first.value - total.offset
    return convert(first, meter.state.units.get(key) or sent.unit, sent.unit)


def _numbers(
    entered: Mapping[str, Any], suffix: str
) -> tuple[Decimal | None, Decimal | None]:
    last, first = (entered.get(key + suffix) for key in (CONF_LAST, CONF_FIRST))
    return (
        None if last is None else Decimal(str(last)),
        None if first is None else Decimal(str(first)),
    )


def _in(value: Decimal, source: str | None, target: str | None) -> Decimal:
    """Convert between two units of one counter, to the digits that its sensor keeps."""
    converted = convert(value, source, target)
    assert converted is not None
    return CONVERTED_DIGITS.plus(converted).normalize()
