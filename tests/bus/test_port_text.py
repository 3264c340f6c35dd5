"""Ports as people type them."""

import pytest

from custom_components.mbus.bus import Master, PortMissingError, TcpPortMissingError
from custom_components.mbus.bus.port_text import clean_port


@pytest.mark.parametrize(
    "typed",
    [
        "127.0.0.1:10001",
        "127.0.0.1:10001/",
        "127.0.0.1 : 10001",
        "127. 0.0.1: 10 001",
        "127.0.0.1 10001",
        '\ufeff "127.0.0.1:10001" \r\n',
        "“127.0.0.1:10001\u200b”",
        "SOCKET://127.0.0.1:10001/",
        "socket: // 127.0.0.1\u00a0:10001 /",
        "socket://127.0.0.1 10001",
    ],
)
def test_gateway(typed):
    assert clean_port(typed) == "socket://127.0.0.1:10001"


@pytest.mark.parametrize(
    ("typed", "port"),
    [
        ("[::1] 23", "socket://[::1]:23"),
        ("RFC2217://localhost: 23/", "rfc2217://localhost:23"),
        ("esphome://localhost/?password=a b/", "esphome://localhost?password=a b/"),
        ("socket://me:a b@localhost:23", "socket://me:a b@localhost:23"),
        ("/dev/ ttyUSB 0/", "/dev/ttyUSB0"),
        ("/tmp/my port 1", "/tmp/my port 1"),
        ("COM3", "COM3"),
    ],
)
def test_other_ports(typed, port):
    assert clean_port(typed) == port == clean_port(port)


@pytest.mark.parametrize(
    "typed",
    [
        "127.0.0.1",
        "localhost",
        " localhost/",
        "127.0.0.1:",
        "::1",
        "[::1]",
        "socket://127.0.0.1",
        "rfc2217://localhost/",
    ],
)
async def test_host_alone_lacks_its_tcp_port(typed):
    with pytest.raises(TcpPortMissingError, match="TCP port is missing"):
        await Master(clean_port(typed)).open()


@pytest.mark.parametrize("typed", ["ttyUSB77", "COM77", "/dev/ttyNone", "./none"])
async def test_device_is_no_host(typed):
    with pytest.raises(PortMissingError):
        await Master(clean_port(typed)).open()
