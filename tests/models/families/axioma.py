"""A Qalcosonic that draws no heat, which sets bit 26."""

from . import composed, moment, number

METERS = {
    "qalcosonic": composed(
        "AXI 0B 0D",
        f"""
        04 6D {moment("2026-03-10 09:00")}
        34 6D 00 00 01 01  # 2000-01-01 00:00
        34 FD 17 {number(1 << 26)}
        04 86 3B {number(4100)}
        04 86 3C {number(250)}
        04 13 {number(620500)}
        04 2B {number(0)}
        02 59 {number(2410, 2)}
        02 5D {number(2408, 2)}
        84 08 6D {moment("2026-02-28 23:59")}
        84 08 86 3B {number(3950)}
        """,
        status=0x10,
    ),
}
