"""A meter's readings on two days and its use between them, as a bill needs them."""

import asyncio
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from homeassistant.core import HomeAssistant
from homeassistant.helpers.importlib import async_import_module

from ..const import LOGGER
from ..entity import async_find_sensor
from ..meter.config import MeterConfig, interval_in_force
from ..meter.state import MeterState
from ..meter.succession import Readings, is_main_counter
from ..meter.totals import Cause, Limits, Total
from ..models import Profile, Reading
from .days import Standing, async_standing, exact, offset_after, use
from .recorder_queue import has_recorder
from .series import Row

if TYPE_CHECKING:
    from .books import Books

# A backup or a migration can hold the recorder for longer than a caller waits.
_PATIENCE_SECONDS = 60


class Break(NamedTuple):
    """A move of the display that was not use."""

    at: float
    before: Decimal
    after: Decimal
    old_number: str | None
    """That of the meter before, if it was replaced."""


@dataclass(frozen=True, kw_only=True, slots=True)
class Line:
    """One counter of a statement. What is not known is None."""

    number: str | None
    """That of the meter which was in place at the end."""
    counter: Reading | None = None
    entity_id: str | None = None
    unit: str | None = None
    start: Decimal | None = None
    end: Decimal | None = None
    used: Decimal | None = None
    source: str | None = None
    breaks: tuple[Break, ...] = ()


class KnownMeter(NamedTuple):
    """What is known of a meter, whether or not it is being polled."""

    config: MeterConfig
    profile: Profile
    state: MeterState
    readings: Readings


class Statement:
    """Works out the lines of meters for two days. It asks no meter."""

    def __init__(self, hass: HomeAssistant, start: date, end: date) -> None:
        """Take the days at whose ends the readings are wanted."""
        self._hass = hass
        self._days = start, end
        self._has_statistics = has_recorder(hass)
        self._books: dict[str, Books | None] = {}

    async def async_lines(self, meter: KnownMeter) -> list[Line]:
        """Return a line for each main counter, also for those of a replaced meter."""
        config, _, state, readings = meter
        keys = [key for key, each in readings.items() if is_main_counter(each)]
        keys += [key for key, each in state.succession.sensors.items() if each.is_main]
        if not keys and not readings:
            # A meter that has never been read must not go missing from a bill unseen.
            return [Line(number=config.target.number)]
        return [await self._async_line(meter, key) for key in dict.fromkeys(keys)]

    async def _async_line(self, meter: KnownMeter, key: str) -> Line:
        config, state, counter = meter.config, meter.state, meter.readings.get(key)
        interval = interval_in_force(
            config.interval, meter.profile.polling
        ).total_seconds()
        total, unit = state.counters.totals.get(key), state.units.get(key) or None
        former_keys = counter.former_keys if counter else ()
        entity_id = async_find_sensor(self._hass, config.identity, key, *former_keys)
        rows = partial(self._async_rows, entity_id, unit)
        modest_pace = float(Limits.of(counter, ()).floor) / 2 if counter else 0
        start, end = [
            await async_standing(total, day, rows, interval, modest_pace)
            for day in self._days
        ]
        known = [each for each in (start, end) if each]
        source = "meter" if all(each.is_stored for each in known) else "statistics"
        used = use(total, start, end) if start and end else None
        return Line(
            number=_number(config, total, known[-1].steps)
            if known
            else config.target.number,
            counter=counter,
            entity_id=entity_id,
            unit=unit,
            start=exact(start.register) if start else None,
            end=exact(end.register) if end else None,
            used=None if used is None else exact(used),
            source=source if known else None,
            breaks=_breaks(config, total, start, end)
            if total and start and end
            else (),
        )

    async def _async_rows(
        self, entity_id: str | None, unit: str | None, since: float, until: float
    ) -> list[Row]:
        if entity_id is None or not self._has_statistics:
            return []
        try:
            async with asyncio.timeout(_PATIENCE_SECONDS):
                if entity_id not in self._books:
                    await async_import_module(self._hass, f"{__package__}.books")
                    from .books import Books  # noqa: PLC0415 - see its docstring.

                    self._books[entity_id] = await Books.async_open(
                        self._hass, entity_id, unit
                    )
                books = self._books[entity_id]
                return await books.async_rows("hour", since, until) if books else []
        except Exception as error:  # noqa: BLE001 - the meters' own values still count.
            LOGGER.warning(
                "The statistics could not be read for the readings: %r", error
            )
            self._has_statistics = False
            return []


def _number(config: MeterConfig, total: Total | None, steps: int) -> str | None:
    """Return the number of the meter that was in place after so many steps."""
    later = (
        sum(each.cause is Cause.REPLACEMENT for each in total.steps[steps:])
        if total
        else 0
    )
    targets = [*(each.old_target for each in config.replacements), config.target]
    return targets[max(0, len(targets) - 1 - later)].number


def _breaks(
    config: MeterConfig, total: Total, start: Standing, end: Standing
) -> tuple[Break, ...]:
    if total.is_periodic:
        return ()
    return tuple(
        Break(
            step.new.at,
            exact(step.new.value + step.offset - offset_after(total, index)),
            exact(step.new.value),
            _number(config, total, index) if step.cause is Cause.REPLACEMENT else None,
        )
        for index, step in enumerate(total.steps[start.steps : end.steps], start.steps)
    )
