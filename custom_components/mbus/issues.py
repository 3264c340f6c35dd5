"""Repair issues: a meter that stays silent, and a counter that went back."""

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from .const import DOMAIN


@callback
def async_report_silence(
    hass: HomeAssistant, key: str, owner: str, *, name: str, cause: str
) -> None:
    """Raise `meter_silent` for a meter's identity, or `bus_lost` for an entry's id."""
    ir.async_create_issue(
        hass,
        DOMAIN,
        f"{owner}-silent",
        is_fixable=False,
        severity=ir.IssueSeverity.WARNING,
        translation_key=key,
        translation_placeholders={"name": name, "cause": cause},
    )


@callback
def async_end_silence(hass: HomeAssistant, owner: str) -> None:
    """Take back the issue of a meter or a bus that answers again."""
    ir.async_delete_issue(hass, DOMAIN, f"{owner}-silent")


@callback
def async_report_setback(
    hass: HomeAssistant, identity: str, key: str, **placeholders: str
) -> None:
    """Raise an issue that stays until the user has confirmed it."""
    ir.async_create_issue(
        hass,
        DOMAIN,
        f"{identity}-{key}-went_back",
        is_fixable=True,
        is_persistent=True,
        severity=ir.IssueSeverity.WARNING,
        translation_key="counter_went_back",
        translation_placeholders=placeholders,
    )


@callback
def async_delete_issues(hass: HomeAssistant, owner: str) -> None:
    """Delete the issues of a meter or a bus that is gone."""
    for domain, issue_id in list(ir.async_get(hass).issues):
        if domain == DOMAIN and issue_id.startswith(f"{owner}-"):
            ir.async_delete_issue(hass, DOMAIN, issue_id)
