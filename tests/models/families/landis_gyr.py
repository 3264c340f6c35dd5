"""The simulated T230, and a UH50 whose stored values have no whole date."""

from functools import partial

from mbus_tools.simulator.families.landis_gyr import T230

from . import NUMBER, composed, digits, moment

METERS = {
    "t230": partial(T230, NUMBER),
    "uh50": composed(
        "LUG 04 04",
        f"""
        0C 06 {digits(88000)}
        0C 14 {digits(310000)}
        0A 5B {digits(72, 2)}
        0A 5F {digits(48, 2)}
        4C 06 {digits(79000)}
        89 10 71 60
        9B 10 2D {digits(420, 3)}
        DB 10 2D {digits(390, 3)}
        0C 22 {digits(40000)}
        3C 22 {digits(12)}
        7C 22 {digits(10)}
        42 6C 01 07  # 1 July of year 0
        8C 20 06 {digits(0)}
        8C 01 06 {digits(87500)}
        04 6D {moment("2026-03-10 09:00")}
        """,
    ),
}
