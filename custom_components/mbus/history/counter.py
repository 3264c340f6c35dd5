"""Brings one counter's statistics up to what its total knows."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from math import inf
import time
from typing import TYPE_CHECKING, NamedTuple

from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.importlib import async_import_module
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..coordinator import MbusCoordinator
from ..entity import async_sensor_id
from ..meter.totals import DAY, HOUR, Limits, Misstep, Total
from ..storage.memory import Imported
from .hours import PERIOD, closing_hour, hour_of
from .missteps import async_take_out
from .plan import Blind, Known, Plan, plan
from .series import Point, Row

if TYPE_CHECKING:
    from .books import Books

# One counter at a time, so that a large bus does not flood the recorder's queue.
_TURN: HassKey[asyncio.Lock] = HassKey(f"{DOMAIN}_history")
# A backup or a migration can hold the recorder for minutes.
_PATIENCE_SECONDS = 15 * 60
_GAPS_KEPT = 4


class Outcome(NamedTuple):
    """What an update went by, and what it wrote."""

    known: Known
    offered: set[int]
    """The hours of the stored values."""
    found: Sequence[Row]
    """The hourly rows as they were before."""
    written: Plan

    @property
    def is_settled(self) -> bool:
        """False until the recorder has been seen to go on from a row of ours."""
        return self.written.seed is None


@dataclass(frozen=True, slots=True)
class Counter:
    """A counter whose sensor shows a value."""

    coordinator: MbusCoordinator
    key: str
    entity_id: str
    total: Total

    @classmethod
    def all_of(cls, coordinator: MbusCoordinator) -> list[Counter]:
        """Return a meter's counters that the recorder can be following."""
        hass = coordinator.hass
        return [
            cls(coordinator, key, entity_id, total)
            for key, total in coordinator.state.counters.totals.items()
            if (reading := coordinator.data.get(key))
            and reading.role.is_counter
            and (entity_id := async_sensor_id(coordinator, reading))
            and (state := hass.states.get(entity_id))
            and state.state not in (STATE_UNAVAILABLE, STATE_UNKNOWN)
        ]

    @property
    def imported(self) -> Imported:
        """What has been done for this counter before."""
        return self.coordinator.memory.history.setdefault(self.key, Imported())

    @property
    def is_new(self) -> bool:
        """Whether the statistics have yet to be joined to the total's first value."""
        first = self.total.first
        return first is not None and first.at != self.imported.first_at

    @property
    def news(self) -> list[int]:
        """The hours of new stored values that the recorder has not followed."""
        done = self.imported
        return [
            hour
            for hour in map(closing_hour, self.total.stored.values)
            if hour not in done.hours
            and (
                hour < (done.live_since or inf)
                or any(since <= hour < until for since, until in done.gaps)
            )
        ]

    @property
    def has_work(self) -> bool:
        """Whether the total knows of something that the statistics do not."""
        total = self.total
        return bool(self.is_new or total.gaps or total.missteps or self.news)

    async def async_update(self, since: float | None) -> Outcome | None:
        """Mend the statistics from a time on, or all. Return None if there are none."""
        hass = self.coordinator.hass
        reading = self.coordinator.data.get(self.key)
        try:
            async with (
                hass.data.setdefault(_TURN, asyncio.Lock()),
                asyncio.timeout(_PATIENCE_SECONDS),
            ):
                await async_import_module(hass, f"{__package__}.books")
                from .books import Books  # noqa: PLC0415 - see its docstring.

                unit = str(reading.unit) if reading and reading.unit else None
                if books := await Books.async_open(hass, self.entity_id, unit):
                    return await self._async_update(books, since)
                self.total.missteps.clear()
                return None
        except Exception as error:
            raise HomeAssistantError(
                translation_domain=DOMAIN,
                translation_key="history_not_written",
                translation_placeholders={"entity_id": self.entity_id},
            ) from error

    async def _async_update(self, books: Books, since: float | None) -> Outcome:
        total, done = self.total, self.imported
        await self._async_take_out_missteps(books)
        gaps, first = list(total.gaps), total.first
        offered = {closing_hour(at) for at in total.stored.values}
        known = self._known(time.time() if since is None else since)
        # Until its move is out of the sum, that would be spread like use.
        if is_waiting := any(
            each.amount or each.is_version_1 for each in total.missteps
        ):
            known = replace(known, points=(), gaps=(), open_from=inf, is_new=False)

        start = 0.0
        if since is not None and not self.is_new:
            times = [since, *self.news, *(gap.since for gap in gaps)]
            start = min(await books.async_last_hour(), *times) - DAY
        hours = await books.async_rows("hour", start)
        is_anchored = hours and known.is_reading(hours[0], HOUR)
        if start > 0 and not (is_anchored and hours[0].start <= start + DAY):
            start, hours = 0, await books.async_rows("hour", 0)
        periods = await books.async_rows("5minute", start)
        if start > 0:
            # What lies before these rows is no past without statistics.
            points = [each for each in known.points if each.hour > hours[0].start]
            known = replace(known, points=points)

        needed = plan(hours, periods, known)
        await books.async_write(needed)

        done.live_since = done.live_since or hour_of(known.now)
        if not is_waiting:
            self._note_costs(needed)
            total.gaps = [gap for gap in total.gaps if gap not in gaps]
            filled = [[gap.since, gap.until] for gap in gaps if gap.stale is not None]
            done.gaps = [*done.gaps, *filled][-_GAPS_KEPT:]
            done.hours = sorted(offered)
            if first and needed.seed is None:
                done.first_at = first.at
        self.coordinator.store.async_save()
        return Outcome(known, offered, hours, needed)

    async def _async_take_out_missteps(self, books: Books) -> None:
        for misstep in list(self.total.missteps):
            is_compiled = misstep.at // PERIOD < time.time() // PERIOD
            if is_compiled and await async_take_out(books, misstep):
                self.total.missteps.remove(misstep)
                self.coordinator.store.async_save(at_once=True)

    def _known(self, since: float) -> Known:
        total, readings = self.total, self.coordinator.data
        limits = Limits.of(readings[self.key], readings.values())
        gaps = [
            Blind(since, until, None if stale is None else float(stale), float(value))
            for since, until, stale, value in total.gaps
        ]
        now = time.time()
        return Known(
            now=now,
            present=float(total.value),
            points=[
                Point(closing_hour(at), float(value)) for at, value in total.past()
            ],
            gaps=gaps,
            open_from=min([since, *(gap.until for gap in gaps)]),
            first=total.first and (total.first.at, float(total.first.value)),
            is_new=self.is_new,
            live_since=self.imported.live_since or now,
            two_way=total.two_way,
            is_periodic=total.is_periodic,
            modest_pace=float(limits.floor) / 2,
            likely_pace=float(
                limits.likely(max(total.peak_rate, total.stored.peak_rate))
            ),
        )

    def _note_costs(self, needed: Plan) -> None:
        """See that use is paid for just once: a cost follows the sensor's own moves."""
        if needed.fell_at:
            self.total.missteps.append(Misstep(needed.fell_at, Decimal(0), Decimal(1)))
        for gap, booked in needed.booked_before.items():
            if gap.stale is not None and gap.value != gap.stale:
                share = min(1, booked / (gap.value - gap.stale))
                self.total.missteps.append(
                    Misstep(gap.until, Decimal(0), Decimal(share))
                )
