"""Serve a line in memory, as a serialx port that needs no socket or device."""

import asyncio
import errno
from itertools import count
import os
from typing import Any, Self, override

import serialx

from .line import Line, Settings

SCHEME = "mbus-sim://"

_PORTS: dict[str, MemoryPort] = {}
_NUMBERS = count(1)


class MemoryPort:
    """An adapter on a line. Its `url` can be opened inside its `with` block."""

    def __init__(self, line: Line, name: str | None = None) -> None:
        """Make an adapter that is plugged in and free."""
        self.line = line
        self.url = f"{SCHEME}{name or next(_NUMBERS)}"
        self.error: Exception | None = None
        """What opening raises."""
        self.busy = False
        """Whether another program holds the port."""
        self.fixed = False
        """Whether it refuses to change its baud rate and parity once it is open."""
        self.connect_time = 0.0
        """Seconds that opening takes."""
        self.opened = 0
        """How often it has been opened."""
        self.transport: _Transport | None = None

    def __enter__(self) -> Self:
        """Make the URL known."""
        _PORTS[self.url] = self
        return self

    def __exit__(self, *_: object) -> None:
        """Take the adapter away."""
        self.hang_up()
        del _PORTS[self.url]

    def hang_up(self) -> None:
        """End the connection, as a gateway does with an idle one."""
        if self.transport:
            self.transport.end(_os_error(errno.EIO))

    def stall(self) -> None:
        """Keep the connection but pass nothing back, as a hung gateway does."""
        self.line.attach(lambda _: None)

    def unplug(self) -> None:
        """End the connection, and be missing until `replug`."""
        self.error = _os_error(errno.ENOENT)
        self.hang_up()

    def replug(self) -> None:
        """Be there again."""
        self.error = None


def _os_error(code: int) -> OSError:
    return OSError(code, os.strerror(code))


class _Transport(serialx.BaseSerialTransport):
    """One connection to a memory port."""

    _port: MemoryPort | None = None
    _settings: Settings

    @override
    async def _connect(self, *, path: str | None, **kwargs: Any) -> None:
        if (port := _PORTS.get(path or "")) is None:
            raise _os_error(errno.ENOENT)
        await asyncio.sleep(port.connect_time)
        if port.error:
            raise port.error.with_traceback(None)
        if port.busy or port.line.in_use:
            raise _os_error(errno.EBUSY)
        self._port, port.transport = port, self
        self._settings = Settings(kwargs["baudrate"], kwargs["parity"].value)
        port.opened += 1
        port.line.attach(self._protocol.data_received)
        self._call_protocol_connection_made()

    def _open_port(self) -> MemoryPort:
        if self._port is None:
            raise _os_error(errno.EIO)
        return self._port

    @override
    def write(self, data: bytes | bytearray | memoryview) -> None:
        self._open_port().line.write(bytes(data), self._settings)

    @override
    async def reconfigure_port(self, **changes: Any) -> None:
        await self._reconfigure_port(changes)

    @override
    async def _reconfigure_port(self, update: Any) -> None:
        if self._open_port().fixed:
            raise serialx.UnsupportedSetting("The port's settings are fixed")
        self._settings = Settings(
            update.get("baudrate") or self._settings.baudrate,
            serialx.Parity(update.get("parity") or self._settings.parity).value,
        )

    def end(self, error: OSError | None) -> None:
        """Leave the line, and tell the protocol why."""
        if self._port:
            self._port.line.detach()
            self._port.transport = None
            self._port = None
        self._closing = True
        self._loop.call_soon(self._call_protocol_connection_lost, error)

    @override
    def close(self) -> None:
        self.end(None)

    abort = close

    @override
    async def _flush(self) -> None:
        """Return at once, like the many adapters that cannot tell."""

    @override
    async def _get_modem_pins(self) -> serialx.ModemPins:
        return serialx.ModemPins()

    @override
    async def _set_modem_pins(self, modem_pins: serialx.ModemPins) -> None:
        """Ignore the pins, which M-Bus does not use."""


serialx.register_uri_handler(
    scheme=SCHEME,
    unique_scheme=SCHEME,
    sync_cls=serialx.Serial,  # type: ignore[type-abstract]  # Required, but unused.
    async_transport_cls=_Transport,
)
