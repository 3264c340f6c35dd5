"""A serial port or gateway, as bytes in and bytes out."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
import errno
import re
from typing import override
from urllib.parse import unquote

import serialx
from serialx.common import UnknownUriScheme

from .errors import (
    PortBusyError,
    PortDeniedError,
    PortError,
    PortInvalidError,
    PortMissingError,
    PortSettingsError,
    PortUnreachableError,
    TcpPortMissingError,
)
from .keepalive import keep_alive
from .port_text import lacks_tcp_port
from .rfc2217 import LenientTransport
from .timing import DEFAULT_BAUDRATE

CONNECT_TIMEOUT = 10.0
CONTROL_TIMEOUT = 5.0
HICCUP = 0.005
BUFFER_LIMIT = 4096

# These pass bytes only: baud rate and parity are set in the gateway itself.
_RAW_SCHEMES = ("socket://", "tcp://")
_SECRETS = re.compile(
    r"(?:(?:key|password|psk)=([^&#]+))|(?<=//)([^/]+)(?=@)", re.IGNORECASE
)
_ERROR_OF_ERRNO: dict[int | None, type[PortError]] = {
    errno.ENOENT: PortMissingError,
    errno.ENODEV: PortMissingError,
    errno.ENXIO: PortMissingError,
    errno.EBUSY: PortBusyError,
    errno.EACCES: PortDeniedError,
    errno.EPERM: PortDeniedError,
    errno.ENOTTY: PortInvalidError,
    errno.EISDIR: PortInvalidError,
    errno.ENOTDIR: PortInvalidError,
    errno.ENAMETOOLONG: PortInvalidError,
    errno.EINVAL: PortSettingsError,
}


class ConnectionLostError(PortUnreachableError):
    """The port was open, and opening it again may help."""


class _Receiver(asyncio.Protocol):
    """Collects the bytes of one connection; a stream reader cannot discard any."""

    def __init__(self, on_lost: Callable[[], None]) -> None:
        self._on_lost = on_lost
        self.buffer = b""
        self.heard_at: float | None = None
        self.lost = False
        self.changed = asyncio.Event()

    @override
    def data_received(self, data: bytes) -> None:
        self.buffer = (self.buffer + data)[-BUFFER_LIMIT:]
        self.heard_at = asyncio.get_running_loop().time()
        self.changed.set()

    @override
    def connection_lost(self, exc: Exception | None) -> None:
        self.lost = True
        self.changed.set()
        self._on_lost()

    async def wait(self, deadline: float) -> None:
        if not self.buffer and not self.lost:
            self.changed.clear()
            with suppress(TimeoutError):
                async with asyncio.timeout_at(deadline):
                    await self.changed.wait()


class Port:
    """One port, which can be opened again and again."""

    def __init__(self, url: str) -> None:
        """Take a path or a serialx URL."""
        self._url = url
        self.name = self._without_secrets(url)
        self.is_remote = "://" in url
        self.is_adjustable = not url.lower().startswith(_RAW_SCHEMES)
        self._transport: serialx.BaseSerialTransport | None = None
        self.on_lost: Callable[[], None] = lambda: None
        """Called when a connection ends, whoever has ended it."""
        self._receiver = _Receiver(self._tell_of_loss)
        self._settings: tuple[int, serialx.Parity] | None = None

    @property
    def is_open(self) -> bool:
        """Whether the port is open, as far as we have been told."""
        return self._transport is not None and not self._receiver.lost

    @property
    def heard_at(self) -> float | None:
        """The loop's time when this connection last brought a byte."""
        return self._receiver.heard_at

    async def open(self) -> None:
        """Open the port at 2400 baud with even parity."""
        await self.close()
        if self.is_remote and lacks_tcp_port(self._url):
            raise self._tcp_port_missing()
        try:
            await self._connect(DEFAULT_BAUDRATE)
        except PortSettingsError:
            await self._connect(_another_baudrate(DEFAULT_BAUDRATE))
            await self.configure(DEFAULT_BAUDRATE)

    async def _connect(self, baudrate: int) -> None:
        receiver = _Receiver(self._tell_of_loss)
        is_rfc2217 = self._url.lower().startswith("rfc2217://")
        try:
            async with asyncio.timeout(CONNECT_TIMEOUT):
                self._transport, _ = await serialx.create_serial_connection(
                    asyncio.get_running_loop(),
                    lambda: receiver,
                    self._url,
                    baudrate,
                    serialx.Parity.EVEN,
                    transport_cls=LenientTransport if is_rfc2217 else None,
                )
        # Each URL scheme has errors of its own, and Home Assistant adds schemes.
        except Exception as error:  # noqa: BLE001
            raise self._open_error(error) from None
        self._receiver, self._settings = receiver, (baudrate, serialx.Parity.EVEN)
        keep_alive(self._transport)

    def _tell_of_loss(self) -> None:
        self.on_lost()

    async def close(self) -> None:
        """Close the port, if it is open."""
        transport, self._transport = self._transport, None
        if transport:
            transport.abort()
            with suppress(TimeoutError):
                async with asyncio.timeout(CONTROL_TIMEOUT):
                    await transport.wait_closed()

    async def configure(self, baudrate: int, *, parity: bool = True) -> None:
        """Set the baud rate, and even parity or none."""
        wanted = serialx.Parity.EVEN if parity else serialx.Parity.NONE
        if self._settings == (baudrate, wanted):
            return
        if not self.is_adjustable and not parity:
            raise PortSettingsError(
                f"{self.name} cannot switch parity for the optical wake-up:"
                " use a local port, or the gateway's RFC 2217 mode"
            )
        transport, self._settings = self._open_transport(), None
        try:
            async with asyncio.timeout(CONTROL_TIMEOUT):
                await transport.flush()
                await _reconfigure(transport, baudrate, wanted)
        except (OSError, ValueError, serialx.SerialException) as error:
            kind = PortSettingsError if self.is_open else ConnectionLostError
            await self.close()
            action = f"cannot set {baudrate} baud 8{wanted.value}1 on"
            raise self._error(kind, action, error) from None
        self._settings = baudrate, wanted

    def write(self, data: bytes) -> None:
        """Start to send bytes."""
        try:
            self._open_transport().write(data)
        except (OSError, serialx.SerialException) as error:
            self._receiver.lost = True
            raise self._error(ConnectionLostError, "cannot write to", error) from None

    def take(self) -> bytes:
        """Return the bytes that have arrived since the last call."""
        data, self._receiver.buffer = self._receiver.buffer, b""
        return data

    async def read(self, deadline: float) -> bytes:
        """Return the next bytes, or none once the loop's time reaches `deadline`."""
        await self._receiver.wait(deadline)
        now = asyncio.get_running_loop().time()
        if now > deadline + HICCUP:
            # The machine was held up, and with it any bytes that were on their way.
            await self._receiver.wait(now + 2 * HICCUP)
        if not self._receiver.buffer:
            self._open_transport()
        return self.take()

    def _open_transport(self) -> serialx.BaseSerialTransport:
        if self._transport is None or self._receiver.lost:
            raise ConnectionLostError(f"the connection to {self.name} was lost")
        return self._transport

    def _open_error(self, cause: Exception) -> PortError:
        kind = _kind_of(cause)
        if kind is PortMissingError and lacks_tcp_port(self._url):
            return self._tcp_port_missing()
        return self._error(kind, "cannot open", cause)

    def _tcp_port_missing(self) -> PortError:
        return TcpPortMissingError(f"cannot open {self.name}: the TCP port is missing")

    def _error(self, kind: type[PortError], action: str, cause: Exception) -> PortError:
        """Tell the cause in words: chained, its text could put a key in the log."""
        reason = getattr(cause, "strerror", None) or str(cause) or "timed out"
        return kind(f"{action} {self.name}: {self._without_secrets(reason)}")

    def _without_secrets(self, text: str) -> str:
        for key, login in _SECRETS.findall(self._url):
            for secret in (key or login, unquote(key or login)):
                text = text.replace(secret, "***")
        return text


def _kind_of(error: Exception) -> type[PortError]:
    if isinstance(error, ValueError | UnknownUriScheme):
        return PortInvalidError
    if isinstance(error, serialx.UnsupportedSetting):
        return PortSettingsError
    return _ERROR_OF_ERRNO.get(getattr(error, "errno", None), PortUnreachableError)


def _another_baudrate(baudrate: int) -> int:
    """Return a speed to go by: a pty refuses even parity unless its speed changes."""
    return baudrate * 2


async def _reconfigure(
    transport: serialx.BaseSerialTransport, baudrate: int, parity: serialx.Parity
) -> None:
    try:
        await transport.reconfigure_port(baudrate=baudrate, parity=parity)
    except OSError as error:
        if error.errno != errno.EINVAL:
            raise
        for step in (_another_baudrate(baudrate), baudrate):
            await transport.reconfigure_port(baudrate=step, parity=parity)
