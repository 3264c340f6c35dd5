"""Diehl SHARKY 774 and its family."""

from ...profile import Profile
from .profile import Sharky

PROFILES: tuple[type[Profile], ...] = (Sharky,)
