"""Ports that are missing, busy or lost, and real sockets and ptys."""

import asyncio
from contextlib import suppress
import errno
import logging
import os
import shutil
import socket
import termios

import pytest
import serialx

from custom_components.mbus.bus import (
    Master,
    PortBusyError,
    PortDeniedError,
    PortInvalidError,
    PortMissingError,
    PortSettingsError,
    PortUnreachableError,
    WakeUp,
    search,
)
from custom_components.mbus.bus.port import Port
from mbus_tools.simulator import Line, MemoryPort, quirks, serve_pty, serve_tcp

from .conftest import Bus
from .meters import meter, pages, target_of


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


async def open_when_ready(master):
    while True:
        with suppress(PortUnreachableError):
            return await master.open()
        await asyncio.sleep(0.1)


async def read_once(url, simulated, **options):
    master = Master(url)
    try:
        return await Bus(master, None, None).read(simulated, **options)
    finally:
        await master.close()


@pytest.mark.parametrize(
    ("url", "error"),
    [
        ("{folder}/missing", PortMissingError),
        ("{folder}/file", PortInvalidError),
        ("{folder}", PortInvalidError),
        ("nonsense://port", PortInvalidError),
        ("socket://127.0.0.1", PortInvalidError),
        ("socket://127.0.0.1:99999", PortInvalidError),
        ("socket://127.0.0.1:{free}", PortUnreachableError),
    ],
)
async def test_port_that_cannot_be_opened(socket_enabled, tmp_path, url, error):
    (tmp_path / "file").touch()
    with pytest.raises(error, match="cannot open"):
        await Master(url.format(folder=tmp_path, free=free_port())).open()


@pytest.mark.parametrize(
    ("cause", "error"),
    [
        (OSError(errno.EBUSY, "busy"), PortBusyError),
        (PermissionError(errno.EACCES, "denied"), PortDeniedError),
        (TimeoutError(), PortUnreachableError),
        (socket.gaierror(socket.EAI_NONAME, "unknown"), PortUnreachableError),
        (RuntimeError("the proxy is not ready"), PortUnreachableError),
        (serialx.UnsupportedSetting("no parity"), PortSettingsError),
    ],
)
async def test_cause_picks_the_error(connect, cause, error):
    bus = connect()
    bus.port.error = cause
    with pytest.raises(error):
        await bus.master.open()


async def test_secrets_stay_out_of_errors_and_logs(caplog):
    caplog.set_level(logging.DEBUG)
    simulated = meter()
    with MemoryPort(Line([simulated]), "me:hunter2@proxy/?key=c2Vj%3D&n=1") as port:
        assert await read_once(port.url, simulated) == [7]
        port.error = ValueError(f"{port.url} has the bad key c2Vj=")
        with pytest.raises(PortInvalidError) as caught:
            await read_once(port.url, simulated)
    assert caught.value.__suppress_context__
    for text in (str(caught.value), caplog.text):
        assert "proxy" in text
        assert "c2Vj" not in text
        assert "hunter2" not in text


async def test_connecting_has_a_time_out_of_its_own(connect):
    simulated = meter()
    bus = connect(simulated)
    bus.port.connect_time = 11
    with pytest.raises(PortUnreachableError, match="timed out"):
        await bus.read(simulated)
    bus.port.connect_time = 9
    assert await bus.read(simulated) == [7]
    assert bus.master.statistics.timeouts == 0


async def test_bytes_that_a_busy_machine_held_up_still_count(connect):
    bus, loop = connect(), asyncio.get_running_loop()
    port = Port(bus.port.url)
    await port.open()
    bus.line.timed = False
    loop.call_later(0.003, bus.line.inject, b"\xe5")
    assert await port.read(loop.time() - 0.05) == b"\xe5"
    await port.close()


async def test_unplugged_adapter_comes_back(connect):
    simulated = meter()
    bus = connect(simulated)
    asyncio.get_running_loop().call_later(0.1, bus.port.unplug)
    with pytest.raises(PortMissingError):
        await bus.read(simulated)
    bus.port.replug()
    assert await bus.read(simulated) == [7]
    assert bus.master.statistics.reconnects == 1


@pytest.mark.parametrize("after", [0.05, 0.15, 0.3, 0.45, 0.6])
async def test_connection_lost_in_a_read_out_loses_no_telegram(connect, after):
    simulated, gated = meter(records=pages(1, 2, 3)), []
    bus = connect(simulated)
    asyncio.get_running_loop().call_later(after, bus.port.hang_up)
    turn = bus.master.turn(target_of(simulated), gate=lambda: gated.append(1))
    async with turn as session:
        telegrams = (await session.read_out()).telegrams
    assert [each.records[0].value for each in telegrams] == [1, 2, 3]
    assert len(gated) == len(simulated.data_requests)
    assert bus.port.opened == 2


async def test_gateway_that_hangs_silently_is_reconnected(connect):
    simulated = meter()
    bus = connect(simulated)
    await bus.read(simulated)
    await asyncio.sleep(60)
    bus.port.stall()
    assert await bus.read(simulated) == [7]
    assert bus.port.opened == 2
    await asyncio.sleep(60)
    bus.port.stall()
    assert len((await search(bus.master)).meters) == 1


async def test_port_that_refuses_a_baud_rate_still_serves_the_others(connect):
    simulated = meter()
    bus = connect(simulated)
    bus.port.fixed = True
    with pytest.raises(PortSettingsError, match="9600 baud 8E1"):
        await bus.read(simulated, baudrate=9600)
    assert await bus.read(simulated) == [7]


async def test_gateway_that_drops_idle_connections(socket_enabled):
    simulated = meter()
    line = Line([simulated])
    async with serve_tcp(line, idle_timeout=0.1) as url:
        bus = Bus(Master(url), line, None)
        assert await bus.read(simulated) == [7]
        await asyncio.sleep(0.2)
        assert await bus.read(simulated) == [7]
        assert bus.master.statistics.reconnects >= 1
        await bus.master.close()


async def test_gateway_that_has_another_client(socket_enabled):
    async with serve_tcp(Line([meter()])) as url:
        first = Master(url)
        await first.open()
        with pytest.raises(PortBusyError, match="another client"):
            await read_once(url, meter())
        await first.close()


async def test_raw_gateway_cannot_switch_parity(socket_enabled):
    async with serve_tcp(Line()) as url:
        master = Master(url)
        with pytest.raises(PortSettingsError, match="cannot switch parity"):
            await search(master, wake_up=WakeUp.ALTERNATING)
        await master.close()


async def test_pty_is_opened_again_and_changes_speed():
    slow, fast = meter("11111111"), meter(baudrates=[9600])
    async with serve_pty(Line([slow, fast])) as path:
        holder = Master(path)
        for _ in range(3):
            await holder.close()
            await holder.open()
        with pytest.raises(PortBusyError):
            await read_once(path, slow)
        await holder.close()
        assert await read_once(path, slow) == [7]
        assert await read_once(path, fast, baudrate=9600) == [7]


async def test_bare_pty_takes_even_parity_again_and_again():
    near, far = os.openpty()
    port = Port(os.ttyname(far))
    for _ in range(2):
        await port.open()
        await port.configure(2400, parity=False)
        await port.configure(2400)
        assert termios.tcgetattr(far)[5] == termios.B2400
    await port.close()
    os.close(near)
    os.close(far)


async def test_wake_up_on_a_pty():
    simulated = meter(kind=quirks.OpticalMeter)
    async with serve_pty(Line([simulated])) as path:
        assert await read_once(path, simulated, wake_up=WakeUp.ALTERNATING) == [7]


@pytest.mark.skipif(not shutil.which("ser2net"), reason="ser2net is not installed")
async def test_rfc_2217_with_ser2net(socket_enabled, tmp_path):
    # Telnet doubles each FF, which selections and this value are full of.
    slow, fast = meter("11111111", records=pages(-1, 2)), meter(baudrates=[9600])
    number = free_port()
    async with serve_pty(Line([slow, fast])) as path:
        (tmp_path / "ser2net.yaml").write_text(
            "connection: &bus\n"
            f"  accepter: telnet(rfc2217),tcp,127.0.0.1,{number}\n"
            f"  connector: serialdev,{path},115200n81,local\n"
        )
        server = await asyncio.create_subprocess_exec(
            "ser2net", "-n", "-u", "-c", tmp_path / "ser2net.yaml"
        )
        bus = Bus(Master(f"rfc2217://127.0.0.1:{number}"), None, None)
        try:
            await asyncio.wait_for(open_when_ready(bus.master), 20)
            assert await bus.read(slow) == [-1, 2]
            assert await bus.read(fast, baudrate=9600) == [7]
            assert await bus.read(slow) == [-1, 2]
        finally:
            await bus.master.close()
            server.terminate()
            await server.wait()
