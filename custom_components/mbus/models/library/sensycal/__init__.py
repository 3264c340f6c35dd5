"""ABB SensyCal FCU200 and FCU400."""

from .profile import SensyCal
from .variants import SensyCalG, SensyCalIR, SensyCalP, SensyCalS, SensyCalT, SensyCalW

__all__ = [
    "SensyCal",
    "SensyCalG",
    "SensyCalIR",
    "SensyCalP",
    "SensyCalS",
    "SensyCalT",
    "SensyCalW",
]
