"""Serve simulated meters on a TCP port or a pseudo-terminal, until stopped."""

from argparse import ArgumentParser, Namespace
import asyncio
from contextlib import AsyncExitStack, suppress
import os

from custom_components.mbus.protocol import (
    DecodeError,
    LongFrame,
    MalformedError,
    SecondaryAddress,
    parse_header,
)

from ..arguments import tcp_port
from ..simulator import Line, Meter, ReplayMeter, serve_pty, serve_tcp
from ..simulator.families import demo_meters
from ..stopping import run_until_stopped
from .captures import read_captures
from .errors import CommandError, Exit
from .output import print_json, print_lines, print_note


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs="?",
        help="replay the replies in a diagnostics download or in any text that decode reads"
        " (default: the demo's meters)",
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--port",
        type=tcp_port,
        default=0,
        help="the TCP port on 127.0.0.1 (default: a free one)",
    )
    where.add_argument("--pty", action="store_true", help="act as a local serial port")
    parser.add_argument(
        "--timed", action="store_true", help="take as long as a real line does"
    )


def run(arguments: Namespace) -> Exit:
    """Serve the bus. Being stopped is this command's normal end."""
    meters = _replay(arguments.file) if arguments.file else demo_meters()
    with suppress(KeyboardInterrupt):
        run_until_stopped(_serve(Line(meters, timed=arguments.timed), arguments))
    return Exit.OK


async def _serve(line: Line, arguments: Namespace) -> None:
    server = serve_pty(line) if arguments.pty else serve_tcp(line, arguments.port)
    async with AsyncExitStack() as stack:
        try:
            device = await stack.enter_async_context(server)
        except OSError as error:
            cause = os.strerror(error.errno or 0)
            raise CommandError(f"cannot serve the port: {cause}") from error
        if arguments.json:
            print_json({"device": device})
        else:
            numbers = ", ".join(meter.number for meter in line.meters)
            print_lines(f"Device: {device}", f"Meters: {numbers}")
            print_note("Ctrl-C stops the simulator.")
        await asyncio.Event().wait()


def _replay(name: str) -> list[Meter]:
    """Return a meter for each sender in a file. A log's requests are passed over."""
    replies: dict[SecondaryAddress | int, list[bytes]] = {}
    senders: dict[int, SecondaryAddress] = {}
    for capture in read_captures(name):
        if isinstance(frame := capture.content, MalformedError):
            # The log of a search is full of collisions.
            print_note(f"Passing over {name}, {capture.label}: {frame}")
        if not (isinstance(frame, LongFrame) and frame.is_response):
            continue
        # A reply without a secondary address is from the last sender at its primary one.
        with suppress(DecodeError):
            if address := parse_header(frame).address:
                senders[frame.address] = address
        sender = senders.get(frame.address, frame.address)
        replies.setdefault(sender, []).append(frame.to_bytes())
    if not replies:
        raise CommandError(f"{name} holds no reply of a meter")
    return [ReplayMeter(*frames) for frames in replies.values()]
