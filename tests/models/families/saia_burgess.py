"""An ALE3 in tariff 2, and a Finder with one phase."""

from . import composed, digits, number

METERS = {
    "ale3": composed(
        "SBC 19 02",
        f"""
        8C 10 04 {digits(123456)}
        8C 11 04 {digits(3456)}
        8C 20 05 {digits(5000)}  # in 0.1 kWh
        8C 21 05 {digits(70)}
        02 FD C9 FF 01 {number(231, 2)}
        02 FD DB FF 01 {number(52, 2)}
        02 AC FF 01 {number(118, 2)}
        82 40 AC FF 01 {number(-21, 2)}
        02 FD C9 FF 03 {number(229, 2)}
        02 AC FF 03 {number(32, 2)}
        02 FF 68 0000
        02 AC FF 00 {number(150, 2)}
        82 40 AC FF 00 {number(-21, 2)}
        01 FF 13 04
        """,
    ),
    "finder": composed(
        "FIN 23 02",
        f"""
        8C 10 04 {digits(98765)}
        8C 11 04 {digits(765)}
        02 FD C9 FF 01 {number(228, 2)}
        02 FD DB FF 01 {number(21, 2)}
        02 AC FF 01 {number(47, 2)}
        82 40 AC FF 01 {number(8, 2)}
        """,
    ),
}
