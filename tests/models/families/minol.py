"""A Minocal WR3 with a water meter at its first input."""

from . import composed, day, moment, number

METERS = {
    "wr3": composed(
        "ZRM 82 04",
        f"""
        04 06 {number(5400)}
        04 14 {number(31000)}
        84 04 6D {moment("2027-01-01 00:00")}
        84 04 06 {number(4300)}
        54 3C {number(150)}
        54 6D {moment("2026-01-12 06:30")}
        94 01 2D {number(180)}
        94 01 6D {moment("2026-01-13 07:00")}
        81 40 FD 09 07
        84 40 13 {number(64000)}
        02 FD 17 0000
        04 6D {moment("2026-03-10 09:00")}
        82 80 01 6C {day("2026-03-01")}
        84 80 01 06 {number(5250)}
        84 C0 01 13 {number(63000)}
        C2 80 01 6C {day("2026-02-01")}
        C4 80 01 06 {number(4800)}
        """,
    ),
}
