"""The bus master, on asyncio and serialx: polls, commands and the search."""

from .errors import (
    BadReplyError,
    BusError,
    ClosedError,
    LineFaultError,
    MeterError,
    NoReplyError,
    NoTurnError,
    PortBusyError,
    PortDeniedError,
    PortError,
    PortInvalidError,
    PortMissingError,
    PortSettingsError,
    PortUnreachableError,
    TcpPortMissingError,
    WrongMeterError,
)
from .link import Statistics
from .master import Master
from .queue import Request
from .search import FoundMeter, SearchResult, identify, search
from .session import MAX_TELEGRAMS, ReadOut, Session
from .target import Selection, Target, WakeUp

__all__ = [
    "MAX_TELEGRAMS",
    "BadReplyError",
    "BusError",
    "ClosedError",
    "FoundMeter",
    "LineFaultError",
    "Master",
    "MeterError",
    "NoReplyError",
    "NoTurnError",
    "PortBusyError",
    "PortDeniedError",
    "PortError",
    "PortInvalidError",
    "PortMissingError",
    "PortSettingsError",
    "PortUnreachableError",
    "ReadOut",
    "Request",
    "SearchResult",
    "Selection",
    "Session",
    "Statistics",
    "Target",
    "TcpPortMissingError",
    "WakeUp",
    "WrongMeterError",
    "identify",
    "search",
]
