"""A Kamstrup meter that sends its phases under codes of its own."""

from . import composed, number

METERS = {
    "phases": composed(
        "KAM 18 02",
        f"""
        04 84 3B {number(123456)}
        04 84 3C {number(23456)}
        04 FB 82 3B {number(34)}
        04 AB 3B {number(600)}
        14 AB 3B {number(7100)}
        02 FF F7 49 {number(231, 2)}
        02 FF F7 4B {number(229, 2)}
        02 FF F7 4C {number(44, 2)}
        02 FF F7 4E {number(131, 2)}
        02 FF F7 4F {number(100, 2)}
        02 FF F7 50 {number(200, 2)}
        02 FF F7 51 {number(300, 2)}
        """,
    )
}
