"""Diehl SHARKY 774 and its family."""

from .profile import Sharky
from .status import StatusCodes

__all__ = ["Sharky", "StatusCodes"]
