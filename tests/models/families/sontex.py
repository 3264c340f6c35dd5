"""A Supercal 531, and a meter of version 19 with its yearly due date."""

from . import composed, moment, number, real

METERS = {
    "supercal_531": composed(
        "SON 0D 04",
        f"""
        04 0E {number(91500)}
        04 14 {number(120000)}
        05 5B {real(65.5)}
        05 5F {real(45.25)}
        84 40 14 {number(2500)}
        C4 00 0E {number(80000)}
        C4 40 14 {number(2100)}
        """,
    ),
    "version_19": composed(
        "SON 19 04",
        f"""
        04 0E {number(5200)}
        84 0A 0E {number(3100)}
        84 40 14 {number(1550)}
        84 4A 14 {number(1400)}
        04 6D {moment("2026-03-10 09:00")}
        82 0A 6C E1 F7  # 1 July of every year
        """,
    ),
}
