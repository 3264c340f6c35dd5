"""Meters that have only a name, with records that the standard explains."""

from . import composed, digits, number

METERS = {
    "axioma": composed(
        "AXI 10 07",
        f"""
        04 6D 1E 0C 4F 32        # 2026-02-15 12:30
        04 13 {number(23456)}
        04 93 3C {number(7)}
        02 3B {number(480, 2)}
        02 59 {number(1234, 2)}
        42 6C 01 01              # never filled
        44 13 {number(0)}
        """,
    ),
    "iperl": composed("SEN 68 07", f"04 13 {number(98765)} 02 3B {number(120, 2)}"),
    "g350": composed(
        "LGB 40 03", f"4C 13 {digits(1234567)} 46 6D 00 00 0C 4F 32 00 01 FD 17 00"
    ),
}
