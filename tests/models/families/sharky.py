"""The simulated SHARKY, and relatives that send a fault in its manner."""

from functools import partial

from mbus_tools.simulator.families.sharky import Sharky

from . import NUMBER, composed

_IN_ERROR = """
    0C 06 34120000     # 1234 kWh
    8C 10 06 00000000  # tariff 1, unused
    0C 13 78560400     # 45.678 m³
    3C 2B BDEBDDDD     # power in error
    3B 3B BDEBDD       # flow in error
    0A 5A 1306         # 61.3 °C
    0A 5E 1204         # 41.2 °C
    42 6C 3F3C         # due date 2025-12-31
    4C 06 00100000     # 1000 kWh then
"""

METERS = {
    "standard": partial(Sharky, NUMBER),
    "all": partial(Sharky, NUMBER, subcode=0x00),
    "773": composed("HYD 28 04", _IN_ERROR, status=0x70),
    "f96_plus": composed("ELS 2F 04", _IN_ERROR, status=0x70),
}
