"""The bus master, on asyncio and serialx: polls, commands and the search."""

from .errors import (
    BadReplyError,
    BusError,
    LineFaultError,
    MeterError,
    NoReplyError,
    PortBusyError,
    PortDeniedError,
    PortError,
    PortInvalidError,
    PortMissingError,
    PortSettingsError,
    PortUnreachableError,
    WrongMeterError,
)
from .link import Statistics
from .master import Master
from .search import FoundMeter, SearchResult, identify, search
from .session import MAX_TELEGRAMS, ReadOut, Session
from .target import Selection, Target, WakeUp

__all__ = [
    "MAX_TELEGRAMS",
    "BadReplyError",
    "BusError",
    "FoundMeter",
    "LineFaultError",
    "Master",
    "MeterError",
    "NoReplyError",
    "PortBusyError",
    "PortDeniedError",
    "PortError",
    "PortInvalidError",
    "PortMissingError",
    "PortSettingsError",
    "PortUnreachableError",
    "ReadOut",
    "SearchResult",
    "Selection",
    "Session",
    "Statistics",
    "Target",
    "WakeUp",
    "WrongMeterError",
    "identify",
    "search",
]
