"""A B24 whose L3 is absent, and a DELTAplus with one tariff in use."""

from . import composed, digits, number, text

METERS = {
    "b24": composed(
        "ABB 20 02",
        f"""
        0E 84 00 {digits(123456, 6)}
        8E 10 84 00 {digits(123456, 6)}
        8E 20 84 00 {digits(0, 6)}
        8E 40 84 00 {digits(23456, 6)}
        01 FF 93 00 01
        04 FF A0 00 {number(200)}
        04 FF A1 15 {number(0)}
        04 FF A2 00 {number(5)}
        07 FF A6 00 {number(0, 8)}
        07 FF A7 00 {number(1024, 8)}
        07 FF A8 00 {number(77, 8)}
        07 FF A9 00 {number(5, 8)}
        0D FD 8E 00 {text("B1.24.0")}
        0D FF AA 00 {text("B24 353-100")}
        """,
        f"""
        04 FF 98 00 {number(12)}
        04 A9 00 {number(-120000)}
        04 A9 FF 81 00 {number(-70000)}
        84 80 40 A9 00 {number(50000)}
        84 80 40 A9 FF 81 00 {number(20000)}
        84 80 80 40 A9 00 {number(130000)}
        04 FD C8 FF 81 00 {number(2304)}
        04 FD C8 FF 83 15 {number(0)}
        04 FD C8 FF 85 00 {number(3991)}
        04 FD D9 FF 81 00 {number(3160)}
        04 FD D9 FF 84 00 {number(450)}
        0A FF D9 00 {digits(4998, 2)}
        02 FF E0 00 {number(-923, 2)}
        02 FF E0 FF 81 00 {number(-962, 2)}
        02 FF D2 00 {number(1574, 2)}
        02 FF C2 FF 82 00 {number(-1200, 2)}
        02 FF CA FF 81 00 {number(1641, 2)}
        01 FF 97 00 02
        01 FF AD 00 03
        81 40 FD 9A 00 01
        8E C0 40 FD E1 00 {digits(42, 6)}
        """,
        f"""
        8E 80 40 84 00 {digits(3456, 6)}
        8E C0 40 84 00 {digits(456, 6)}
        8E 80 80 40 84 00 {digits(130000, 6)}
        8E C0 80 40 84 00 {digits(25000, 6)}
        87 80 C0 40 84 00 {number(100000, 8)}
        87 C0 C0 40 84 00 {number(3000, 8)}
        87 80 80 80 40 84 00 {number(105000, 8)}
        0E 84 FF 81 00 {digits(61728, 6)}
        0E 84 FF F2 00 {digits(1111, 6)}
        8E 40 84 FF F2 00 {digits(222, 6)}
        04 FF F1 00 {number(3)}
        04 FF A4 00 {number(400)}
        04 FF A5 00 {number(300)}
        0E FF F9 C4 00 {digits(493824, 6)}
        0E FF F9 C9 00 {digits(37037, 6)}
        """,
        f"""
        4E ED EB 00 00 00 00 01 02 26
        4E 84 00 {digits(120000, 6)}
        CE 40 84 00 {digits(23000, 6)}
        8E 01 ED EB 00 00 00 00 01 01 00  # before the clock was set
        8E 01 84 00 {digits(0, 6)}
        """,
    ),
    "delta": composed(
        "ABB 02 02",
        f"""
        0E 84 00 {digits(765432, 6)}
        8E 10 84 00 {digits(765432, 6)}
        8E 20 84 00 {digits(0, 6)}
        8E 80 40 84 00 {digits(5432, 6)}
        8E 90 40 84 00 {digits(5432, 6)}
        01 FF 93 00 01
        07 FD 97 00 {number(0, 8)}
        01 FF 98 00 07
        """,
    ),
}
