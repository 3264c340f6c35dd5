"""Has the system notice a gateway that lost its power or its cable, and so said nothing."""

from contextlib import suppress
import socket

import serialx

# Seconds until the first probe, between probes, and how many may go unanswered. The
# probes end in the gateway's TCP stack: nothing reaches the line.
_TIMING = {"TCP_KEEPIDLE": 20, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 4}


def keep_alive(transport: serialx.BaseSerialTransport) -> None:
    """Turn on TCP keep-alive, if the port is a TCP connection."""
    # serialx (1.11 to 1.15) has neither a setting for it nor a public way to the socket.
    tcp = getattr(transport, "_tcp_transport", None)
    if connection := tcp and tcp.get_extra_info("socket"):
        with suppress(OSError):
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            for name, value in _TIMING.items():
                if option := getattr(socket, name, None):
                    connection.setsockopt(socket.IPPROTO_TCP, option, value)
