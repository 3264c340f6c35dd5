"""ABB SensyCal FCU200 and FCU400.

The manual leaves out the header, the standard answer, the layout of the error texts and
the records of the logger. Those are made up here, within what it does say.
"""

from ...meter import Meter
from .meter import SensyCal

__all__ = ["SensyCal", "demo"]


def demo() -> list[Meter]:
    """Return the demo's meter."""
    return [SensyCal("20040001", primary=41)]
