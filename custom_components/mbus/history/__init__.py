"""Puts the values that a meter has stored into its sensors' long-term statistics."""

from .importing import async_import_deep_history
from .tracking import async_track_history

__all__ = ["async_import_deep_history", "async_track_history"]
