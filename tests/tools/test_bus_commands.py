"""`mbus scan` and `mbus read`, against `mbus simulate`."""

import json
import signal
import socket

import pytest

from custom_components.mbus.bus import FoundMeter, Selection, Target
from custom_components.mbus.protocol import SecondaryAddress, parse_frame
from mbus_tools.cli import scan
from mbus_tools.simulator import EncryptingMeter, Meter, long_frame
from mbus_tools.simulator.families import demo_meters

from .command import download, mbus, objects, simulated, started

pytestmark = pytest.mark.usefixtures("socket_enabled")

# 5 kWh and "more follows", then 7 kWh in storage 1.
HEAT = Meter(
    "11111111", "ABC", 2, 4, records=[b"\x01\x06\x05\x1f", b"\x41\x06\x07"], primary=5
)
HEAT_FRAMES = [HEAT.respond(), HEAT.respond()]
WATER_FRAME = Meter(
    "22222222", "XYZ", 3, 7, records=b"\x01\x16\x09", primary=6
).respond()


@pytest.fixture
def replay(tmp_path):
    def serve(*frames, flags=()):
        file = tmp_path / "frames.hex"
        file.write_text("\n".join(frame.hex() for frame in frames))
        return simulated(file, *flags)

    return serve


@pytest.fixture
def device(replay):
    with replay(*HEAT_FRAMES, b"\xe5", WATER_FRAME) as url:
        yield url


def readings(result):
    return [(each["records"][0]["value"], each["more"]) for each in objects(result)]


def test_scan(device):
    result = mbus("scan", device, "--json")
    keys = ("id", "manufacturer", "version", "medium", "primary_address")
    assert (result.returncode, result.stderr) == (0, "")
    assert [tuple(map(meter.get, keys)) for meter in objects(result)] == [
        ("11111111", "ABC", 2, 4, 5),
        ("22222222", "XYZ", 3, 7, 6),
    ]


def test_scan_names_a_headerless_meter_by_the_number_that_selects_it():
    selection = Selection(SecondaryAddress.from_text("12345678"))
    target = Target(address=None, selection=selection)
    meter = scan._describe(FoundMeter(target, parse_frame(long_frame(0, 0x78, b""))))
    assert (meter["id"], meter["manufacturer"]) == ("12345678", None)


def test_scan_table_on_a_pty(replay):
    with replay(HEAT_FRAMES[0], flags=["--pty"]) as path:
        assert mbus("scan", path).stdout.splitlines() == [
            "Number    Manufacturer  Version  Medium                  Primary address  Baud   Secondary address  Data",
            "11111111  ABC           2        heat (4)                5                2400   1111111143040204   readable",
        ]


def test_scan_lists_a_meter_as_encrypted(replay):
    meter = EncryptingMeter("12345678", key=bytes(16), mode=7, records=b"\x01\x16\x09")
    with replay(meter.respond()) as url:
        (found,) = objects(mbus("scan", url, "--json"))
    assert (found["id"], found["format"]) == ("12345678", "encrypted")


def test_scan_lists_a_meter_in_an_unknown_format():
    frame = parse_frame(long_frame(4, 0xA5, b"\x01"))
    meter = scan._describe(FoundMeter(Target(address=None, primary=4), frame))
    assert meter["format"] == "unknown"
    assert scan._row(meter).endswith("unknown format")


def test_scan_prints_a_meter_at_once_and_keeps_it_when_stopped(device):
    with started("scan", device, "--thorough", "--json") as process:
        assert json.loads(process.stdout.readline())["id"] == "11111111"
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
        assert b"the bus may have more meters" in process.stderr.read()


@pytest.mark.parametrize("address", ["5", "11111111", "1111111143040204"])
def test_read(device, address):
    result = mbus("--json", "read", device, address)
    assert (result.returncode, readings(result)) == (0, [(5, True), (7, False)])


def test_read_a_lone_meter_with_its_frames_shown(replay):
    with replay(WATER_FRAME, flags=["--timed"]) as url:
        result = mbus("read", url, "254", "--debug")
    assert result.stdout.startswith("Telegram 1: meter 22222222")
    assert "sent 10 40 FE 3E 16" in result.stderr
    assert WATER_FRAME.hex(" ").upper() in result.stderr


def test_read_through_an_optical_head(replay):
    with replay(WATER_FRAME, flags=["--pty"]) as path:
        result = mbus(
            "read", path, "254", "--wake-up", "alternating", "--json", "--debug"
        )
    assert readings(result) == [(9, False)]
    assert "wake-up" in result.stderr


def test_read_keeps_the_telegrams_before_a_failure(replay):
    with replay(HEAT_FRAMES[0], long_frame(5, 0x70, b"\x01")) as url:
        result = mbus("read", url, "5", "--json")
    assert (result.returncode, readings(result)) == (1, [(5, True)])
    assert "the next one failed" in result.stderr


def test_read_a_missing_meter(device):
    result = mbus("read", device, "9", "--json")
    assert (result.returncode, result.stdout) == (1, "")
    assert "answers at 9" in result.stderr


@pytest.mark.parametrize("address", ["251", "255", "1234567", "1111111G", "٥"])
def test_read_refuses_an_address(address):
    result = mbus("read", "unused", address)
    assert result.returncode == 2
    assert "is not a primary address" in result.stderr


def test_read_with_a_key_from_a_log_and_a_bare_port(tmp_path):
    key, records = bytes(range(16)), bytes.fromhex("041340E20100")
    reply = EncryptingMeter("12345678", key=key, mode=7, records=records).respond()
    log = tmp_path / "log"
    log.write_text(f"heard {reply[:20].hex(' ')}\nheard {reply.hex(' ')}\n")
    with simulated(log) as device:
        port = device.removeprefix("socket://").replace(":", " : ") + "/"
        good = mbus("read", port, "12345678", "--json", "--debug", "--key", key.hex())
        bad = mbus("read", port, "12345678", "--key", "0" * 32)
    assert objects(good)[0]["records"][0]["value"] == 123.456
    assert key.hex() not in good.stderr.lower().replace(" ", "")
    assert (bad.returncode, "the key is wrong" in bad.stderr) == (1, True)


def test_port_errors_say_what_to_check(tmp_path):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        advice = {
            tmp_path / "missing": "plugged in",
            "socket://127.0.0.1": "socket://HOST:PORT",
            f"socket://127.0.0.1:{unused.getsockname()[1]}": "gateway's address",
        }
        for port, text in advice.items():
            result = mbus("scan", port, "--json")
            assert (result.returncode, result.stdout) == (1, "")
            assert text in result.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_scan_can_be_stopped(device, number):
    with started("scan", device, "--debug") as process:
        assert b"sent" in process.stderr.readline()
        process.send_signal(number)
        assert process.wait() == 130
        assert b"Traceback" not in process.stderr.read()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_simulate_serves_the_demo_until_stopped(number):
    with started("simulate", "--json") as process:
        url = json.loads(process.stdout.readline())["device"]
        first = demo_meters()[0].number
        assert objects(mbus("read", url, first, "--json"))[0]["id"] == first
        process.send_signal(number)
        assert (process.communicate(), process.returncode) == ((b"", b""), 0)


def test_simulate_replays_a_download(tmp_path):
    file = tmp_path / "download.json"
    file.write_text(json.dumps(download(HEAT_FRAMES, [WATER_FRAME]), indent=2))
    with simulated(file) as url:
        assert readings(mbus("read", url, "22222222", "--json")) == [(9, False)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("E5", "holds no reply"), ("E5\n68 03", "line 2: the frame is cut short")],
)
def test_simulate_refuses_a_file(text, cause):
    result = mbus("simulate", "-", stdin=text.encode())
    assert result.returncode == 1
    assert cause in result.stderr


def test_simulate_on_a_busy_port(device):
    result = mbus("simulate", "--port", device.rpartition(":")[2])
    assert result.returncode == 1
    assert "Address already in use" in result.stderr
