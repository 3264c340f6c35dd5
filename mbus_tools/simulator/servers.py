"""Serve a line as a TCP gateway or as a local serial port."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
import os
import termios
import tty

from .line import Line, Settings

HOST = "127.0.0.1"
BAUDRATE_OF_SPEED = {
    getattr(termios, f"B{300 << step}"): 300 << step for step in range(8)
}
LOCAL_FLAGS, OUTPUT_SPEED = 3, 5
PTY_CHECK_INTERVAL = 0.05


@asynccontextmanager
async def serve_tcp(
    line: Line,
    port: int = 0,
    *,
    baudrate: int = 2400,
    idle_timeout: float | None = None,
) -> AsyncIterator[str]:
    """Serve a line as a gateway for one client at a time, and give its URL."""
    clients: set[asyncio.Task[None]] = set()

    async def relay(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        if line.in_use:
            return
        line.attach(writer.write)
        try:
            with suppress(OSError):
                while data := await asyncio.wait_for(reader.read(4096), idle_timeout):
                    line.write(data, Settings(baudrate, "E"))
        finally:
            line.detach()

    def accept(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        client = asyncio.create_task(relay(reader, writer))
        clients.add(client)
        client.add_done_callback(clients.discard)
        client.add_done_callback(lambda _: writer.close())

    async with await asyncio.start_server(accept, HOST, port) as server:
        try:
            yield f"socket://{HOST}:{server.sockets[0].getsockname()[1]}"
        finally:
            server.close()
            for client in clients:
                client.cancel()
            await asyncio.gather(*clients, return_exceptions=True)


@asynccontextmanager
async def serve_pty(line: Line) -> AsyncIterator[str]:
    """Serve a line on a pseudo-terminal, and give its path."""
    near, far = os.openpty()
    tty.setraw(far)
    os.set_blocking(near, False)

    def read_settings() -> Settings:
        # A pty drops the parity flag, and the C library refuses settings that then
        # change nothing. A harmless flag, which each client clears, is that change.
        attributes = termios.tcgetattr(far)
        if not attributes[LOCAL_FLAGS] & termios.ECHONL:
            attributes[LOCAL_FLAGS] |= termios.ECHONL
            termios.tcsetattr(far, termios.TCSANOW, attributes)
        return Settings(BAUDRATE_OF_SPEED.get(attributes[OUTPUT_SPEED], 115200))

    async def keep_openable() -> None:
        while True:
            read_settings()
            await asyncio.sleep(PTY_CHECK_INTERVAL)

    def to_master(data: bytes) -> None:
        with suppress(BlockingIOError):
            os.write(near, data)

    def from_master() -> None:
        with suppress(BlockingIOError):
            line.write(os.read(near, 4096), read_settings())

    loop = asyncio.get_running_loop()
    line.attach(to_master)
    loop.add_reader(near, from_master)
    keeper = asyncio.create_task(keep_openable())
    try:
        yield os.ttyname(far)
    finally:
        keeper.cancel()
        loop.remove_reader(near)
        line.detach()
        os.close(near)
        os.close(far)
        await asyncio.wait([keeper])
