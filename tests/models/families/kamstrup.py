"""The simulated MULTICAL 403, and the models that send other records."""

from functools import partial

from mbus_tools.simulator.families.kamstrup import Multical

from . import NUMBER, composed, day, digits, number

METERS = {
    "multical": partial(Multical, NUMBER),
    "302": composed(
        "KAM 30 0D",
        f"""
        04 06 {number(2100)}
        04 86 FF 02 {number(140)}
        04 14 {number(9000)}
        04 FF 07 {number(5400)}  # 90 m³ at 60 °C
        04 FF 08 {number(3600)}
        02 FD 17 0000
        """,
    ),
    "602": composed(
        "KAM 1C 04",
        f"""
        04 06 {number(48000)}
        84 40 14 {number(7550)}
        84 80 40 14 {number(0)}
        02 FD 17 4000  # bit 6
        """,
    ),
    "401": composed(
        "KAM 01 04",
        f"""
        0C 06 {digits(66000)}
        4C 06 {digits(61000)}
        42 6C {day("2025-12-31")}
        0F {"00" * 30} {digits(12345)} {digits(678)} {"00" * 12}
        """,
    ),
}
