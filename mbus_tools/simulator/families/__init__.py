"""Simulated meters, one file a family."""

from ..meter import Meter
from .generic import ElectricityMeter, GasMeter, HeatMeter, WaterMeter


def demo_meters() -> list[Meter]:
    """Return the meters of the demo bus."""
    return [
        HeatMeter("10000011", primary=1),
        WaterMeter("20000022", primary=2),
        GasMeter("30000033", primary=3),
        ElectricityMeter("40000044", primary=4),
    ]
