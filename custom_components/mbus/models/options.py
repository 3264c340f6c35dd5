"""The settings that a profile offers for one meter."""

from dataclasses import dataclass

from .reading import Utility

type OptionValue = bool | float | str | None


@dataclass(frozen=True, slots=True)
class Option:
    """A switch (a bool default), a choice, or else a number that may be left out."""

    key: str
    default: OptionValue = None
    choices: tuple[str, ...] = ()


RESET_FIRST = Option("reset_first", default=False)
"""Some meters go back to their first telegram only on an application reset."""
COUNTS = Option("counts", "other", (*map(str, Utility), "other"))
PULSE_VALUE = Option("pulse_value")
"""Litres or watt-hours for each unit of a counter that sends no unit."""
SUBUNITS_ACTIVE = Option("subunits_active", default=False)
"""Most electricity meters send reactive energy as Wh in a subunit, but not all."""

INPUTS = range(1, 5)
INPUT_COUNTS = {
    number: Option(
        f"pulse_input_{number}", "other", (Utility.WATER, Utility.GAS, "other")
    )
    for number in INPUTS
}
INPUT_PULSE_VALUES = {number: Option(f"pulse_value_{number}") for number in INPUTS}
"""Litres for each pulse of an input that sends a bare count."""

GENERIC = (
    COUNTS,
    PULSE_VALUE,
    SUBUNITS_ACTIVE,
    *INPUT_COUNTS.values(),
    *INPUT_PULSE_VALUES.values(),
)
"""The settings for what records mean, which every profile follows."""
