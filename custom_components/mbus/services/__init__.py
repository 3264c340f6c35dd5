"""Registers the actions."""

from functools import partial

from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_admin_service
import probatio

from ..const import DOMAIN
from ..messages.errors import explaining
from .actions import ACTIONS, Action
from .billing import async_setup_get_readings
from .callers import async_require_admin, async_require_control
from .one_meter import ATTR_CONFIRM, async_run
from .several_meters import async_run_on_target
from .targets import async_is_bus

_TARGET_KEYS = [str(key) for key in cv.TARGET_SERVICE_FIELDS]


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    for name, action in ACTIONS.items():
        register = (
            partial(async_register_admin_service, hass)
            if action.needs_admin
            else hass.services.async_register
        )
        handler = partial(_async_handle, action)
        register(DOMAIN, name, handler, _schema(action), action.response)
    async_setup_get_readings(hass)


def _schema(action: Action) -> probatio.Schema:
    fields = dict(action.fields)
    if action.needs_confirmation:
        # Optional here, so that its absence gets an error that says why it matters.
        fields[probatio.Optional(ATTR_CONFIRM)] = cv.boolean
    if not action.takes_target:
        return probatio.Schema({probatio.Required(ATTR_DEVICE_ID): cv.string, **fields})
    # Home Assistant's own would make a list of a single id.
    one_or_more = {probatio.Optional(ATTR_DEVICE_ID): probatio.Any(str, [str])}
    return probatio.Schema(cv.ENTITY_SERVICE_FIELDS).extend(one_or_more | fields)


async def _async_handle(action: Action, call: ServiceCall) -> ServiceResponse:
    # What needs confirming can destroy data, even where the action otherwise only reads.
    if call.data.get(ATTR_CONFIRM):
        await async_require_admin(call)
    device_id = call.data.get(ATTR_DEVICE_ID)
    is_alone = len(call.data.keys() & _TARGET_KEYS) == 1
    if (
        isinstance(device_id, str)
        and is_alone
        and not (action.takes_target and async_is_bus(call.hass, device_id))
    ):
        await async_require_control(call, device_id)
        return await async_run(action, call, device_id)
    with explaining():
        return await async_run_on_target(action, call)
