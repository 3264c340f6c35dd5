"""One sensor's statistics, through the recorder's own calls.

No other module imports the recorder, and this one is loaded only when it is needed:
a recorder that has changed then costs the history alone.
"""

import asyncio
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
import time
from typing import Literal, Self

from homeassistant.components.recorder import statistics
from homeassistant.components.recorder.const import DOMAIN as RECORDER_DOMAIN
from homeassistant.components.recorder.db_schema import StatisticsShortTerm
from homeassistant.components.recorder.entity_options import is_entity_recorded
from homeassistant.components.recorder.models import (
    StatisticData,
    StatisticMeanType,
    StatisticMetaData,
)
from homeassistant.components.sensor import ATTR_STATE_CLASS
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util

from .hours import PERIOD
from .plan import Plan
from .series import Row, is_same

# The recorder compiles each period ten seconds after its end.
_COMPILE_SECONDS = 15


class NotWrittenError(Exception):
    """The recorder has not stored what it was given. It logs the cause itself."""


@dataclass(frozen=True, slots=True)
class Books:
    """The statistics of a sensor, with values in the unit that it was opened with."""

    hass: HomeAssistant
    metadata: StatisticMetaData
    unit: str | None
    convert: Callable[[float], float]
    """To the unit that the statistics are kept in."""

    @classmethod
    async def async_open(
        cls, hass: HomeAssistant, entity_id: str, unit: str | None
    ) -> Self | None:
        """Wait for the recorder to be up to date. Return None if there are no such books."""
        if not is_entity_recorded(hass, entity_id):
            return None
        recorder = get_instance(hass)
        # By then, the recorder has queued the statistics that it missed while it was off.
        await recorder.async_recorder_ready.wait()
        if (early := _COMPILE_SECONDS - time.time() % PERIOD) > 0:
            await asyncio.sleep(early)
        await _async_drain(hass, entity_id)
        found = await recorder.async_add_executor_job(
            partial(statistics.get_metadata, hass, statistic_ids={entity_id})
        )
        if entity_id in found:
            metadata = found[entity_id][1]
        else:
            state = hass.states.get(entity_id)
            shown = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) if state else unit
            metadata = _new_metadata(entity_id, shown)
        convert = _converter(unit, metadata["unit_of_measurement"])
        return cls(hass, metadata, unit, convert) if convert else None

    async def async_rows(
        self,
        period: Literal["5minute", "hour"],
        since: float,
        until: float | None = None,
    ) -> list[Row]:
        """Return the rows that have a sum, oldest first."""
        entity_id, unit_class = (
            self.metadata["statistic_id"],
            self.metadata["unit_class"],
        )
        found = await get_instance(self.hass).async_add_executor_job(
            statistics.statistics_during_period,
            self.hass,
            dt_util.utc_from_timestamp(max(0, since)),
            None if until is None else dt_util.utc_from_timestamp(until),
            {entity_id},
            period,
            {unit_class: self.unit} if unit_class and self.unit else None,
            {"state", "sum"},
        )
        return [
            Row(int(row["start"]), row.get("state"), total)
            for row in found.get(entity_id, ())
            if (total := row.get("sum")) is not None
        ]

    async def async_last_hour(self) -> float:
        """Return the start of the newest hourly row, or 0."""
        entity_id = self.metadata["statistic_id"]
        found = await get_instance(self.hass).async_add_executor_job(
            statistics.get_last_statistics, self.hass, 1, entity_id, False, {"sum"}
        )
        return found[entity_id][0]["start"] if found else 0

    def adjust(self, since: float, amount: float) -> None:
        """Add to every sum from a time on."""
        get_instance(self.hass).async_adjust_statistics(
            self.metadata["statistic_id"],
            dt_util.utc_from_timestamp(since),
            self.convert(amount),
            # The recorder takes None for a counter without a unit.
            self.metadata["unit_of_measurement"],  # type: ignore[arg-type]
        )

    async def async_write(self, plan: Plan) -> None:
        """Carry out a plan. Its calls are queued together, so no compile comes between."""
        if not (plan.rows or plan.adjustments or plan.seed):
            return
        for since, amount in plan.adjustments:
            self.adjust(since, amount)
        try:
            await self._async_import(sorted(plan.rows.values()), plan.seed)
        except NotWrittenError:
            # Without the rows that lead up to it, an adjustment is a spike.
            for since, amount in plan.adjustments:
                self.adjust(since, -amount)
            raise

    async def _async_import(self, rows: list[Row], seed: Row | None) -> None:
        if rows:
            try:
                statistics.async_import_statistics(
                    self.hass, self.metadata.copy(), self._data(rows)
                )
            except Exception as error:
                raise NotWrittenError(repr(error)) from error
        if seed:
            get_instance(self.hass).async_import_statistics(
                self.metadata.copy(), self._data([seed]), StatisticsShortTerm
            )
        await _async_drain(self.hass, self.metadata["statistic_id"])
        if rows:
            last = rows[-1]
            found = await self.async_rows("hour", last.start, last.start + 1)
            if not (found and is_same(found[0].sum, last.sum)):
                raise NotWrittenError("the recorder has not stored the rows")

    def _data(self, rows: Iterable[Row]) -> list[StatisticData]:
        data = []
        for start, state, total in rows:
            row = StatisticData(
                start=dt_util.utc_from_timestamp(start), sum=self.convert(total)
            )
            if state is not None:
                row["state"] = self.convert(state)
            data.append(row)
        return data


async def async_relabel(
    hass: HomeAssistant, entity_id: str, old: str | None, new: str | None
) -> bool:
    """Give statistics another unit, with the same numbers. Return False to try again."""
    recorder = get_instance(hass)
    # The periods that it has missed while it was off are still in the old unit.
    await recorder.async_recorder_ready.wait()
    await _async_drain(hass, entity_id)
    found = await recorder.async_add_executor_job(
        partial(statistics.get_metadata, hass, statistic_ids={entity_id})
    )
    if entity_id not in found:
        # The recorder will take the unit from the first state of this period.
        state = hass.states.get(entity_id)
        has_class = state is not None and ATTR_STATE_CLASS in state.attributes
        return not (has_class and is_entity_recorded(hass, entity_id))
    kept = found[entity_id][1]["unit_of_measurement"]
    if _converter(new, kept) or not _converter(old, kept):
        return True
    if kept and old and kept != old:
        # The owner had the sensor shown in MWh, say.
        await statistics.async_change_statistics_unit(
            hass, entity_id, new_unit_of_measurement=old, old_unit_of_measurement=kept
        )
    statistics.async_update_statistics_metadata(
        hass,
        entity_id,
        new_unit_class=_new_metadata(entity_id, new)["unit_class"],
        new_unit_of_measurement=new,
    )
    await _async_drain(hass, entity_id)
    return True


async def _async_drain(hass: HomeAssistant, entity_id: str) -> None:
    """Wait for all that is in the recorder's queue, by a call that changes nothing.

    `async_block_till_done` would not wait for the task that is running.
    """
    done = asyncio.Event()

    def on_done() -> None:
        hass.loop.call_soon_threadsafe(done.set)

    get_instance(hass).async_update_statistics_metadata(entity_id, on_done=on_done)
    await done.wait()


def _new_metadata(entity_id: str, unit: str | None) -> StatisticMetaData:
    """Return what the recorder would note on first seeing the sensor."""
    converter = statistics.STATISTIC_UNIT_TO_UNIT_CONVERTER.get(unit)
    return StatisticMetaData(
        statistic_id=entity_id,
        source=RECORDER_DOMAIN,
        name=None,
        has_sum=True,
        mean_type=StatisticMeanType.NONE,
        unit_class=converter.UNIT_CLASS if converter else None,
        unit_of_measurement=unit,
    )


def _converter(
    source: str | None, target: str | None
) -> Callable[[float], float] | None:
    if source == target:
        return float
    converter = statistics.STATISTIC_UNIT_TO_UNIT_CONVERTER.get(target)
    if converter is None or source not in converter.VALID_UNITS:
        return None
    return converter.converter_factory(source, target)
