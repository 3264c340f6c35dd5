"""RFC 2217 for servers that do not acknowledge everything."""

from typing import override

from serialx.platforms.serial_rfc2217 import RFC2217SerialTransport
from serialx.platforms.serial_rfc2217.types import (
    Rfc2217Command,
    SetLinestateMaskCmd,
    SetModemstateMaskCmd,
)


class LenientTransport(RFC2217SerialTransport):
    """Leaves out the subscription to modem and line states, which M-Bus has no use for.

    ser2net 4.3 never acknowledges it, and serialx (1.11 to 1.15) waits for that.
    """

    @override
    async def _send_and_wait(self, cmd: Rfc2217Command) -> Rfc2217Command:
        if isinstance(cmd, SetModemstateMaskCmd | SetLinestateMaskCmd):
            return cmd
        return await super()._send_and_wait(cmd)
