"""An A230, of whose subunits only voltage and current are known."""

from . import composed, number

METERS = {
    "a230": composed(
        "GMC E6 02",
        f"""
        82 40 FD 48 {number(2304, 2)}
        82 C0 40 FD 59 {number(1880, 2)}
        82 40 2B {number(400, 2)}
        84 10 04 {number(100000)}
        84 20 04 {number(23456)}
        84 50 04 {number(3456)}
        """,
    )
}
