"""What all actions on a meter have in common."""

from contextlib import suppress
from functools import partial

from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_get_device_and_config_entry

from ..const import DOMAIN
from ..coordinator import MbusConfigEntry, MbusCoordinator
from ..messages.errors import explaining
from ..models.commands import Answer
from ..models.errors import InvalidRequestError
from .actions import Action
from .callers import without_secrets
from .writing import async_run_operation

ATTR_CONFIRM = "confirm"


async def async_run(action: Action, call: ServiceCall, device_id: str) -> Answer:
    """Carry out an action on one meter, for a caller who may."""
    fields = {
        key: value
        for key, value in call.data.items()
        if key not in cv.TARGET_SERVICE_FIELDS
    }
    with explaining():
        coordinator = _coordinator(call.hass, device_id)
        if action.needs_profile and call.service not in coordinator.profile.operations:
            raise InvalidRequestError("not_supported", name=coordinator.name)
        if action.needs_confirmation and not fields.pop(ATTR_CONFIRM, False):
            raise InvalidRequestError("confirmation_needed")
        handler = action.handler or partial(async_run_operation, call.service)
        try:
            answer = await handler(coordinator, **fields)
        finally:
            coordinator.async_show_allowance()
    if action.reads_afterwards:
        # The command has been carried out, whatever becomes of this read.
        with suppress(HomeAssistantError):
            await coordinator.async_read_now()
    response: Answer = without_secrets(answer or {})
    return response


def _coordinator(hass: HomeAssistant, device_id: str) -> MbusCoordinator:
    entry: MbusConfigEntry
    device, entry = async_get_device_and_config_entry(hass, DOMAIN, device_id)
    if device.config_subentry_id is None:
        raise InvalidRequestError("no_meter_targeted")
    coordinator = entry.runtime_data.coordinators.get(device.config_subentry_id)
    if coordinator is None or coordinator.device_id is None:
        raise InvalidRequestError("starting")
    return coordinator
