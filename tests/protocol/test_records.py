"""Records, with values worked out from the standard's tables."""

import pytest

from custom_components.mbus.protocol import MalformedError, UnsupportedError

from .frames import records


@pytest.mark.parametrize(
    ("record", "value"),
    [
        ("01 2B FF", -1),
        ("02 2B 3412", 0x1234),
        ("03 2B 000081", -0x7F0000),
        ("06 2B 7BF2052A0100", 5_000_000_123),
        ("07 2B FFFFFFFFFFFFFF7F", 2**63 - 1),
        ("04 2B 00000080", None),
        ("05 2B 0000C0BF", -1.5),
        ("05 2B 0000807F", None),
        ("05 2B 00000080", 0),
        ("0E 2B 129078563412", 123456789012),
        ("0A 2B 99F0", -99),
        ("0A 2B 00F0", 0),
        ("0A 2B FFFF", None),
        ("0A 2B 1A00", None),
        ("00 2B", None),
        ("08 2B", None),
        ("0D 2B C2 3412", 1234),
        ("0D 2B D2 3412", -1234),
        ("0D 2B D1 3A", None),
        ("0D 2B E3 FEFFFF", -2),
        ("0D 2B E0", None),
        ("0D FD11 04 00636261", "abc"),
        ("0D FD3B E9 010203040506070809", "090807060504030201"),
        ("0D FD3B F0" + "AB" * 16, "AB" * 16),
        ("0D FD3B F6" + "AB" * 64, "AB" * 64),
        ("01 FD17 80", 128),
        ("0C 78 0A000100", "0001000A"),
        ("02 6C 1F3C", "2024-12-31"),
        ("02 6C 05C5", "1996-05-05"),
        ("02 6C 0000", None),
        ("02 6C FFFF", None),
        ("02 6C 1E32", None),  # 30 February
        ("02 6C FFFC", None),  # 31 December of every year
        ("0A 6C 0101", None),
        ("04 6D 1E087613", "2011-03-22T08:30"),
        ("04 6D 1EA805C5", "2096-05-05T08:30"),
        ("04 6D 9E087613", None),
        ("04 6D 3F1F7613", None),
        ("06 6D 051E08761300", "2011-03-22T08:30:05"),
        ("06 6D 059E08761300", None),
        ("03 6D 051E08", "08:30:05"),
        ("03 6D FFFFFF", None),
        ("01 6D 05", None),
        ("0E 6D 053008220311", "2011-03-22T08:30:05"),
        ("4E EDEB00 000000010100", "2000-01-01T00:00:00"),
        ("0E ED18 053008220311", None),
        ("0E 6D 000000000000", None),
        ("0E 6D 0A3008220311", None),
        ("0E 6D FFFFFFFFFFFF", None),
        ("01 ABFC11 80", 128),
        ("04 ABFC11 FEFFFFFF", 2**32 - 2),
        ("04 ABFC11 FFFFFFFF", None),
        ("02 ABFC91FC01 409C", 40000),
        ("02 ABFC917D 409C", 40_000_000),
        ("01 ABFC12 FF", 255),
    ],
)
def test_coding(record, value):
    found, neighbour = records(record + "01 2B 07")

    assert (found["value"], neighbour["value"]) == (value, 7)


@pytest.mark.parametrize(
    ("vib", "quantity", "value", "unit"),
    [
        ("00", "energy", 0.000613, "kWh"),
        ("0F", "energy", 6.13, "GJ"),
        ("17", "volume", 6130, "m³"),
        ("18", "mass", 0.613, "kg"),
        ("23", "on_time", 613, "d"),
        ("25", "operating_time", 613, "min"),
        ("37", "power", 6.13, "GJ/h"),
        ("44", "volume_flow", 36.78, "m³/h"),
        ("4E", "volume_flow", 2206.8, "m³/h"),
        ("57", "mass_flow", 6130000, "kg/h"),
        ("5A", "flow_temperature", 61.3, "°C"),
        ("65", "external_temperature", 6.13, "°C"),
        ("68", "pressure", 0.613, "bar"),
        ("6F", "unknown_vif_6f", 613, None),
        ("7B", "unknown_vif_7b", 613, None),
        ("EF00", "unknown_vif_ef00", 613, None),
        ("FB01", "energy", 613000, "kWh"),
        ("FB03", "reactive_energy", 6130, "kvarh"),
        ("FB11", "volume", 613000, "m³"),
        ("FB17", "reactive_power", 613000, "var"),
        ("FB18", "mass", 61300000, "kg"),
        ("FB21", "volume", 61.3, "ft³"),
        ("FB2D", "frequency", 6.13, "Hz"),
        ("FB29", "power", 613000000, "W"),
        ("FB66", "external_temperature", 61.3, "°F"),
        ("FD01", "credit", 6.13, None),
        ("FD28", "storage_interval", 613, "mo"),
        ("FD31", "tariff_duration", 613, "min"),
        ("FD48", "voltage", 61.3, "V"),
        ("FD59", "current", 0.613, "A"),
        ("FD6D", "battery_operating_time", 613, "d"),
        ("FDFD02", "battery_remaining", 613, "mo"),
        ("8600", "energy", 613, "kWh"),
        ("867D", "energy", 613000, "kWh"),
        ("86F574", "energy", 0.613, "kWh"),
        ("867A", "energy_offset", 61.3, "kWh"),
        ("8622", "power", 613000, "W"),
        ("9321", "volume_flow", 36.78, "m³/h"),
        ("9323", "volume_per_day", 0.613, "m³/d"),
        ("862E", "energy_per_kilogram", 613, "kWh/kg"),
        ("833D", "energy", 613000, "Btu"),
        ("83A23D", "power", 613000, "Btu/h"),
        ("933D", "volume", 613, "gal"),
        ("E83D", "pressure_non_metric", 613, None),
        ("933C", "volume_backward", 0.613, "m³"),
        ("BB40", "volume_flow_lower_limit", 0.613, "m³/h"),
        ("BB49", "volume_flow_above_limit_count", 613, None),
        ("BE56", "volume_flow_last_below_limit_duration", 613, "h"),
        ("BE61", "volume_flow_first_duration", 613, "min"),
        ("AB6F", "power_last_end", "2003-02-05", None),
        ("AB4A", "power_first_above_limit_begin", "2003-02-05", None),
        ("EC7E", "date_future", "2003-02-05", None),
        ("ABFC03", "power_l3", 613, "W"),
        ("ABFC11", "power", 613, "W"),
        ("ABFC91FC02", "power_l2", 613, "W"),
        ("7C 03 79656B", "security_key", 613, "key"),
        ("ABFC7F", "power_vife_fc7f", 613, "W"),
        ("AB44", "power_vife_44", 613, "W"),
        ("8615", "energy", None, "kWh"),
        ("8618", "energy", None, "kWh"),
        ("A618", "operating_time_in_error", 613, "h"),
        # What follows a manufacturer's code is the manufacturer's, whatever it looks like.
        ("86FFBD74", "energy_code_3d74", 613, "kWh"),
        ("FF74", "manufacturer_specific_code_74", 613, None),
        ("7C 03 485225", "plain_text", 613, "%RH"),
        ("FC 03 485225 74", "plain_text", 6.13, "%RH"),
        ("FC 74 03 485225", "plain_text", 6.13, "%RH"),
        ("FC 00 03 485225", "plain_text", 613, "%RH"),
    ],
)
def test_value_information(vib, quantity, value, unit):
    found, neighbour = records(f"02 {vib} 6502 01 2B 07")

    assert (found["quantity"], found["value"], found["unit"]) == (quantity, value, unit)
    assert neighbour["value"] == 7


def test_free_text_without_a_unit():
    (found,) = records("8D00 FC00 03 636261")

    assert (found["value"], found["unit"]) == ("abc", None)


@pytest.mark.parametrize(
    ("dib", "storage", "tariff", "subunit", "function"),
    [
        ("51", 1, 0, 0, "maximum"),
        ("A1 7F", 30, 3, 1, "minimum"),
        ("B1 80 51", 32, 4, 2, "error"),
        ("C1" + "FF" * 9 + "7F", 2**41 - 1, 2**20 - 1, 2**10 - 1, "instantaneous"),
    ],
)
def test_data_information(dib, storage, tariff, subunit, function):
    (found,) = records(f"2F {dib} 2B 07 2F 2F")

    assert [found[key] for key in ("storage", "tariff", "subunit", "function")] == [
        storage,
        tariff,
        subunit,
        function,
    ]


@pytest.mark.parametrize(
    "tail",
    ["00", "FF", "2F", "04", "AA", "3F", "FFFF", "2F00", "2F7E"],
)
@pytest.mark.parametrize(("last", "value"), [("0700", 7), ("FFFF", -1), ("0000", 0)])
def test_trailing_filler(last, value, tail):
    assert [each["value"] for each in records(f"02 2B {last} {tail}")] == [value]


@pytest.mark.parametrize(
    ("data", "error", "cause"),
    [
        ("04", MalformedError, "record 1 runs past"),
        ("012B07 04 13 0102", MalformedError, "record 2 runs past"),
        ("0D 13", MalformedError, "runs past"),
        ("02 7C 09 41", MalformedError, "runs past"),
        ("02 FC 74", MalformedError, "runs past"),
        ("81" + "80" * 10 + "00 2B 07", MalformedError, "more than 10"),
        ("01 AB" + "80" * 10 + "00 07", MalformedError, "more than 10"),
        ("0D 13 F7", UnsupportedError, "reserved"),
        ("3F", UnsupportedError, "DIF 3F"),
    ],
)
def test_refused(data, error, cause):
    with pytest.raises(error, match=cause):
        records(data)
