"""Compact profiles: the examples of EN 13757-3 annex F, and series worked out by hand."""

import pytest

from custom_components.mbus.protocol import decode

from .frames import HEADER, long_frame

# Storage 8 on 2010-01-01 00:00, with 1000 litres.
BASE = "84046D00204111 840413E8030000"


def series(data):
    records = decode(long_frame(HEADER + data + "012B07")).as_dict()["records"]
    assert records[-1]["value"] == 7
    (profile,) = (each for each in records if "series" in each)
    assert profile["value"] is None
    return [(each["time"], each["value"]) for each in profile["series"]]


def profile(data, vib="931F"):
    return f"8D04 {vib} {len(bytes.fromhex(data)):02X} {data}"


def hours(*values):
    return [(f"2010-01-01T{hour:02}:00:00", value) for hour, value in values]


def test_forwards():
    found = series("84046D00204111 8B0415003012 8D04951F056901030211")
    assert found == hours((1, 12300.3), (2, 12300.5), (3, 12301.6))


def test_backwards():
    found = series("84046D00234111 8B0415163012 8D049513056901110203")
    assert found == hours((0, 12300), (1, 12300.3), (2, 12300.5))


def test_with_registers():
    assert series(
        "868081006D0000A0411135 8490810003F0490200 8D908100831E0A34FEA0860100D0FB0100"
    ) == [("2010-02-01T00:00:00", 100), ("2010-03-01T00:00:00", 130)]


def test_record_has_the_unit_of_its_values():
    (record,) = decode(long_frame(HEADER + profile("2101 05"))).as_dict()["records"]
    assert (record["quantity"], record["unit"]) == ("volume_compact_profile", "m³")


@pytest.mark.parametrize(
    ("vib", "data", "values"),
    [
        ("931F", "2101 05 80 FB", [0.005, None, -0.005]),
        ("93FC911F", "2101 05 80 FF", [0.005, 0.128, None]),
        ("939FFC11", "2101 05 80 FF", [0.005, 0.128, None]),
        ("931F", "6101 05 80 01", [1.005, 1.133, 1.134]),
        ("931F", "6101 05 FF 01", [1.005, None, None]),
        ("931F", "A101 05 80 01", [0.995, 0.867, 0.866]),
        ("931F", "E101 05 FB 80", [1.005, 1, None]),
        ("9313", "A101 05 01", [1.006, 1.005]),
        ("9313", "E101 05 FA", [1.001, 0.995]),
        ("9313", "2101 05 06", [0.006, 0.005]),
        ("961F", "6101 05", [6]),  # Another scale than the base value's.
        ("939F74", "2101 05", [0.00005]),
        ("931F", "6901 12 FF 01", [1.012, None, None]),
        ("931F", "2501 0000C03F 0000C07F", [0.0015, None]),
        ("831F", "6101 05", [None]),  # No base value is an energy.
        ("93BC1F", "6101 05", [None]),
        ("931F", "2201 050006", []),
        ("931F", "2D01 05", []),
        ("931F", "2001 05", []),
        ("931F", "21", []),
        ("939F15", "2101 05", []),
    ],
)
def test_values(vib, data, values):
    assert [value for _, value in series(BASE + profile(data, vib))] == values


@pytest.mark.parametrize(
    ("base", "spacing", "times"),
    [
        ("84046D00204111", "011E", ["2010-01-01T00:00:30", "2010-01-01T00:01:00"]),
        ("84046D00204111", "110F", ["2010-01-01T00:15:00", "2010-01-01T00:30:00"]),
        ("82046C4111", "2106", ["2010-01-01T06:00:00", "2010-01-01T12:00:00"]),
        ("82046C4111", "3107", ["2010-01-08", "2010-01-15"]),
        ("82046C4111", "31FD", ["2010-01-16", "2010-02-01"]),
        ("82046C5F11", "31FD", ["2010-02-15", "2010-02-28"]),
        ("82046C5F11", "31FE", ["2010-02-28", "2010-03-31"]),
        ("82046C5E11", "31FE", ["2010-02-28", "2010-03-30"]),
        ("82046C5E14", "31FE", ["2010-05-31", "2010-06-30"]),
        ("82046C4F11", "31FE", ["2010-02-15", "2010-03-15"]),
        ("82046C4111", "21FE", ["2010-04-01", "2010-07-01"]),
        ("82046C4111", "11FE", ["2010-07-01", "2011-01-01"]),
        ("82046C4111", "3100", [None, None]),
        ("82046C4111", "31FB", [None, None]),
        ("82046C4111", "01FE", [None, None]),
        ("82046CFFFF", "3101", [None, None]),
        ("82036C4111", "3101", [None, None]),  # Another storage's date.
    ],
)
def test_times(base, spacing, times):
    assert [at for at, _ in series(base + profile(spacing + "0506"))] == times


def test_months_backwards_over_the_new_year():
    found = series("82046C5F11" + profile("31FE 0605", "9313"))
    assert found == [("2009-11-30", 0.005), ("2009-12-31", 0.006)]


def test_base_may_follow_the_profile():
    assert series(profile("6101 05") + BASE) == hours((1, 1.005))
