"""A Nemo that exports, and a meter whose every VIF is FF."""

from . import composed, digits, number, real

METERS = {
    "nemo": composed(
        "IME 1D 02",
        f"""
        8E 50 04 {digits(1234500, 6)}
        85 50 2B {real(0)}
        8E 90 40 04 {digits(234500, 6)}
        85 90 40 2B {real(1500)}
        8E 60 04 {digits(34500, 6)}
        85 60 2B {real(2000)}
        8E A0 40 04 {digits(4500, 6)}
        85 A0 40 2B {real(0)}
        05 FD 3A {real(0.8)}
        01 FD 17 00
        """,
        f"""
        05 FD D9 FF 01 {real(3600)}
        05 FD C8 FF 01 {real(2315)}
        85 40 AB FF 01 {real(-700)}
        85 80 40 AB FF 01 {real(500)}
        05 FD BA FF 01 {real(0.81)}
        05 FD C8 FF 04 {real(4010)}
        05 FD D9 FF 04 {real(250)}
        05 FF 5A {real(499)}
        02 FD 3A {number(40, 2)}
        """,
    ),
    "own_codes": composed(
        "IME 66 02",
        f"""
        84 90 10 FF 80 84 3B {number(123456)}
        84 90 10 FF 80 84 3C {number(23456)}
        84 90 10 FF 81 85 3B {number(345)}  # in 0.1 kvarh
        84 10 FF 80 84 3B {number(123456)}
        84 20 FF 80 84 3B {number(0)}
        84 A0 10 FF 80 84 3B {number(456)}
        84 A0 10 FF 80 9F 3C {number(56)}  # a scale that nobody knows
        04 FF 90 29 {number(7)}
        """,
        f"""
        84 B0 10 FF 84 2B {number(1200)}
        84 80 20 FF 84 2B {number(400)}
        84 B0 10 FF 85 2B {number(-500)}
        84 B0 10 FF 86 2B {number(1300)}
        84 90 20 FF 87 48 {number(2301)}
        84 A0 20 FF 88 48 {number(3987)}
        84 A0 20 FF 89 59 {number(1880)}
        02 FF 8A 48 {number(499, 2)}
        82 B0 10 FF 8B 28 {number(923, 2)}
        84 10 FF 8D 2B {number(900)}
        84 10 FF 8E 2B {number(7100)}
        84 B0 10 FF 8F 21 {number(6000)}
        """,
    ),
}
