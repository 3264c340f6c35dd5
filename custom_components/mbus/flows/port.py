"""The port that a user picks or types."""

import asyncio
from contextlib import AsyncExitStack, suppress
import os
from urllib.parse import urlsplit

from homeassistant.components import usb
from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant
from homeassistant.helpers.selector import SerialPortSelector, TextSelector
import probatio

from ..bus import Master, MeterError
from ..bus.port_text import clean_port
from ..const import DOMAIN
from ..coordinator import MbusConfigEntry, meter_configs

PICKED_PORT = probatio.Schema({probatio.Required(CONF_DEVICE): SerialPortSelector()})
_TYPED_PORT = probatio.Schema({probatio.Required(CONF_DEVICE): TextSelector()})

_TCP_SCHEMES = ("socket", "tcp", "rfc2217")

# The form has no progress bar, and each silent meter takes a few seconds.
_SECONDS_TO_ANSWER = 10


async def async_clean_port(hass: HomeAssistant, text: str) -> str:
    """Return the port as it is stored: a URL, or a path that survives replugging."""
    port = clean_port(text)
    if port.startswith("/dev/") and port.isprintable():
        return await hass.async_add_executor_job(usb.get_serial_by_id, port)
    return port


async def async_schema_to_correct(hass: HomeAssistant, port: str) -> probatio.Schema:
    """Return the form for after an error. The picker would not let typed text be edited."""
    is_listed = port.startswith("esphome") or await hass.async_add_executor_job(
        os.path.exists, port
    )
    return PICKED_PORT if is_listed else _TYPED_PORT


def port_title(port: str) -> str:
    """Return a name for the bus, without the key that a URL may hold."""
    url = urlsplit(port)
    place = url.netloc.rpartition("@")[2] if url.scheme else port.rpartition("/")[2]
    return f"M-Bus {place}"


def _endpoint(port: str) -> object:
    """Return what is equal for all spellings of one port."""
    with suppress(ValueError):
        url = urlsplit(port)
        if url.scheme in _TCP_SCHEMES:
            host = "127.0.0.1" if url.hostname == "localhost" else url.hostname
            return host, url.port
        if not url.scheme:
            return os.path.realpath(port)
    return port


async def async_entry_on_port(hass: HomeAssistant, port: str) -> str | None:
    """Return the id of the entry that has this port."""
    ports = {
        entry.entry_id: entry.data[CONF_DEVICE]
        for entry in hass.config_entries.async_entries(DOMAIN, include_ignore=False)
    }

    def find() -> str | None:
        wanted = _endpoint(port)
        return next((key for key in ports if _endpoint(ports[key]) == wanted), None)

    return await hass.async_add_executor_job(find)


async def async_reaches_meters(entry: MbusConfigEntry, port: str) -> bool:
    """Return whether a meter of the entry acknowledges on a port, which costs no read."""
    targets = [config.target for config in meter_configs(entry)]
    async with AsyncExitStack() as stack:
        if entry.state is ConfigEntryState.LOADED:
            # This may be the entry's own gateway, which takes only one connection.
            running = entry.runtime_data.master.reserve(urgent=True)
            await (await stack.enter_async_context(running)).port.close()
        master = Master(port)
        stack.push_async_callback(master.close)
        await master.open()
        with suppress(TimeoutError):
            async with asyncio.timeout(_SECONDS_TO_ANSWER):
                for target in targets:
                    with suppress(MeterError):
                        async with master.turn(target):
                            return True
    return not targets
