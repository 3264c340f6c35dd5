"""The simulated sensonic 3 and P4.0, and a composed sensonic II."""

from functools import partial

from mbus_tools.simulator.families.ista import PulseAdapter, Sensonic

from . import NUMBER, composed

# No capture is public, so these are the standard's records for a heat meter.
_SENSONIC_2 = """
    0C 06 34120000  # 1234 kWh
    0C 14 78560000  # 56.78 m³
    0A 5A 1306      # 61.3 °C
    0A 5E 1204      # 41.2 °C
"""

METERS = {
    "sensonic_3": partial(Sensonic, NUMBER),
    "p4_0": partial(PulseAdapter, NUMBER, medium=0x07),
    "sensonic_2": composed("RKE 69 04", _SENSONIC_2),
}
