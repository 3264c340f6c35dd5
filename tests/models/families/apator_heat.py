"""An Elf 2 with a broken return sensor, and an older Elf during an error."""

from . import composed, day, digits

METERS = {
    "elf_2": composed(
        "APA 42 0D",
        f"""
        02 6C {day("2026-03-10")}
        02 FD 17 0401  # bits 2 and 8
        0E 0A {digits(123456789, 6)}  # 100 J
        8E 40 0A {digits(5000000, 6)}
        0C 13 {digits(304500)}
        8C 40 13 {digits(12000)}
        8C 10 13 {digits(4250)}
        8C 20 13 {digits(0)}
        0A 2D {digits(0, 2)}
        0A 5A {digits(615, 2)}
        0A 5E {digits(0, 2)}
        """,
    ),
    "elf": composed(
        "@@@ 52 04",
        f"""
        3C 0F {digits(41250)}
        3C 15 {digits(98765)}
        8C 10 13 {digits(1500)}
        8C 20 13 {digits(0)}
        8C 40 13 {digits(2750)}
        3A 3D {digits(12, 2)}
        3A 2E {digits(30, 2)}
        0A 5A {digits(550, 2)}
        0A 5E {digits(400, 2)}
        0C 22 {digits(9000)}
        3C 22 {digits(120)}
        """,
        status=0x10,
    ),
}
