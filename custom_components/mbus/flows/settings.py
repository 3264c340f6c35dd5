"""The forms for one meter's settings."""

from datetime import timedelta
import math
from typing import Any, override

from homeassistant.const import CONF_NAME, UnitOfTime
from homeassistant.helpers.selector import (
    BooleanSelector,
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
    TextSelector,
)
import probatio

from ..models import PROFILES, Option, Profile

AUTOMATIC = "automatic"
CONF_INTERVAL = "interval"
CONF_PROFILE = "profile"

_LONGEST_INTERVAL_MINUTES = 7 * 24 * 60


class _RealNumberSelector(NumberSelector):
    """Refuses NaN, which passes every check of a range."""

    @override
    def __call__(self, data: Any) -> float:
        if math.isnan(number := super().__call__(data)):
            raise probatio.Invalid("expected a number")
        return number


def _choice(key: str, choices: list[str]) -> SelectSelector:
    return SelectSelector(
        SelectSelectorConfig(
            options=choices, translation_key=key, mode=SelectSelectorMode.DROPDOWN
        )
    )


def naming_schema(name: str, profile: str | None) -> probatio.Schema:
    """Return the form for a meter's name and model."""
    return probatio.Schema(
        {
            probatio.Required(CONF_NAME, default=name): TextSelector(),
            probatio.Required(CONF_PROFILE, default=profile or AUTOMATIC): _choice(
                CONF_PROFILE, [AUTOMATIC, *PROFILES]
            ),
        }
    )


def settings_schema(profile: Profile) -> probatio.Schema:
    """Return the form for the interval and for what the profile offers."""
    interval = _RealNumberSelector(
        NumberSelectorConfig(
            min=0,
            max=_LONGEST_INTERVAL_MINUTES,
            step="any",
            mode=NumberSelectorMode.BOX,
            unit_of_measurement=UnitOfTime.MINUTES,
        )
    )
    fields = dict(_field(profile, option) for option in profile.options)
    return probatio.Schema({probatio.Optional(CONF_INTERVAL): interval, **fields})


def _field(profile: Profile, option: Option) -> tuple[probatio.Marker, Any]:
    current = profile.setting(option)
    if option.choices:
        choice = _choice(option.key, list(option.choices))
        return probatio.Required(option.key, default=current), choice
    if isinstance(option.default, bool):
        return probatio.Required(option.key, default=current), BooleanSelector()
    number = NumberSelectorConfig(
        min=0, max=1e9, step="any", mode=NumberSelectorMode.BOX
    )
    return probatio.Optional(option.key), _RealNumberSelector(number)


def minutes(interval: timedelta) -> str:
    """Return an interval for the form, rounded up so that it can be entered as shown."""
    return f"{math.ceil(interval.total_seconds() / 6) / 10:g}"
