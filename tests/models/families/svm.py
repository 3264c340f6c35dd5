"""An F2 that has counted pulses at its first input."""

from . import composed, number

METERS = {
    "f2": composed(
        "SVM 08 04",
        f"""
        04 06 {number(61000)}
        04 14 {number(210000)}
        84 40 14 {number(209950)}
        02 5B {number(68, 2)}
        02 5F {number(41, 2)}
        84 40 6E {number(730)}
        84 80 40 6E {number(0)}
        """,
    ),
}
