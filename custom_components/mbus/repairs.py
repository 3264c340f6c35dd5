"""The fix for a meter that cannot be read: its successor takes its place."""

from typing import Any, override

from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult
from homeassistant.components.repairs.models import RepairsFlowContext
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.helpers import issue_registry as ir

from .const import DOMAIN
from .flows.replace import ReplaceSteps


class MbusReplaceFlow(
    ReplaceSteps[RepairsFlowContext, RepairsFlowResult, str], RepairsFlow
):
    """Says why a meter cannot be read, and offers to replace it."""

    def __init__(self, entry_id: str, subentry_id: str) -> None:
        """Be the fix for this meter."""
        self._entry_id = entry_id
        self._subentry_id = subentry_id

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Start with the issue's own text."""
        return await self.async_step_replace()

    async def async_step_replace(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Offer the two ways to find the successor."""
        issue = ir.async_get(self.hass).async_get_issue(DOMAIN, self.issue_id)
        placeholders = (issue and issue.translation_placeholders) or {}
        return self._begin_replacing(self._subentry_id, **placeholders)

    @override
    def _bus(self) -> ConfigEntry:
        if (entry := self.hass.config_entries.async_get_entry(self._entry_id)) is None:
            raise AbortFlow("meter_changed")
        return entry

    @override
    def _async_replaced(self, reason: str) -> RepairsFlowResult:
        return self.async_create_entry(data={})


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any]
) -> RepairsFlow:
    """Return the flow for the one issue that can be fixed."""
    return MbusReplaceFlow(data["entry_id"], data["subentry_id"])
