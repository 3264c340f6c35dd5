"""An EMU Professional, and the older meter that sends neither tariffs nor a total power."""

from . import composed, number

METERS = {
    "professional": composed(
        "EMU 10 02",
        f"""
        84 10 03 {number(1200000)}
        84 20 03 {number(34500)}
        84 90 40 03 {number(76500)}
        84 A0 40 03 {number(0)}
        04 AB FF 01 {number(-800)}
        04 2B {number(-800)}
        84 80 40 AB FF 01 {number(600)}
        84 80 40 2B {number(600)}
        02 FD C8 FF 01 {number(2300, 2)}
        22 FD C8 FF 01 {number(2105, 2)}
        12 FD C8 FF 01 {number(2440, 2)}
        03 FD D9 FF 01 {number(-4348, 3)}
        03 FD 59 {number(-4348, 3)}
        01 FF E1 FF 01 {number(80, 1)}
        02 FF 52 {number(499, 2)}
        02 FD 60 {number(9, 2)}
        01 FD 17 00
        """,
    ),
    "older": composed(
        "EMU 05 20",
        f"""
        04 03 {number(456000)}
        84 80 40 03 {number(7800)}
        04 AB FF 01 {number(100)}
        04 AB FF 02 {number(200)}
        04 AB FF 03 {number(300)}
        """,
    ),
}
