"""A Cyble on a gas meter, which sends "temporary error" while it works."""

from . import composed, number, text

METERS = {
    "cyble": composed(
        "ACW 14 03",
        f"""
        0D 7C {text("cust. ID")} {text("FLAT 4")}
        04 6D 1E 0C 4F 32        # 2026-02-15 12:30
        02 7C {text("bat. time")} {number(3650, 2)}
        04 14 {number(123456)}
        04 94 7F {number(25)}
        44 14 {number(120000)}
        0F 00 01 1F
        """,
        status=0x10,
    )
}
