"""Why a meter could not be reached."""


class BusError(Exception):
    """Base of everything that the master raises."""


class PortError(BusError):
    """The port cannot be used."""


class ClosedError(PortError):
    """The bus has been shut down, or the meter taken off it."""


class PortMissingError(PortError):
    """There is no such device; an adapter may have been unplugged."""


class PortBusyError(PortError):
    """Another program holds the port, or another client the gateway."""


class PortDeniedError(PortError):
    """This user may not open the port."""


class PortUnreachableError(PortError):
    """The gateway refused the connection, did not answer or is unknown."""


class PortInvalidError(PortError):
    """The text is not the path or URL of a serial port."""


class TcpPortMissingError(PortInvalidError):
    """The text names a gateway's host, but not its TCP port."""


class PortSettingsError(PortError):
    """The port cannot switch to the parity or baud rate that is needed."""


class NoTurnError(BusError):
    """An urgent request would have to wait too long for its turn."""


class LineFaultError(BusError):
    """The line carries noise where no meter can be answering."""


class NoiseError(LineFaultError):
    """A search can tell nothing on the line from noise."""

    def __init__(self) -> None:
        """Say what to look for."""
        super().__init__(
            "there is noise at addresses that no meter can have:"
            " look for a short circuit, an overloaded master or a faulty converter"
        )


class MeterError(BusError):
    """The port works, but a meter did not answer as it should."""


class NoReplyError(MeterError):
    """The meter stayed silent."""


class BadReplyError(MeterError):
    """Something arrived, but no valid reply."""


class WrongMeterError(MeterError):
    """A valid reply came from another meter than the one that was asked."""
