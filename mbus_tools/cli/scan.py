"""Find the meters on a bus."""

from argparse import ArgumentParser, Namespace
from asyncio import CancelledError
import sys

from custom_components.mbus.bus import FoundMeter, SearchResult, WakeUp, search
from custom_components.mbus.protocol import ReplyFormat, reply_format
from custom_components.mbus.protocol.telegram import address_as_dict

from ..stopping import run_until_stopped
from .connection import add_port_arguments, connect
from .errors import CommandError, Exit
from .output import Result, cell, describe_medium, print_json, print_lines, print_note

# Rows are printed as they come, so each column is as wide as its usual values.
_COLUMNS = {
    "id": "Number  ",
    "manufacturer": "Manufacturer",
    "version": "Version",
    "medium": "Medium".ljust(22),
    "primary_address": "Primary address",
    "baudrate": "Baud ",
    "secondary_address": "Secondary address",
    "format": "Data",
}
_FORMATS = {
    ReplyFormat.PLAIN: "readable",
    ReplyFormat.ENCRYPTED: "encrypted",
    ReplyFormat.UNKNOWN: "unknown format",
}
_CLEAR_LINE = "\r\x1b[K"


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_port_arguments(parser)
    parser.add_argument(
        "--thorough",
        action="store_true",
        help="try every baud rate and primary address even if meters have answered",
    )


def run(arguments: Namespace) -> Exit:
    """Search, and print each meter as it is found."""
    found = run_until_stopped(_search(arguments))
    for number in found.clashes:
        print_note(f"Several meters have the number {number}; connect one at a time.")
    if not found.meters and not found.clashes:
        raise CommandError(
            "no meter answered. Check the wiring, the bus voltage"
            " and, on a gateway, the baud rate and even parity."
        )
    return Exit.FAILED if found.clashes else Exit.OK


async def _search(arguments: Namespace) -> SearchResult:
    count = 0

    def show(text: str) -> None:
        if sys.stderr.isatty() and not arguments.debug:
            print(_CLEAR_LINE + text, end="", file=sys.stderr, flush=True)

    def on_found(meter: FoundMeter) -> None:
        nonlocal count
        show("")
        if arguments.json:
            print_json(_describe(meter))
        else:
            headings = [] if count else ["  ".join(_COLUMNS.values())]
            print_lines(*headings, _row(_describe(meter)))
        count += 1

    async with connect(arguments.port) as master:
        try:
            return await search(
                master,
                thorough=arguments.thorough,
                wake_up=arguments.wake_up and WakeUp(arguments.wake_up),
                on_progress=lambda done: show(f"Searching: {done:.0%}, {count} found"),
                on_found=on_found,
            )
        except CancelledError:
            show("")
            print_note(f"Stopped with {count} found; the bus may have more meters.")
            raise
        finally:
            show("")


def _describe(meter: FoundMeter) -> Result:
    target = meter.target
    return {
        **address_as_dict(target.address),
        # A meter whose telegrams do not name it is still selected by a number.
        "id": target.number,
        "primary_address": target.primary,
        "baudrate": target.baudrate,
        "secondary_address": target.address and str(target.address),
        "format": reply_format(meter.frame),
    }


def _row(meter: Result) -> str:
    meter = meter | {"format": _FORMATS[meter["format"]]}
    if meter["medium"] is not None:
        meter["medium"] = describe_medium(meter["medium"])
    return "  ".join(cell(meter[key]).ljust(len(top)) for key, top in _COLUMNS.items())
