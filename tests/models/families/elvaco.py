"""A CMa10 that has run for more than an hour, but less than a day."""

from . import composed, number

METERS = {
    "cma10": composed(
        "ELV 16 00",
        f"""
        02 FC 03 485225 74 {number(4550, 2)}  # %RH
        02 65 {number(2125, 2)}
        22 65 {number(1900, 2)}
        42 65 {number(2110, 2)}
        B2 01 65 0000
        """,
    ),
}
