"""A healthy EDC module that remembers a leak, a standstill and being fitted."""

from . import composed, number

METERS = {
    "edc": composed(
        "ZRI 00 07",
        f"""
        04 6D 1E 0C 4F 32        # 2026-02-15 12:30
        04 13 {number(54321)}
        04 13 {number(17)}
        42 6C 41 31              # 2026-01-01
        44 13 {number(50000)}
        82 01 6C 41 32           # 2026-02-01
        84 01 13 {number(53000)}
        C2 01 6C 4E 32           # 2026-02-14
        C4 01 13 {number(54200)}
        82 02 6C 4F 32           # 2026-02-15
        84 02 13 {number(54300)}
        02 FD 17 A0 04
        """,
    )
}
