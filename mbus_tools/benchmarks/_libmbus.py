"""The secondary search of libmbus 0.9.0 over TCP, request for request.

It goes from the leading digit, 0 to 9, and asks each acknowledged branch for data.
"""

import asyncio

from custom_components.mbus.bus import Selection
from custom_components.mbus.bus.port import Port
from custom_components.mbus.bus.reply import Reply
from custom_components.mbus.protocol import (
    Ack,
    Frame,
    SecondaryAddress,
    ShortFrame,
    parse_header,
)
from custom_components.mbus.protocol.address import SELECTED_ADDRESS
from custom_components.mbus.protocol.frame import Control

WAIT = 0.3
"""Its time-out for serial ports at 2400 baud; for TCP the default is 4 s."""
BROADCAST = 0xFF


async def libmbus_search(url: str, repeats: int = 1) -> set[str]:
    """Return the numbers found. By default, it repeats each silent selection once."""
    port, clock, found = Port(url), asyncio.get_running_loop().time, set()

    async def exchange(frame: Frame) -> bytes:
        # The time-out runs from the write, so the request's own 78 ms are part of it.
        port.write(frame.to_bytes())
        heard = b""
        while data := await port.read(clock() + WAIT):
            heard += data
        return heard

    async def collides(number: str) -> bool:
        selection = Selection(SecondaryAddress.from_text(number.ljust(8, "F"))).frame()
        for _ in range(1 + repeats):
            if ack := await exchange(selection):
                break
        if ack != Ack().to_bytes():
            return bool(ack)
        data = await exchange(ShortFrame(Control.REQ_UD2, SELECTED_ADDRESS))
        frames = Reply(data).frames
        if not frames or frames[0].to_bytes() != data:
            return bool(data)
        if address := parse_header(frames[0]).address:
            found.add(address.id)
        return False

    async def walk(prefix: str) -> None:
        for number in (f"{prefix}{digit}" for digit in range(10)):
            if await collides(number) and len(number) < 8:
                await walk(number)

    await port.open()
    try:
        for address in (SELECTED_ADDRESS, BROADCAST):
            await exchange(ShortFrame(Control.SND_NKE, address))
        await walk("")
    finally:
        await port.close()
    return found
