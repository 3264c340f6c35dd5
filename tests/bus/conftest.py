"""A master on a simulated line, in virtual time."""

import asyncio
from contextlib import AsyncExitStack
from dataclasses import dataclass

import pytest

from custom_components.mbus.bus import Master
from mbus_tools.simulator import Line, MemoryPort
from tests.virtual_time import virtual_time

from .meters import target_of


@dataclass
class Bus:
    master: Master
    line: Line
    port: MemoryPort

    async def read(self, meter, **options):
        """Return the values of each telegram of a read-out."""
        async with self.master.turn(target_of(meter, **options)) as session:
            read_out = await session.read_out()
        return [telegram.records[0].value for telegram in read_out.telegrams]


@pytest.fixture
async def connect():
    """Return a function that puts meters on a line, with wire timing by default."""
    async with AsyncExitStack() as stack:
        # Debug mode takes a stack trace for the timer of every byte.
        asyncio.get_running_loop().set_debug(False)
        stack.enter_context(virtual_time())

        def connect(*meters, timed=True, **options):
            line = Line(meters, timed=timed, **options)
            port = stack.enter_context(MemoryPort(line))
            master = Master(port.url)
            stack.push_async_callback(master.close)
            return Bus(master, line, port)

        yield connect
