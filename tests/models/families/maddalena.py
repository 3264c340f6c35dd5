"""A microCLIMA, which dates only the first of its months."""

from . import composed, day, number

METERS = {
    "microclima": composed(
        "MAD 00 04",
        f"""
        04 06 {number(3300)}
        42 6C {day("2026-02-28")}
        44 06 {number(3200)}
        84 01 06 {number(2900)}
        C4 01 06 {number(2500)}
        """,
    ),
}
