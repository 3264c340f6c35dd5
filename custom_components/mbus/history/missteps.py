"""Takes a sensor's move that was no use out of its sum and its cost.

A total does not step, so this is rare: a wrong first value that had a price, a restored
backup, a register that is understood otherwise, and what version 1 left pending.
"""

from itertools import pairwise
from typing import TYPE_CHECKING

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ..meter.totals import CYCLE_SHARE, Misstep
from .hours import DAY, HOUR, PERIOD
from .series import Row, is_same

if TYPE_CHECKING:
    from .books import Books

_LOOK_BACK = 40 * DAY


async def async_take_out(books: Books, misstep: Misstep) -> bool:
    """Adjust the sums. Return False while the recorder has not compiled the move."""
    before, after = await _async_around(books, misstep.at)
    if after is None:
        return False
    if amount := _amount(misstep, before, after):
        books.adjust(after.start, amount)
    if misstep.cost_share:
        hass = books.hass
        for entity_id, unit in _costs_of(hass, books.metadata["statistic_id"]):
            if costs := await books.async_open(hass, entity_id, unit):
                await _async_void_cost(costs, misstep)
    return True


async def _async_void_cost(costs: Books, misstep: Misstep) -> None:
    before, after = await _async_around(costs, misstep.at)
    if after is None or after.start > misstep.at:
        return
    void = float(misstep.cost_share) * (after.sum - (before.sum if before else 0))
    costs.adjust(after.start, -void)
    # A cost sensor that has run on since the value was forgotten has refunded it.
    periods = await costs.async_rows("5minute", misstep.at - DAY, after.start)
    for earlier, later in pairwise(periods):
        if void > 0 and is_same(earlier.sum - later.sum, void):
            costs.adjust(later.start, void)
            return


def _amount(misstep: Misstep, before: Row | None, after: Row) -> float:
    amount, booked = float(misstep.amount), after.sum - (before.sum if before else 0)
    if not (misstep.is_version_1 and before):
        # The recorder may have missed the move, or the user have seen to it.
        return amount if abs(booked + amount) < abs(booked) else 0
    old, new = before.state or 0, after.state or 0
    # A fall that was compiled after the upgrade has not been taken for a new cycle.
    is_signed = new < float(CYCLE_SHARE) * old and is_same(booked + old, new)
    return amount + old if is_signed else amount


async def _async_around(books: Books, at: float) -> tuple[Row | None, Row | None]:
    """Return the last row that ends before a time, and the first that ends after it."""
    rows = [
        (row.start + length, -length, row)
        for length, found in (
            (HOUR, await books.async_rows("hour", at - _LOOK_BACK)),
            (PERIOD, await books.async_rows("5minute", at - DAY)),
        )
        for row in found
        if row.state is not None
    ]
    earlier = [each for each in rows if each[0] <= at]
    later = [(end, -order, row) for end, order, row in rows if end > at]
    return max(earlier)[2] if earlier else None, min(later)[2] if later else None


def _costs_of(hass: HomeAssistant, entity_id: str) -> list[tuple[str, str | None]]:
    """Return the sensors that the Energy dashboard has made for a source, with their units."""
    registry = er.async_get(hass)
    source = registry.async_get(entity_id)
    return [
        (each.entity_id, state.attributes.get(ATTR_UNIT_OF_MEASUREMENT))
        for each in registry.entities.values()
        if source
        and each.platform == "energy"
        and each.unique_id.startswith(f"{source.id}_")
        and (state := hass.states.get(each.entity_id))
    ]
