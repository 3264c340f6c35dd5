"""Fixtures for the tests of profiles."""

from .owner import folder  # noqa: F401
