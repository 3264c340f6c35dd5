"""Find the meters on a bus."""

from argparse import ArgumentParser, Namespace
import sys

from custom_components.mbus.bus import SearchResult, Target, WakeUp, search
from custom_components.mbus.protocol.telegram import address_as_dict

from ..stopping import run_until_stopped
from .connection import add_port_arguments, connect
from .errors import CommandError, Exit
from .output import Result, describe_medium, print_json, print_lines, print_note, table

_HEADINGS = {
    "id": "Number",
    "manufacturer": "Manufacturer",
    "version": "Version",
    "medium": "Medium",
    "primary_address": "Primary address",
    "baudrate": "Baud",
    "secondary_address": "Secondary address",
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
    """Search, and print the meters."""
    found = run_until_stopped(_search(arguments))
    meters = [_describe(meter.target) for meter in found.meters]
    if arguments.json:
        for meter in meters:
            print_json(meter)
    elif meters:
        print_lines(*table(list(_HEADINGS.values()), map(_row, meters)))
    for number in found.clashes:
        print_note(f"Several meters have the number {number}; connect one at a time.")
    if not meters and not found.clashes:
        raise CommandError(
            "no meter answered. Check the wiring, the bus voltage"
            " and, on a gateway, the baud rate and even parity."
        )
    return Exit.FAILED if found.clashes else Exit.OK


async def _search(arguments: Namespace) -> SearchResult:
    def show(text: str) -> None:
        if sys.stderr.isatty() and not arguments.debug:
            print(_CLEAR_LINE + text, end="", file=sys.stderr, flush=True)

    async with connect(arguments.port) as master:
        try:
            return await search(
                master,
                thorough=arguments.thorough,
                wake_up=arguments.wake_up and WakeUp(arguments.wake_up),
                on_progress=lambda fraction: show(f"Searching: {fraction:.0%}"),
            )
        finally:
            show("")


def _describe(target: Target) -> Result:
    identity = address_as_dict(target.address)
    if not target.address and target.selection:
        # Its telegrams do not name it, but it is selected by this number.
        identity["id"] = target.selection.mask.id
    return {
        **identity,
        "primary_address": target.primary,
        "baudrate": target.baudrate,
        "secondary_address": target.address and str(target.address),
    }


def _row(meter: Result) -> list[object]:
    if meter["medium"] is not None:
        meter = meter | {"medium": describe_medium(meter["medium"])}
    return [meter[key] for key in _HEADINGS]
