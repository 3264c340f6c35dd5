"""The recorder's fixtures, and a start that a test can choose."""

import pytest

from ..conftest import START
from ..recorder import enable_statistics, mock_recorder_before_hass, recorded

__all__ = ["enable_statistics", "mock_recorder_before_hass", "recorded"]


@pytest.fixture
def start(request, freezer):
    """Start the wall clock at the test's parameter, if it has one."""
    freezer.move_to(getattr(request, "param", START))
