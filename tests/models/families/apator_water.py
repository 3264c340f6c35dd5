"""Apator's module with a magnet on it, and a healthy meter behind a radio receiver."""

from . import composed, number

METERS = {
    "apt_mbus": composed(
        "APA 15 07",
        f"""
        04 6D 1E 0C 4F 32        # 2026-02-15 12:30
        04 13 {number(23456)}
        02 3B {number(0, 2)}
        44 13 {number(21000)}
        42 6C 41 32              # 2026-02-01
        02 27 {number(400, 2)}
        03 FD 17 89 01 09        # magnet and no flow, also past; past leak and reset
        02 FF 0B 00 00
        """,
        status=0xE8,
    ),
    "radio": composed(
        "APA 08 07", f"04 13 {number(23456)} 03 FD 17 08 00 08", status=0x20
    ),
}
