"""The first telegram of an Algodue meter."""

from . import composed, number

METERS = {
    "first_telegram": composed(
        "ALG 04 02",
        f"""
        03 FD C6 FF 01 {number(230400, 3)}
        03 FD C6 FF 05 {number(399100, 3)}
        03 FD C6 FF 00 {number(230200, 3)}
        04 FD D9 FF 02 {number(1880)}
        06 A8 FF 03 {number(400000, 6)}
        06 A8 FF 00 {number(1200000, 6)}
        """,
    )
}
