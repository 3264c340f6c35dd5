"""What the commands that talk to a bus have in common."""

from argparse import ArgumentParser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from custom_components.mbus.bus import (
    BusError,
    Master,
    PortBusyError,
    PortDeniedError,
    PortInvalidError,
    PortMissingError,
    PortUnreachableError,
    TcpPortMissingError,
    WakeUp,
)
from custom_components.mbus.bus.port_text import clean_port
from custom_components.mbus.protocol import DecodeError

from .errors import CommandError
from .keys import explain

_PORT_FORMS = (
    "a path such as /dev/ttyUSB0, HOST:PORT, socket://HOST:PORT or rfc2217://HOST:PORT"
)
_ADVICE = {
    PortBusyError: "Stop the program that uses it, which may be Home Assistant.",
    PortDeniedError: "Join the group that owns it, which is usually dialout.",
    PortInvalidError: f"A port is {_PORT_FORMS}.",
    PortMissingError: f"Is the adapter plugged in? A port is {_PORT_FORMS}.",
    PortUnreachableError: "Check the gateway's address; most take one client only.",
    TcpPortMissingError: "Write socket://HOST:PORT; the gateway's settings show it.",
}


def add_port_arguments(parser: ArgumentParser) -> None:
    """Declare how the bus is reached."""
    parser.add_argument("port", metavar="PORT", type=clean_port, help=_PORT_FORMS)
    parser.add_argument(
        "--wake-up",
        choices=[kind.value for kind in WakeUp],
        help="for an optical head: what wakes the meter, bytes of 55 or of 00",
    )


@asynccontextmanager
async def connect(port: str) -> AsyncIterator[Master]:
    """Give the master of a bus, and turn its failures into the command's."""
    master = Master(port)
    try:
        await master.open()
        yield master
    except (BusError, DecodeError) as error:
        advice = [_ADVICE[kind] for kind in type(error).__mro__ if kind in _ADVICE]
        raise CommandError(". ".join([explain(error), *advice[:1]])) from error
    finally:
        await master.close()
