"""An NZR with its phases in storages, and an EMH with its power in one."""

from . import composed, digits, number

METERS = {
    "phases": composed(
        "NZR 00 02",
        f"""
        8C 10 05 {digits(12345)}
        01 FD 17 00
        84 00 2C {number(60)}
        84 01 29 {number(10000)}
        84 02 29 {number(20000)}
        84 03 29 {number(30000)}
        82 01 FD 49 {number(231, 2)}
        82 03 FD 5A {number(130, 2)}
        """,
    ),
    "diz": composed(
        "EMH 00 02",
        f"""
        8C 10 04 {digits(100000)}
        8C 20 04 {digits(23456)}
        C4 00 2A {number(7505)}
        01 FD 17 00
        """,
    ),
}
