"""Registers the actions, and does what they all have in common."""

from contextlib import suppress
from functools import partial

from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, callback
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import (
    async_get_device_and_config_entry,
    async_register_admin_service,
)
import probatio

from ..const import DOMAIN
from ..coordinator import MbusConfigEntry, MbusCoordinator
from ..messages.errors import READ_ERRORS, translated
from ..models.errors import InvalidRequestError, OperationError
from .actions import ACTIONS, Action
from .callers import async_require_control, without_secrets
from .writing import async_run_operation

ATTR_CONFIRM = "confirm"


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    for name, action in ACTIONS.items():
        fields = {probatio.Required(ATTR_DEVICE_ID): cv.string, **action.fields}
        if action.needs_confirmation:
            # Optional here, so that its absence gets an error that says why it matters.
            fields[probatio.Optional(ATTR_CONFIRM)] = cv.boolean
        register = (
            partial(async_register_admin_service, hass)
            if action.needs_admin
            else hass.services.async_register
        )
        handler = partial(_async_handle, action)
        register(DOMAIN, name, handler, probatio.Schema(fields), action.response)


async def _async_handle(action: Action, call: ServiceCall) -> ServiceResponse:
    try:
        return await _async_run(action, call)
    except OperationError as error:
        refused = isinstance(error, InvalidRequestError)
        raise (ServiceValidationError if refused else HomeAssistantError)(
            translation_domain=DOMAIN,
            translation_key=error.key,
            translation_placeholders=error.placeholders,
        ) from error
    except READ_ERRORS as error:
        raise translated(HomeAssistantError, error) from error


async def _async_run(action: Action, call: ServiceCall) -> ServiceResponse:
    fields = dict(call.data)
    await async_require_control(call, fields[ATTR_DEVICE_ID])
    coordinator = _coordinator(call.hass, fields.pop(ATTR_DEVICE_ID))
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
    response: ServiceResponse = without_secrets(answer or {})
    return response


def _coordinator(hass: HomeAssistant, device_id: str) -> MbusCoordinator:
    entry: MbusConfigEntry
    device, entry = async_get_device_and_config_entry(hass, DOMAIN, device_id)
    for coordinator in entry.runtime_data.coordinators.values():
        if coordinator.device_id == device.id:
            return coordinator
    raise InvalidRequestError("starting")
