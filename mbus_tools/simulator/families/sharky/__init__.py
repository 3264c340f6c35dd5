"""A Diehl SHARKY 774, built from the tables of its communication manual."""

from ...meter import Meter
from .meter import Sharky

__all__ = ["Sharky", "demo"]


def demo(*, leak: bool = False) -> list[Meter]:
    """Return the demo's meter. With `leak`, one comes and goes every three minutes."""
    return [Sharky("77400001", primary=21, leak_seconds=180 if leak else None)]
