"""Finds the meters on a bus."""

from .probe import FoundMeter
from .survey import SearchResult, identify, search

__all__ = ["FoundMeter", "SearchResult", "identify", "search"]
