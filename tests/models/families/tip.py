"""A SINUS 85 that counts both ways."""

from . import composed, number

METERS = {
    "sinus_85": composed(
        "TIP 02 02",
        f"""
        84 10 05 {number(12000)}
        84 10 05 {number(-4567)}
        84 20 05 {number(345)}
        84 20 05 {number(0)}
        04 AA FC 01 {number(-4000)}
        04 2A {number(-12000)}
        84 40 AA FC 01 {number(1500)}
        84 40 2A {number(5000)}
        84 80 40 2A {number(13000)}
        02 FD C8 FC 02 {number(2304, 2)}
        02 FB 2E {number(499, 2)}
        01 FF F1 FC 01 {number(-94, 1)}
        01 FF 61 {number(-92, 1)}
        """,
    )
}
