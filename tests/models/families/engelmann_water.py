"""A WaterStar with a leak, and a WaterStar M with a low battery."""

from . import composed, number

METERS = {
    "waterstar": composed(
        "EFE 00 06",
        f"""
        04 6D 1E 0C 4F 33        # 2026-03-15 12:30
        04 13 {number(34567)}
        44 13 {number(30000)}
        84 01 13 {number(34000)}
        C4 01 13 {number(32000)}
        42 6C 3F 3C              # 2025-12-31
        02 6C 5F 3C              # 2026-12-31
        04 3B {number(12)}
        01 FD 17 20
        04 90 28 {number(1000)}
        """,
        status=0x27,
    ),
    "waterstar_m": composed(
        "DWZ 02 07",
        f"""
        04 6D 1E 0C 4F 33        # 2026-03-15 12:30
        04 13 {number(34567)}
        04 93 3C {number(3)}
        84 01 13 {number(34000)}
        02 FD 17 10 00
        """,
    ),
}
