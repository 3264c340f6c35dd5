"""The integration's actions."""

from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_get_device_and_config_entry
import probatio

from ..const import DOMAIN
from ..coordinator import MbusConfigEntry, MbusCoordinator


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    hass.services.async_register(
        DOMAIN,
        "read_meter",
        _async_read_meter,
        probatio.Schema({probatio.Required(ATTR_DEVICE_ID): cv.string}),
        SupportsResponse.OPTIONAL,
    )


def _coordinator(call: ServiceCall) -> MbusCoordinator:
    entry: MbusConfigEntry
    device, entry = async_get_device_and_config_entry(
        call.hass, DOMAIN, call.data[ATTR_DEVICE_ID]
    )
    for coordinator in entry.runtime_data.coordinators.values():
        if coordinator.device_id == device.id:
            return coordinator
    raise ServiceValidationError(translation_domain=DOMAIN, translation_key="starting")


async def _async_read_meter(call: ServiceCall) -> ServiceResponse:
    read_out = await _coordinator(call).async_read_now()
    telegrams = [telegram.as_dict() for telegram in read_out.telegrams]
    header = {
        key: telegrams[0][key]
        for key in ("id", "manufacturer", "version", "medium", "status")
    }
    return {
        **header,
        "complete": read_out.complete,
        "records": [record for telegram in telegrams for record in telegram["records"]],
    }
