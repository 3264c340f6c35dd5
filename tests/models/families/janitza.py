"""A UMG 96S that has exported more than it imported."""

from . import composed, number

METERS = {
    "umg_96s": composed(
        "JAN 09 02",
        f"""
        06 04 {number(-50000, 6)}
        86 10 04 {number(100000, 6)}
        86 20 04 {number(150000, 6)}
        86 40 04 {number(2000, 6)}
        86 50 04 {number(5000, 6)}
        86 60 04 {number(-3000, 6)}
        86 80 40 04 {number(260000, 6)}
        84 80 80 40 FD 59 {number(900)}
        84 C0 80 40 2B {number(-1200)}
        84 80 C0 40 2B {number(500)}
        84 C0 C0 40 2B {number(1300)}
        84 40 FD 48 {number(2304)}
        84 80 40 FD 59 {number(1880)}
        84 C0 40 2B {number(-400)}
        """,
    )
}
