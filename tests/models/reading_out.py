"""Read a simulated meter through the real master and a profile."""

from custom_components.mbus.bus import Master, Target
from custom_components.mbus.protocol import SecondaryAddress
from mbus_tools.simulator import Line, MemoryPort
from tests.virtual_time import virtual_time


class Reader:
    """One meter alone on a bus, with its profile."""

    def __init__(self, meter, profile, settings=None):
        self.meter = meter
        self.address = SecondaryAddress(meter.identification())
        self.profile = profile(self.address, settings)
        self.faults = set()

    async def read(self, *, full=True):
        with virtual_time(), MemoryPort(Line([self.meter])) as port:
            master = Master(port.url)
            try:
                async with master.turn(Target(address=self.address)) as session:
                    self.read_out = await self.profile.read(session, full=full)
            finally:
                await master.close()
        self.telegrams = self.read_out.telegrams
        self.readings = self.profile.readings(self.telegrams)
        self.values = {key: reading.value for key, reading in self.readings.items()}
        self.faults = self.profile.active_faults(self.telegrams, frozenset(self.faults))
        return self


async def read(meter, profile, settings=None):
    return await Reader(meter, profile, settings).read()
