"""Whether the port is there, told without a byte on the line."""

import asyncio
import socket

import pytest

from custom_components.mbus.bus import Master
from custom_components.mbus.bus.watch import Watch
from mbus_tools.simulator import Line, serve_tcp

from ..virtual_time import virtual_time


@pytest.fixture
async def reports(port):
    """What a watch on the port reports."""
    seen = []
    with virtual_time():
        master = Master(port.url)
        await master.open()
        watch = Watch(
            master, asyncio.create_task, lambda: seen.append(watch.is_connected)
        )
        yield seen
        watch.stop()
        await master.shut_down()
        assert master.statistics.requests == 0


async def test_cut_shows_within_seconds_and_so_does_its_end(port, reports):
    port.unplug()
    await asyncio.sleep(5)
    assert reports == [False]

    await asyncio.sleep(3600)
    port.replug()
    await asyncio.sleep(25)
    assert reports == [False, True]


async def test_hanging_up_on_an_idle_line_is_no_cut(port, reports):
    for _ in range(20):
        port.hang_up()
        await asyncio.sleep(30)

    assert not reports


async def test_open_port_is_left_alone(port, reports):
    await asyncio.sleep(86400)

    assert port.opened == 1


async def test_gateway_that_hangs_up_at_once_is_not_connected(port, reports):
    for _ in range(1000):
        port.hang_up()
        await asyncio.sleep(0.1)

    assert reports == [False]
    assert port.opened < 10


async def test_tcp_connection_is_kept_alive(socket_enabled):
    """This fails when serialx moves its socket."""
    async with serve_tcp(Line()) as url:
        master = Master(url)
        await master.open()
        connection = master.port._transport._tcp_transport.get_extra_info("socket")
        assert connection.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
        await master.shut_down()
