"""An EM340 with a value of each kind, and a meter of version 5A."""

from . import composed, number

METERS = {
    "em340": composed(
        "GAV C7 02",
        f"""
        04 05 {number(12345)}
        04 FB 82 75 {number(2345)}
        04 2A {number(12000)}
        04 FB 97 72 {number(-5000)}
        04 FB B7 72 {number(13000)}
        02 FD BA 73 {number(923, 2)}
        84 80 80 40 FD 48 {number(3995)}
        04 FD 48 {number(2307)}
        84 40 FD 59 {number(1880)}
        """,
        f"""
        84 80 40 2A {number(4000)}
        84 80 40 FB 97 72 {number(-1500)}
        84 C0 40 FB B7 72 {number(4300)}
        82 C0 40 FD BA 73 {number(-930, 2)}
        84 40 FD 48 {number(2311)}
        84 C0 80 40 FD 48 {number(4001)}
        84 C0 C0 40 FD 48 {number(3990)}
        84 40 05 {number(4115)}
        84 80 80 40 05 {number(345)}
        84 80 80 40 FB 82 75 {number(45)}
        84 C0 80 40 05 {number(6789)}
        84 C0 80 40 FB 82 75 {number(789)}
        84 80 80 40 2A {number(9000)}
        84 C0 80 40 2A {number(71000)}
        84 80 C0 40 05 {number(12345)}
        84 C0 C0 40 05 {number(0)}
        02 FB 2E {number(499, 2)}
        """,
    ),
    "5a": composed(
        "GAV 5A 02",
        f"""
        04 05 {number(30000)}
        04 FF 04 {number(1234)}
        84 40 05 {number(10000)}
        04 2A {number(40000)}
        04 FF 01 {number(-30000)}
        04 FF 07 {number(50000)}
        02 FF 02 {number(-800, 2)}
        04 FD 48 {number(2300)}
        84 40 FF 12 {number(7250)}
        84 80 40 FF 13 {number(7240)}
        84 C0 40 FF 14 {number(7260)}
        """,
    ),
}
