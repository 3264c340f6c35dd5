"""The table of actions."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from homeassistant.core import SupportsResponse
from homeassistant.helpers import config_validation as cv
from probatio import All, In, Length, Optional, Required

from ..history import async_import_deep_history
from ..models import LIBRARY
from ..models.commands import Answer
from ..protocol.address import MAX_PRIMARY_ADDRESS
from ..protocol.commands import BAUD_RATES
from . import addressing, interval, preset, reading, writing
from .fields import (
    between,
    hex_data,
    identification_number,
    minutes,
    one_of,
    real_number,
)


@dataclass(frozen=True, kw_only=True, slots=True)
class Action:
    """An action on one meter."""

    handler: Callable[..., Awaitable[Answer | None]] | None = None
    """Takes the coordinator and the fields. By default, the profile's command runs."""
    fields: Mapping[Any, Any] = field(default_factory=dict)
    takes_target: bool = False
    """Whether it can be given several meters."""
    needs_profile: bool = False
    """Whether only meters whose profile has a command of this name can do it."""
    needs_admin: bool = True
    needs_confirmation: bool = False
    reads_afterwards: bool = True
    """Whether a read of the meter follows, so that its entities show the effect."""
    response: SupportsResponse = SupportsResponse.OPTIONAL


def _word(name: str) -> In:
    return In(sorted(LIBRARY.choices(name)))


_BYTE = between(0, 0xFF)
_POSITION = between(0, 0xFFFF)
_VALUES = {Required("values"): All(cv.ensure_list, [_word("values")], Length(min=1))}

ACTIONS = {
    "read_meter": Action(
        handler=reading.async_read_meter,
        takes_target=True,
        needs_admin=False,
        reads_afterwards=False,
    ),
    "read_log": Action(
        handler=reading.async_read_log,
        fields={
            Required("log"): cv.string,
            Optional("first"): _POSITION,
            Optional("last"): _POSITION,
            Optional("field"): _word("field"),
            Optional("mode"): cv.string,
            Optional("confirm"): cv.boolean,
        },
        needs_admin=False,
        reads_afterwards=False,
        response=SupportsResponse.ONLY,
    ),
    "import_history": Action(
        handler=async_import_deep_history, takes_target=True, reads_afterwards=False
    ),
    "set_clock": Action(handler=writing.async_set_clock, takes_target=True),
    "set_interval": Action(
        handler=interval.async_set_interval,
        fields={Optional("interval"): minutes},
        takes_target=True,
        reads_afterwards=False,
    ),
    "set_primary_address": Action(
        handler=addressing.async_set_primary_address,
        fields={Required("address"): between(0, MAX_PRIMARY_ADDRESS)},
    ),
    "set_identification_number": Action(
        handler=addressing.async_set_identification_number,
        fields={Required("number"): identification_number},
    ),
    "set_baud_rate": Action(
        handler=addressing.async_set_baud_rate,
        fields={Required("baud_rate"): one_of(BAUD_RATES)},
    ),
    # It wipes the output list of some meters, which no header tells from the others.
    # A poll may choose a telegram of its own, so none follows these two.
    "application_reset": Action(
        handler=writing.async_application_reset,
        fields={Optional("subcode"): _BYTE},
        needs_confirmation=True,
        reads_afterwards=False,
    ),
    "send_command": Action(
        handler=writing.async_send_command,
        fields={
            Required("ci"): _BYTE,
            Optional("data"): hex_data,
            Optional("read_reply"): cv.boolean,
        },
        needs_confirmation=True,
        reads_afterwards=False,
    ),
    "set_due_date": Action(
        handler=writing.async_set_due_date,
        fields={Required("number"): between(1, 2), Required("date"): cv.date},
        needs_profile=True,
    ),
    "clear_operating_days": Action(needs_profile=True, needs_confirmation=True),
    "clear_error_hours": Action(needs_profile=True, needs_confirmation=True),
    "acknowledge_errors": Action(needs_profile=True),
    "clear_output_list": Action(needs_profile=True, needs_confirmation=True),
    "restore_output_list": Action(needs_profile=True),
    "extend_output_list": Action(fields=_VALUES, needs_profile=True),
    "set_output_list": Action(
        fields=_VALUES, needs_profile=True, needs_confirmation=True
    ),
    "save_output_list": Action(needs_profile=True, needs_confirmation=True),
    "preset_counter": Action(
        handler=preset.async_preset_counter,
        fields={
            Required("counter"): _word("counter"),
            Required("value"): real_number,
        },
        needs_profile=True,
        needs_confirmation=True,
    ),
}
