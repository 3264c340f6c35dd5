"""A CF 51 with two water meters, and a CF 55 that was left on a past month."""

from . import composed, day, digits, moment, number

METERS = {
    "cf_51": composed(
        "ACW 0A 0D",
        f"""
        04 06 {number(8200)}
        0C 14 {digits(51234)}
        0B 2D {digits(45, 3)}
        0B 3B {digits(258, 3)}
        0A 5A {digits(600, 2)}
        0A 5E {digits(450, 2)}
        04 6D {moment("2026-03-10 09:00")}
        02 27 {number(700, 2)}
        8C C0 00 16 {digits(88)}
        8C 80 40 14 {digits(4321)}
        04 86 3C {number(310)}
        0F 00 00
        """,
    ),
    "past_month": composed(
        "ACW 0B 04",
        f"""
        C2 00 6C {day("2026-02-28")}
        C4 00 06 {number(7900)}
        CC 00 14 {digits(49000)}
        """,
    ),
}
