"""A flowIQ 2101 with a leak that had a burst lately, and a flowIQ 2200 in the cold."""

from . import composed, number

METERS = {
    "flowiq_2101": composed(
        "KAM 1F 16",
        f"""
        04 13 {number(123456)}
        04 93 3C {number(12)}
        04 22 {number(8760)}
        02 3B {number(250, 2)}
        01 5B 0B                 # water, 11 °C
        01 67 13                 # air, 19 °C
        22 3B {number(4, 2)}
        12 3B {number(1800, 2)}
        21 5B 09
        01 DB FF 0F 0A           # the day's average
        04 6D 1E 0C 4F 32        # 2026-02-15 12:30
        44 13 {number(120000)}
        41 DB FF 0F 0C
        42 6C 5F 31              # 2026-01-31
        02 FF 20 04 84           # leak now and for up to 8 h, burst for a week
        """,
        status=0x10,
    ),
    "flowiq_2200": composed(
        "KAW 3A 16",
        f"""
        04 13 {number(7890)}
        04 FF 23 40 02 00 00     # cold surroundings, no consumption
        """,
    ),
}
