"""Water and gas meters: their relatives, their faults and what they have stored."""

from datetime import date

import pytest

from custom_components.mbus.models import LIBRARY
from custom_components.mbus.protocol import decode
from tests.home import HOUR, add_bus, state, wait

from .families import NUMBER, composed, number, text

VOLUME = f"04 13 {number(1234)}"
BATTERY = f"02 7C {text('bat. time')} {number(100, 2)}"


def read(header, records="", status=0):
    meter = composed(header, f"{VOLUME} {records}", status=status)()
    telegrams = [decode(meter.frame(each)) for each in meter.telegrams()]
    return LIBRARY.make(telegrams[0].address, telegrams=telegrams), telegrams


@pytest.mark.parametrize(
    ("header", "model"),
    [
        ("ACW 0E 16", "BM +m"),
        ("ACW 14 03", "Cyble M-Bus"),
        ("AMT F1 07", "TOPAS ES KR"),
        ("APA 03 07", "APT-MBUS-NA"),
        ("AXI 01 07", "Qalcosonic water meter"),
        ("AXI 20 16", "Qalcosonic water meter"),
        ("BEC 71 0F", "BMB-10S0"),
        ("BMT 13 07", "Hydrodigit"),
        ("BMT 17 06", "Hydrodigit"),
        ("DME 76 16", "HYDRUS"),
        ("DWZ 00 06", "WaterStar M"),
        ("EFE 00 07", "WaterStar"),
        ("EFE 70 07", "WaterStar M"),
        ("GWF 3C 03", "coder MP"),
        ("HYD 24 07", "HYDRUS"),
        ("HYD 8B 06", "HYDRUS"),
        ("KAM 1B 06", "MULTICAL 21"),
        ("KAM 1D 16", "flowIQ 3100"),
        ("KAW 3C 16", "flowIQ 2200"),
        ("NZR 50 07", "IC-M2"),
        ("SEN 7C 07", "iPERL"),
        ("SON 3C 06", "Supercom 587"),
        ("ZRI 01 16", "EDC module or Minomess"),
        ("ZRI 99 07", "IUWS"),
    ],
)
def test_names(header, model):
    profile, _ = read(header)
    assert profile.model == model


@pytest.mark.parametrize(
    ("header", "records", "key"),
    [
        ("ITR 15 07", BATTERY, "itron_cyble"),
        ("ITR 15 07", "", "generic"),
        ("KAM 22 16", "02 FF 20 00 00", "kamstrup_flowiq"),
        ("KAM 1D 16", "04 FF 23 00 00 00 00", "kamstrup_flowiq_2200"),
        ("KAW 3F 16", "", "kamstrup_flowiq_2200"),
    ],
)
def test_relatives(header, records, key):
    profile, _ = read(header, records)
    assert profile.key == key


@pytest.mark.parametrize(
    ("header", "records", "status", "faults", "past"),
    [
        ("KAM 1F 16", "02 FF 20 08 00", 0, "burst", ""),
        ("KAM 1F 16", "02 FF 20 70 1C", 0, "", "pipe_empty leak"),
        ("KAM 1F 16", "02 FF 20 00 00", 0x04, "battery_low", ""),
        ("KAM 1F 16", "", 0x10, "info_code_active", ""),
        ("KAM 1F 16", "02 FF 20 00 00", 0x10, "info_code_active", ""),
        ("KAM 1F 16", "02 FF 20 04 00", 0x14, "leak battery_low", ""),
        ("APA 08 07", "03 FD 17 80 00 08", 0x20, "", "error_bit_7"),
        ("KAW 3A 16", "04 FF 23 24 02 00 00", 0, "leak battery_low", ""),
        ("APA 15 07", "03 FD 17 00 00 18", 0xF8, "", ""),
        ("APA 15 07", "03 FD 17 80 04 40", 0xE8, "battery_low reverse_flow", "leak"),
        ("ZRI 00 07", "02 FD 17 A0 04", 0, "", "leak removed blocked"),
        ("ZRI 00 07", "02 FD 17 04 A0", 0, "battery_low leak burst", ""),
        ("EFE 00 07", "01 FD 17 C0", 0x27, "blocked reverse_flow", ""),
        ("EFE 03 07", "02 FD 17 40 01", 0, "leak_or_no_use flow_overload", ""),
        ("ACW 14 07", BATTERY, 0x10, "", ""),
        ("ACW 14 07", BATTERY, 0x14, "power_low", ""),
    ],
)
def test_faults(header, records, status, faults, past):
    profile, telegrams = read(header, records, status)
    assert profile.active_faults(telegrams, frozenset()) == set(faults.split())
    assert (profile.past_events(telegrams) or set()) == set(past.split())


@pytest.mark.parametrize(
    ("header", "records", "name"),
    [
        ("XYZ 01 07", "", "water_temperature"),
        ("XYZ 01 07", "01 5F 28", "flow_temperature"),
        ("XYZ 01 04", "", "flow_temperature"),
    ],
)
def test_a_water_meters_only_pipe_is_no_flow_pipe(header, records, name):
    profile, telegrams = read(header, f"01 5B 0C {records}")
    assert profile.readings(telegrams)["flow_temperature"].name == name


@pytest.mark.parametrize(
    ("sent", "day"), [("01 01", None), ("21 01", date(2001, 1, 1))]
)
def test_the_first_day_of_2000_dates_no_storage(sent, day):
    profile, telegrams = read("XYZ 01 07", f"42 6C {sent} 44 13 {number(5)}")
    readings = profile.readings(telegrams)
    assert readings["date-storage_1"].value == day
    assert readings["volume-storage_1"].stored_at == day


def test_a_radio_frame_is_shown_as_bytes():
    profile, telegrams = read("XYZ 01 07", "0D FD 3B 04 2E 44 00 E9")
    assert profile.readings(telegrams)["data_container"].value == "2E4400E9"


async def test_a_count_under_zero_is_unknown_until_it_passes_zero(home, port):
    def at(litres):
        return composed("RAM 03 07", f"04 13 {number(litres)}")()

    await add_bus(home, port, at(99999994))
    assert state(home, NUMBER, "volume").state == "unknown"

    port.line.meters = [at(12)]
    await wait(home, HOUR + 1)
    assert state(home, NUMBER, "volume").state == "0.012"
