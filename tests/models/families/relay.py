"""A PadPuls M2 on a gas meter."""

from . import composed, day, digits, moment

METERS = {
    "padpuls_m2": composed(
        "REL 41 03",
        f"""
        0C 14 {digits(1234550)}
        04 6D {moment("2026-03-10 09:00")}
        42 6C {day("2025-12-31")}
        4C 14 {digits(1180000)}
        42 EC 7E {day("2026-12-31")}
        0F C0 01 01 0C
        """,
    ),
}
