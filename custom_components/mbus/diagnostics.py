"""Diagnostics, which `mbus decode` reads and `mbus simulate` replays."""

import asyncio
from dataclasses import asdict
from typing import Any

from homeassistant.components.diagnostics import REDACTED
from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant
from homeassistant.helpers.device_registry import AnyDeviceEntry

from .bus import Target
from .coordinator import MbusConfigEntry, MbusCoordinator
from .protocol import DecodeError, LongFrame, decode_telegram
from .protocol.redaction import redact

_FIRST_ALIAS = 90_000_001


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: MbusConfigEntry
) -> dict[str, Any]:
    """Describe the bus and every meter."""
    return await _async_describe(entry, None)


async def async_get_device_diagnostics(
    hass: HomeAssistant, entry: MbusConfigEntry, device: AnyDeviceEntry
) -> dict[str, Any]:
    """Describe the bus and one meter, or every meter for the bus's own device."""
    return await _async_describe(entry, device.config_subentry_id and device.id)


async def _async_describe(
    entry: MbusConfigEntry, device_id: str | None
) -> dict[str, Any]:
    # A stable path holds the adapter's serial number, and a URL a host or a key.
    scheme, separator, _ = entry.data[CONF_DEVICE].partition("://")
    port = f"{scheme}://{REDACTED}" if separator else REDACTED
    if entry.state is not ConfigEntryState.LOADED:
        return {"port": port, "error": entry.error_reason_translation_key, "meters": []}

    bus = entry.runtime_data
    meters = []
    for alias, coordinator in enumerate(list(bus.coordinators.values()), _FIRST_ALIAS):
        if device_id in (None, coordinator.device_id):
            counts = bus.master.statistics_of(coordinator.config.target)
            meters.append({"counts": asdict(counts), **_meter(coordinator, str(alias))})
            await asyncio.sleep(0)
    return {"port": port, "counts": asdict(bus.master.statistics), "meters": meters}


def _meter(coordinator: MbusCoordinator, alias: str) -> dict[str, Any]:
    state, schedule = coordinator.state, coordinator.memory.schedule
    error = coordinator.last_exception if schedule.failures else None
    cause = error and error.__cause__
    frames = [telegram.frame for telegram in state.full]
    if isinstance(cause, DecodeError) and cause.frame:
        frames = [cause.frame]
    return {
        "target": _target(coordinator.config.target, alias),
        "profile": coordinator.profile.key,
        "profile_chosen_by_user": coordinator.config.profile is not None,
        "settings": dict(coordinator.config.settings),
        "interval": coordinator.poller.interval.total_seconds(),
        "reads_left": coordinator.access.reads_left,
        "read_at": state.read_at,
        "failed_polls": schedule.failures,
        "error": getattr(error, "translation_key", None),
        "faults": sorted(state.faults),
        "held_back": sorted(
            key for key, total in state.counters.totals.items() if total.held
        ),
        "telegrams": [_telegram(frame, alias) for frame in frames],
        "short_telegrams": [_telegram(each.frame, alias) for each in state.short],
    }


def _target(target: Target, alias: str) -> dict[str, Any]:
    data = target.as_dict()
    if target.address:
        data["address"] = str(target.address.with_id(alias))
    if target.selection:
        data["selection"]["mask"] = str(target.selection.mask.with_id(alias))
    return data


def _telegram(frame: LongFrame, alias: str) -> dict[str, Any]:
    frame = redact(frame, alias)
    raw = frame.to_bytes().hex().upper()
    try:
        return {"raw": raw, "decoded": decode_telegram(frame).as_dict()}
    except DecodeError as error:
        return {"raw": raw, "error": str(error)}
