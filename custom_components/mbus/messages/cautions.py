"""Repair issues for what a profile knows to be wrong with its meter."""

from homeassistant.core import callback
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN
from ..coordinator import MbusCoordinator


@callback
def async_show_cautions(meter: MbusCoordinator) -> None:
    """Keep an issue for each caution of a meter's profile, for as long as it holds."""
    subentry, shown = meter.subentry, set[str]()

    @callback
    def update() -> None:
        cautions = meter.profile.cautions
        for key in shown - cautions.keys():
            ir.async_delete_issue(meter.hass, DOMAIN, f"{subentry.subentry_id}-{key}")
        shown.clear()
        for key, placeholders in cautions.items():
            shown.add(key)
            ir.async_create_issue(
                meter.hass,
                DOMAIN,
                f"{subentry.subentry_id}-{key}",
                is_fixable=False,
                severity=ir.IssueSeverity.WARNING,
                translation_key=key,
                translation_placeholders={"name": subentry.title, **placeholders},
            )

    meter.async_add_listener(update)
