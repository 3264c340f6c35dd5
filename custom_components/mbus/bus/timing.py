"""How long things take on the wire, and how long to wait for them, in seconds."""

DEFAULT_BAUDRATE = 2400

LONGEST_DELAY = 2.2
"""Far beyond the standard, but there are meters that take two seconds."""

REPLY_PAUSE = 0.022
"""After a reply, some meters hear nothing for 20 ms; the rest is for their clocks."""

SAME_DELAY = 0.01
"""Delays that differ by less count as equal."""

HOLD_UP = 0.35
"""How much later than usual a reply can come when Wi-Fi or a busy host holds it up."""

QUIET = 0.1
"""A line that has been silent for this long has finished whatever it carried."""

LONGEST_PAUSE = 0.6
"""Within a frame: gateways and adapters pass it on in pieces."""


def wire_time(size: int, baudrate: int) -> float:
    """Return the time for bytes with start, parity and stop bit."""
    return size * 11 / baudrate


def standard_delay(baudrate: int) -> float:
    """Return the longest that EN 13757-2 lets a meter take to start its reply."""
    return 330 / baudrate + 0.05


def with_margin(delay: float) -> float:
    """Return how long to wait for a meter that has been seen to take `delay`."""
    return delay * 1.1 + 0.03


def data_wait(delay: float) -> float:
    """Return how long to wait for data, which can take longer than an E5.

    Waiting is free, whereas asking again uses up a battery meter's allowance. And
    some gateways collect a whole frame before they pass on its first byte.
    """
    return delay + LONGEST_DELAY
