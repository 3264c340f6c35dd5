"""A working HYDRUS."""

from . import composed, digits, number

METERS = {
    "working": composed(
        "DME 70 07",
        f"""
        0C 13 {digits(45678)}
        8C 10 13 {digits(0)}
        8C 20 13 {digits(45678)}
        0B 3B {digits(360, 3)}
        02 5A {number(124, 2)}
        02 66 {number(185, 2)}
        04 6D 1E 0C 4F 32        # 2026-02-15 12:30
        4C 13 {digits(40000)}
        42 6C 3F 3C              # 2025-12-31
        42 EC 7E 5F 3C           # 2026-12-31
        """,
    )
}
