"""The list of the meters that a search has found."""

from abc import abstractmethod
from typing import Any

from homeassistant.data_entry_flow import FlowContext, FlowResult
from homeassistant.helpers.selector import (
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
import probatio

from .dashboard import advice
from .found import Candidate
from .search import CONF_METERS, SearchSteps

CONF_ONLY = "only"
# Unticking more than so many is a chore.
_SHORT_LIST = 5


class ChoosingSteps[C: FlowContext, R: FlowResult[Any, Any], H](SearchSteps[C, R, H]):
    """The step `meters`."""

    @abstractmethod
    async def _async_add(self, candidates: list[Candidate]) -> R:
        """End the flow by adding these meters."""

    async def async_step_meters(self, user_input: dict[str, Any] | None = None) -> R:
        """Let the user untick meters, or name the few that are wanted."""
        errors = {}
        if user_input and CONF_METERS in user_input:
            if chosen := user_input.get(CONF_ONLY) or user_input[CONF_METERS]:
                meters = [self._candidates[key] for key in dict.fromkeys(chosen)]
                return await self._async_add(meters)
            errors["base"] = "none_chosen"
        keys = sorted(self._candidates)
        options = [
            SelectOptionDict(value=key, label=self._candidates[key].label)
            for key in keys
        ]
        fields: dict[probatio.Marker, SelectSelector] = {}
        if len(keys) > _SHORT_LIST:
            fields[probatio.Optional(CONF_ONLY)] = _several(
                options, SelectSelectorMode.DROPDOWN
            )
        fields[probatio.Required(CONF_METERS, default=keys)] = _several(
            options, SelectSelectorMode.LIST
        )
        return self.async_show_form(
            step_id=CONF_METERS,
            data_schema=probatio.Schema(fields),
            errors=errors,
            description_placeholders={"count": str(len(keys)), "notes": self._notes},
            last_step=True,
        )

    def _advice(self, candidates: list[Candidate]) -> dict[str, str]:
        """Return the placeholders of the flow's last words."""
        meters = [(each.title, each.sources) for each in candidates]
        return {"sensors": advice(meters, self._texts), "settings": "/config/energy"}


def _several(
    options: list[SelectOptionDict], mode: SelectSelectorMode
) -> SelectSelector:
    return SelectSelector(
        SelectSelectorConfig(options=options, multiple=True, mode=mode)
    )
