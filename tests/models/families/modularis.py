"""A Modularis that began just under zero, and whose ring of months is not yet full."""

from . import composed, number

METERS = {
    "new": composed(
        "WZG 03 16",
        f"""
        04 13 {number(4321)}
        04 6D 00 0A 4A 33        # 2026-03-10 10:00
        42 6C 3F 3C              # 2025-12-31
        44 13 {number(1500)}
        42 EC 7E 5F 3C           # 2026-12-31
        82 01 6C 5F 31           # 2026-01-31
        84 01 13 {number(3500)}
        C2 01 6C 5C 32           # 2026-02-28
        C4 01 13 {number(4000)}
        82 02 6C 00 00
        84 02 13 {number(0)}
        82 06 6C 3E 3B           # 2025-11-30
        84 06 13 {number(99999994)}
        C2 06 6C 3F 3C           # 2025-12-31
        C4 06 13 {number(1500)}
        """,
    )
}
