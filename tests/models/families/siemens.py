"""A WFM21 with an error, and a Q heat without."""

from . import composed, day, digits, moment, text

METERS = {
    "wfm21": composed(
        "LSE 10 04",
        f"""
        0C 05 {digits(23450)}
        0C 13 {digits(150250)}
        04 6D {moment("2026-03-10 09:00")}
        32 6C {day("2026-03-02")}
        0D FD 0B {text("WFM21")}
        0F 37 FD 17 0400000000000000 02 7A 0100
        """,
    ),
    "q_heat": composed(
        "QDS 46 04",
        f"""
        0C 05 {digits(51000)}
        4C 05 {digits(42000)}
        42 6C {day("2025-12-31")}
        CC 08 05 {digits(50100)}
        C2 08 6C {day("2026-02-28")}
        32 6C FFFF
        """,
    ),
}
