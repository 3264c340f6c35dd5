"""A PolluTherm that sends its flow with VIF 7B, and a PolluCom E with failed sensors."""

from . import composed, digits

METERS = {
    "pollutherm": composed(
        "SPX 31 04",
        f"""
        0C 07 {digits(1500)}
        0C 14 {digits(64000)}
        0C 7B {digits(150)}  # 1.5 m³/h at 20 K are 34.5 kW
        0C 2C {digits(3450)}
        0A 5A {digits(700, 2)}
        0A 5E {digits(500, 2)}
        """,
    ),
    "pollucom_e": composed(
        "SEN 08 04",
        f"""
        0C 06 {digits(7300)}
        0C 13 {digits(420000)}
        0C 3B {digits(120)}
        32 5A 0000
        32 5E 0000
        33 60 000000
        """,
        status=0x10,
    ),
}
