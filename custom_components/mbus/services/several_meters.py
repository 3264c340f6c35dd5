"""An action on all meters of a target, none of which holds up the others."""

import asyncio
from collections import defaultdict
from typing import Any

from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import ServiceCall
from homeassistant.exceptions import HomeAssistantError

from ..const import DOMAIN
from ..messages.texts import Texts
from ..models.commands import Answer
from .actions import Action
from .callers import async_require_control
from .one_meter import async_run
from .targets import Meter, async_targeted_meters

# A turn must come within the queue's patience, so a large bus is asked a few at a time.
_AT_ONCE_ON_A_BUS = 8
_MOST_CAUSES = 5


async def async_run_on_target(action: Action, call: ServiceCall) -> Answer:
    """Return each meter's outcome, or raise an error where nobody would see that."""
    meters = async_targeted_meters(call)
    for meter in meters:
        await async_require_control(call, meter.device.id)
    if _is_one_device(call, meters):
        answer = await async_run(action, call, meters[0].device.id)
        return {**answer, "meters": [_outcome(meters[0], answer)]}

    texts = await Texts.async_load(call.hass)
    places = defaultdict[str, asyncio.Semaphore](
        lambda: asyncio.Semaphore(_AT_ONCE_ON_A_BUS)
    )

    async def attempt(meter: Meter) -> dict[str, Any]:
        try:
            async with places[meter.entry.entry_id]:
                return _outcome(meter, await async_run(action, call, meter.device.id))
        except HomeAssistantError as error:
            failure = {"error": error.translation_key, "message": texts.error(error)}
            return _outcome(meter, failure) | {"success": False}

    outcomes = await asyncio.gather(*map(attempt, meters))
    failed = [each for each in outcomes if not each["success"]]
    if failed and not call.return_response:
        causes = (
            f"{each['name']}: {each['message']}" for each in failed[:_MOST_CAUSES]
        )
        raise HomeAssistantError(
            translation_domain=DOMAIN,
            translation_key="meters_failed",
            translation_placeholders={
                "failed": str(len(failed)),
                "count": str(len(outcomes)),
                "causes": " ".join(causes),
            },
        )
    return {"meters": outcomes}


def _is_one_device(call: ServiceCall, meters: list[Meter]) -> bool:
    """Whether the call names one meter: the editor turns a `device_id` into a list."""
    return len(meters) == 1 and call.data.get(ATTR_DEVICE_ID) == [meters[0].device.id]


def _outcome(meter: Meter, answer: Answer) -> dict[str, Any]:
    return {
        "device_id": meter.device.id,
        "number": meter.device.serial_number,
        "name": meter.subentry.title,
        "success": True,
        **answer,
    }
