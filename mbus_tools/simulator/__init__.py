"""Simulated meters on a simulated line.

Nothing here comes from the integration, so that the two cannot share a mistake.
"""

from .encrypting import EncryptingMeter
from .frames import ACK, Request, long_frame
from .line import Line
from .memory import MemoryPort
from .meter import Heard, Meter
from .replay import ReplayMeter
from .servers import serve_pty, serve_tcp

__all__ = [
    "ACK",
    "EncryptingMeter",
    "Heard",
    "Line",
    "MemoryPort",
    "Meter",
    "ReplayMeter",
    "Request",
    "long_frame",
    "serve_pty",
    "serve_tcp",
]
