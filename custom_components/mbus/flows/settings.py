"""The forms for one meter's settings."""

import math
from typing import Any, override

from homeassistant.const import CONF_NAME, UnitOfTime
from homeassistant.helpers.selector import (
    BooleanSelector,
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
    TextSelector,
)
import probatio

from ..messages.texts import Texts
from ..meter.config import LONGEST_INTERVAL_MINUTES
from ..models import Catalog, Option, Profile

AUTOMATIC = "automatic"
CONF_INTERVAL = "interval"
CONF_PROFILE = "profile"
CONF_REPLACE = "replace"


class RealNumberSelector(NumberSelector):
    """Refuses NaN, which passes every check of a range."""

    @override
    def __call__(self, data: Any) -> float:
        if math.isnan(number := super().__call__(data)):
            raise probatio.Invalid("expected a number")
        return number


def _choice(key: str, choices: list[str] | list[SelectOptionDict]) -> SelectSelector:
    return SelectSelector(
        SelectSelectorConfig(
            options=choices, translation_key=key, mode=SelectSelectorMode.DROPDOWN
        )
    )


def model_names(catalog: Catalog, texts: Texts) -> dict[str, str]:
    """Return what the list of models shows, by the profiles' keys and in its order."""
    names = {
        key: kind.description.title or texts.get(f"selector.profile.options.{key}")
        for key, kind in catalog.profiles.items()
    }
    order = sorted(names, key=lambda key: (key != Profile.key, names[key].casefold()))
    return {key: names[key] for key in order}


def naming_schema(
    name: str, profile: str | None, models: dict[str, str]
) -> probatio.Schema:
    """Return the form for a meter's name and model, which also leads to replacing it."""
    labels = {AUTOMATIC: AUTOMATIC, **models}
    if profile:
        # A choice outlasts a mistake in its profile's file.
        labels.setdefault(profile, profile)
    options = [SelectOptionDict(value=key, label=each) for key, each in labels.items()]
    return probatio.Schema(
        {
            probatio.Required(CONF_NAME, default=name): TextSelector(),
            probatio.Required(CONF_PROFILE, default=profile or AUTOMATIC): _choice(
                CONF_PROFILE, options
            ),
            probatio.Optional(CONF_REPLACE): BooleanSelector(),
        }
    )


def settings_schema(profile: Profile) -> probatio.Schema:
    """Return the form for the interval and for what the profile offers."""
    interval = RealNumberSelector(
        NumberSelectorConfig(
            min=0,
            max=LONGEST_INTERVAL_MINUTES,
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
    return probatio.Optional(option.key), RealNumberSelector(number)
