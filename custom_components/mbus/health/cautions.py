"""Repair issues for what is wrong with a meter's profile, or known to it."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from homeassistant.core import callback

from ..messages.texts import code_span
from ..meter.totals.counters import is_guarded
from ..models import Level, Reading, Role
from ..protocol import Quantity

if TYPE_CHECKING:
    from ..coordinator import MbusCoordinator


@callback
def async_show_cautions(meter: MbusCoordinator) -> None:
    """Keep an issue for each caution about a meter, for as long as it holds."""

    @callback
    def update() -> None:
        issues = {key: (key, words) for key, words in _cautions(meter)}
        meter.issues.async_show("caution", issues)

    meter.async_add_listener(update)


def _cautions(meter: MbusCoordinator) -> Iterator[tuple[str, Mapping[str, str]]]:
    yield from meter.profile.cautions.items()
    if (chosen := meter.config.profile) and chosen != meter.profile.key:
        yield "profile_missing", {"profile": code_span(chosen)}
    # The search has seen only the first telegram.
    is_read = meter.state.full and meter.memory.schedule.polled_at is not None
    if is_read and not any(_is_usable(meter, each) for each in meter.data.values()):
        yield "no_usable_value", {}


def _is_usable(meter: MbusCoordinator, reading: Reading) -> bool:
    # Some heat meters send this alone in a later telegram, and can be left on that.
    if reading.quantity is Quantity.TEMPERATURE_DIFFERENCE:
        return False
    counters = meter.state.counters
    # A counter that has had a value is not lost by an error of the meter.
    has_value = (
        reading.value is not None
        or reading.key in counters.totals
        or reading.key in counters.doubted
    )
    is_measured = is_guarded(reading) or reading.role is Role.MEASUREMENT
    return has_value and (
        # A meter that was left on a past month shows that, and counts nothing.
        (reading.level is Level.MAIN and reading.role is not Role.STORED)
        or (reading.level is Level.DIAGNOSTIC and is_measured)
    )
