"""Takes a sensor's move that was no use out of its sum and its cost.

A total does not step, so this is rare: a wrong first value that had a price, a restored
backup, a register that is understood otherwise, and the last steps of version 1.
"""

from itertools import pairwise
from typing import TYPE_CHECKING

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ..meter.totals import CYCLE_SHARE, DAY, HOUR, Misstep
from .hours import PERIOD
from .series import Row, is_same

if TYPE_CHECKING:
    from .books import Books

_LOOK_BACK = 40 * DAY


async def async_take_out(books: Books, misstep: Misstep) -> bool:
    """Adjust the sums. Return False while the recorder has not compiled the move."""
    before, after = await _async_around(books, misstep.at)
    if after is None:
        return False
    if misstep.is_version_1 and before:
        amount, cost_share = _of_version_1(misstep, before, after)
    else:
        amount, cost_share = _amount(misstep, before, after), float(misstep.cost_share)
    if amount:
        books.adjust(after.start, amount)
    if cost_share:
        hass = books.hass
        for entity_id, unit in _costs_of(hass, books.metadata["statistic_id"]):
            if costs := await books.async_open(hass, entity_id, unit):
                await _async_void_cost(costs, misstep.at, cost_share)
    return True


async def _async_void_cost(costs: Books, at: float, share: float) -> None:
    before, after = await _async_around(costs, at)
    if after is None or after.start > at:
        return
    void = share * (after.sum - (before.sum if before else 0))
    costs.adjust(after.start, -void)
    # A cost sensor that has run on since the value was forgotten has refunded it.
    periods = await costs.async_rows("5minute", at - DAY, after.start)
    for earlier, later in pairwise(periods):
        if void > 0 and is_same(earlier.sum - later.sum, void):
            costs.adjust(later.start, void)
            return


def _amount(misstep: Misstep, before: Row | None, after: Row) -> float:
    amount, booked = float(misstep.amount), after.sum - (before.sum if before else 0)
    # The recorder may have missed the move, or the user have seen to it.
    return amount if abs(booked + amount) < abs(booked) else 0


def _of_version_1(misstep: Misstep, before: Row, after: Row) -> tuple[float, float]:
    """Return what the sum lacks, and the share of the cost that was for no use."""
    old, new, booked = before.state or 0, after.state or 0, after.sum - before.sum
    amount = float(misstep.amount)
    # What version 1 expected the recorder to book, and what was paid for.
    expected = new if new < float(CYCLE_SHARE) * old else new - old
    if is_same(booked + old, new):
        # A fall that is compiled after the upgrade is not taken for a new cycle.
        use = expected + amount
    elif amount:
        use, expected = booked + amount, booked
    else:
        # Version 1 has corrected the sum, which leaves the cost.
        return 0, max(0, 1 - booked / expected) if expected else 0
    return use - booked, 1 - use / expected if expected else 0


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
