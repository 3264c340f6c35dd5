"""An iEM3235 under a leading load, which has had a power cut."""

from . import composed, number, real, text

METERS = {
    "iem3235": composed(
        "SEC 18 02",
        f"""
        0D FD 0A {text("Schneider Electric")}
        0D FD 0C {text("iEM3235 ")}
        0D FD 0E {text("1.4.002")}
        03 FD 17 400000
        05 FD DC FF 01 {real(10.5)}
        05 FD DC FF 00 {real(3.5)}
        05 FD C9 FF 05 {real(400.5)}
        05 FD C9 FF 08 {real(400.25)}
        05 FD C9 FF 01 {real(231.5)}
        05 FD C9 FF 02 0000C0FF  # not wired
        05 FD C9 FF 04 {real(231.25)}
        05 AE FF 01 {real(2)}
        05 2E {real(2)}
        85 40 2E {real(-1.5)}
        85 80 40 2E {real(2.5)}
        05 FF 0A {real(1.2)}  # 2 kW of 2.5 kVA is 0.8
        05 FF 0B {real(49.95)}
        07 03 {number(1234567, 8)}
        """,
        f"""
        07 83 FF 09 {number(4500, 8)}
        87 40 03 {number(76543, 8)}
        87 40 83 FF 09 {number(321, 8)}
        04 ED FF 0C 1E 08 41 31  # 2026-01-01 08:30
        07 83 FF 0D {number(34567, 8)}
        07 83 FF 01 {number(1234567, 8)}
        07 FD 61 {number(0, 8)}
        03 FF 10 010000
        87 10 03 {number(1234567, 8)}
        87 20 03 {number(0, 8)}
        """,
        f"05 03 {real(1234.567)}  85 40 03 {real(76.543)}",
    )
}
