"""A PRO380-Mb, with phases as storages and export as a minimum."""

from . import composed, digits

METERS = {
    "pro380": composed(
        "INM 01 02",
        f"""
        0C 04 {digits(123456)}
        4C 04 {digits(41152)}
        2C 04 {digits(23456)}
        6C 04 {digits(7000)}
        EC 01 04 {digits(8456)}
        8B 01 FD 47 {digits(23012, 3)}
        CB 01 FD 59 {digits(1880, 3)}
        0B 2A {digits(12000, 3)}
        4B 2A {digits(4000, 3)}
        """,
    )
}
