"""Simulated meters, one file a family."""

from ..meter import Meter
from . import (
    abb,
    eastron,
    engelmann,
    ista,
    kamstrup,
    landis_gyr,
    metra,
    sensycal,
    sharky,
    zenner,
)
from .generic import ElectricityMeter, GasMeter, HeatMeter, WaterMeter

__all__ = ["ElectricityMeter", "GasMeter", "HeatMeter", "WaterMeter", "demo_meters"]


def demo_meters() -> list[Meter]:
    """Return the meters of the demo bus."""
    families = (eastron, engelmann, ista, kamstrup, landis_gyr, metra, sensycal, zenner)
    return [
        HeatMeter("10000011", primary=1),
        WaterMeter("20000022", primary=5),
        GasMeter("30000033", primary=3),
        *abb.demo(),
        metra.standard_example(),
        *sharky.demo(leak=True),
        *(meter for family in families for meter in family.demo()),
    ]
