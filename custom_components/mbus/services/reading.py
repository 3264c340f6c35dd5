"""The actions that only read."""

import inspect
from typing import Any

from ..coordinator import MbusCoordinator
from ..models.commands import Answer
from ..models.errors import InvalidRequestError


async def async_read_meter(coordinator: MbusCoordinator) -> Answer:
    """Read the meter now, and return its header, faults and records."""
    read_out = await coordinator.async_read_now()
    telegrams = [telegram.as_dict() for telegram in read_out.telegrams]
    header = {
        key: telegrams[0][key]
        for key in ("id", "manufacturer", "version", "medium", "status")
    }
    return {
        **header,
        "complete": read_out.complete,
        "faults": sorted(coordinator.state.faults),
        "records": [record for telegram in telegrams for record in telegram["records"]],
    }


async def async_read_log(
    coordinator: MbusCoordinator, log: str, *, confirm: bool = False, **fields: Any
) -> Answer | None:
    """Return the entries of one of the profile's logs."""
    logs = coordinator.profile.logs
    if not logs:
        raise InvalidRequestError("no_logs", name=coordinator.name)
    if log not in logs:
        raise InvalidRequestError("unknown_log", logs=", ".join(logs))
    if others := fields.keys() - inspect.signature(logs[log]).parameters.keys():
        raise InvalidRequestError("field_not_offered", log=log, field=min(others))
    if fields.get("mode") == "reset" and not confirm:
        raise InvalidRequestError("confirmation_needed")
    async with coordinator.command_turn() as session:
        return await logs[log](session, **fields)
