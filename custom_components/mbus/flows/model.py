"""Checking a chosen model with the meter, where that can say what it is."""

from typing import NamedTuple

from homeassistant.core import HomeAssistant

from ..coordinator import MbusCoordinator
from ..messages.errors import READ_ERRORS, error_key
from ..messages.texts import Texts
from ..models.errors import OperationError
from ..storage.profiles import async_catalog


class Refusal(NamedTuple):
    """Why a model is not taken."""

    error: str
    placeholders: dict[str, str]


async def async_confirm_model(
    hass: HomeAssistant, meter: MbusCoordinator | None, key: str
) -> str | Refusal:
    """Return the profile to store for a choice: itself, or the variant that it covers."""
    profiles = async_catalog(hass).profiles
    chosen = profiles.get(key)
    if chosen is None or not chosen.can_confirm:
        return key
    if meter is None:
        return Refusal("model_needs_bus", {})
    try:
        async with meter.command_turn() as session:
            found = profiles[await chosen(meter.config.target.address).confirm(session)]
    except OperationError:
        return Refusal("model_not_confirmed", {})
    except READ_ERRORS as error:
        texts = await Texts.async_load(hass)
        cause = texts.get(f"exceptions.{error_key(error)}.message", cause=error)
        return Refusal("model_not_checked", {"cause": cause})
    if issubclass(found, chosen):
        return found.key
    # An owner's profile may build on the variant that the meter is.
    if issubclass(chosen, found):
        return key
    return Refusal("wrong_model", {"model": found.description.title or found.key})
