"""Types of command-line arguments that several tools take."""

from argparse import ArgumentTypeError


def tcp_port(text: str) -> int:
    """Return a TCP port number."""
    if not (text.isdecimal() and int(text) <= 0xFFFF):
        raise ArgumentTypeError(f"{text!r} is not a port number from 0 to 65535")
    return int(text)
