"""`mbus decode`, and what all commands share."""

import json
import signal

import pytest

from mbus_tools.simulator import EncryptingMeter, Meter, long_frame

from .command import ROOT, download, mbus, objects, started

# 0x0001E240 = 123456 litres.
FRAME = Meter("12345678", "ABC", 3, 7, records=bytes.fromhex("041340E20100")).respond()
HEX = FRAME.hex(" ")
LINE = f"{HEX}\n".encode()


def values(result):
    return [each["records"][0]["value"] for each in objects(result)]


@pytest.mark.parametrize("arguments", [("--json", "decode"), ("decode", "--json")])
def test_json(arguments):
    result = mbus(*arguments, stdin=LINE)
    assert (result.returncode, result.stderr) == (0, "")
    assert objects(result) == [
        {
            "id": "12345678",
            "manufacturer": "ABC",
            "version": 3,
            "medium": 7,
            "status": 0,
            "more": False,
            "manufacturer_data": "",
            "records": [
                {
                    "storage": 0,
                    "tariff": 0,
                    "subunit": 0,
                    "function": "instantaneous",
                    "quantity": "volume",
                    "value": 123.456,
                    "unit": "m³",
                }
            ],
        }
    ]


def test_table():
    assert mbus("decode", stdin=LINE).stdout.splitlines() == [
        "Line 1: meter 12345678, manufacturer ABC, version 3, medium water (7), status 0x00",
        "Quantity  Value    Unit  Function       Storage  Tariff  Subunit",
        "volume    123.456  m³    instantaneous  0        0       0",
        "",
    ]


def test_table_writes_small_numbers_out():
    one_millilitre = long_frame(0, 0x78, bytes.fromhex("011001"))
    assert " 0.000001 " in mbus("decode", stdin=one_millilitre.hex().encode()).stdout


def test_table_in_an_ascii_terminal():
    assert "m\\xb3" in mbus("decode", stdin=LINE, PYTHONIOENCODING="ascii").stdout


@pytest.mark.parametrize("flags", [(), ("--json",)])
def test_text_from_a_meter_cannot_steer_the_terminal(flags):
    text = b"a\x1b[2J\x9bb"
    frame = long_frame(0, 0x78, bytes([0x0D, 0xFD, 0x11, len(text)]) + text[::-1])
    output = mbus("decode", *flags, stdin=frame.hex().encode()).stdout
    assert "[2J" in output
    assert output.replace("\n", "").isprintable()


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_encodings(tmp_path, encoding):
    file = tmp_path / "frames.txt"
    file.write_bytes(f"\r\n{HEX}\r\n \t\r\n{HEX.upper()}\r{HEX}".encode(encoding))
    assert values(mbus("decode", "--json", file)) == [123.456] * 3


def test_array_from_a_c_program_is_not_taken_for_json():
    text = "{" + ", ".join(f"0x{byte:02X}" for byte in FRAME) + "};"
    assert values(mbus("decode", "--json", stdin=text.encode())) == [123.456]


def test_bad_lines_cost_no_other():
    lines = [b"zz\xff", b"", LINE[:-7], b"68 " * 100_000, HEX.encode()]
    result = mbus("decode", "--json", stdin=b"\n".join(lines))
    *errors, good = objects(result)
    assert result.returncode == 1
    assert [error["line"] for error in errors] == [1, 3, 4]
    causes = ["not hexadecimal", "cut short", "longer than 10000"]
    for error, cause in zip(errors, causes, strict=True):
        assert cause in error["error"]
    assert good["id"] == "12345678"


def test_frames_without_readings():
    lines = b"E5\n10 5B FE 59 16\n68 04 04 68 53 FE 50 10 B1 16"
    result = mbus("decode", "--json", stdin=lines)
    ack, short, command = objects(result)
    assert result.returncode == 0
    assert (ack["frame"], ack["records"]) == ("ack", [])
    assert (short["frame"], short["control"], short["address"]) == ("short", 0x5B, 254)
    assert (command["frame"], command["ci"], command["data"]) == ("command", 0x50, "10")


@pytest.mark.parametrize("indent", [None, 2])
def test_diagnostics_download(indent):
    text = json.dumps(download([FRAME], [FRAME, b"\x00"]), indent=indent)
    *good, bad = objects(mbus("decode", "--json", stdin=text.encode("utf-8-sig")))
    assert [telegram["id"] for telegram in good] == ["12345678"] * 2
    assert (bad["meter"], bad["telegram"]) == (2, 2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"data": {', "starts as JSON, but is not"),
        ('{"data": {"meters": [1]}}', "not a diagnostics download"),
        ('{"data": ' + "[" * 500_000, "starts as JSON, but is not"),
        ('{"data": ' + " " * 20_000_000, "longer than 20000000"),
    ],
    ids=["cut", "foreign", "deep", "long"],
)
def test_bad_download(text, cause):
    result = mbus("decode", "--json", stdin=text.encode())
    assert (result.returncode, result.stdout) == (1, "")
    assert cause in result.stderr


def test_json_of_another_program():
    text = json.dumps({"type": "Buffer", "data": list(FRAME)}, indent=2)
    assert values(mbus("decode", "--json", stdin=text.encode())) == [123.456]


def test_key():
    key = "c0ffee" * 5 + "42"
    meter = EncryptingMeter("12345678", key=bytes.fromhex(key), records=FRAME[19:-2])
    line = meter.respond().hex().encode()
    assert values(mbus("decode", "--json", "--key", key, stdin=line)) == [123.456]
    assert values(mbus("decode", "--json", stdin=line, MBUS_KEY=key)) == [123.456]
    for flags, code, cause in (
        ((), 1, "need the meter's key (--key)"),
        (("--key", key[:-1] + "3"), 1, "the key is wrong"),
        (("--key", key[:-1]), 2, "32 hex digits"),
    ):
        result = mbus("decode", *flags, stdin=line)
        assert (result.returncode, cause in result.stdout + result.stderr) == (
            code,
            True,
        )
        assert "c0ffee" not in (result.stdout + result.stderr).lower()


def test_table_lists_a_compact_profile():
    records = bytes.fromhex("84046D00204111 8B0415003012 8D04951F056901030211")
    output = mbus("decode", stdin=long_frame(0, 0x78, records).hex().encode()).stdout
    assert "2010-01-01T03:00:00  12301.6  m³" in output


@pytest.mark.parametrize(
    "usage", ["--key {} decode", "--key={} decode", "scan x --key {}", "read x {}"]
)
def test_misplaced_key_is_not_repeated(usage):
    key = bytes.fromhex("c0ffee" * 5 + "42")
    for typed in (key.hex(), key.hex(":").upper(), key.hex()[:-1]):
        result = mbus(*usage.format(typed).split())
        assert (result.returncode, "as --key KEY" in result.stderr) == (2, True)
        assert "c0" not in result.stderr.lower()


def test_version():
    manifest = json.loads((ROOT / "custom_components/mbus/manifest.json").read_text())
    assert mbus("--version").stdout == f"mbus {manifest['version']}\n"


def test_missing_file():
    result = mbus("decode", "missing.hex")
    assert result.returncode == 1
    assert "cannot read missing.hex: No such file" in result.stderr


def test_wrong_usage():
    assert mbus().returncode == 2


def test_live_input_is_answered_at_once_and_can_be_interrupted():
    with started("decode", "--json") as process:
        process.stdin.write(LINE)
        process.stdin.flush()
        assert json.loads(process.stdout.readline())["id"] == "12345678"
        process.send_signal(signal.SIGINT)
        assert (process.wait(), process.stderr.read()) == (130, b"")


def test_closed_pipe():
    with started("decode") as process:
        process.stdout.close()
        process.stdin.write(LINE)
        process.stdin.close()
        assert (process.wait(), process.stderr.read()) == (141, b"")
