"""A Falcon, with its two dates in storage 1."""

from . import composed, digits, number

METERS = {
    "falcon": composed(
        "ELS 0A 07",
        f"""
        0C 13 {digits(765432)}
        04 6D 1E 0C 4F 32        # 2026-02-15 12:30
        42 6C 3F 3C              # 2025-12-31
        4C 13 {digits(750000)}
        42 EC 7E 5F 3C           # 2026-12-31
        12 3B {number(2400, 2)}
        42 6C 4A 31              # 2026-01-10
        02 3B {number(600, 2)}
        """,
    )
}
