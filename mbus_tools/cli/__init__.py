"""Decode, find, read and simulate wired M-Bus meters."""

from argparse import SUPPRESS, Namespace
from collections.abc import Sequence
from importlib.resources import files
from io import TextIOWrapper
import json
import logging
import os
import sys

from ..launcher import INTEGRATION
from . import decode, read, scan, simulate
from .errors import CommandError, Exit
from .keys import DiscreetParser
from .output import print_note

COMMANDS = {"decode": decode, "scan": scan, "read": read, "simulate": simulate}


def _version() -> str:
    """Return the manifest's version: a checkout has no package metadata."""
    manifest = files(INTEGRATION).joinpath("manifest.json").read_text("utf-8")
    return str(json.loads(manifest)["version"])


def _parse_arguments(argv: Sequence[str]) -> Namespace:
    # Without defaults, a subcommand does not undo a flag that stands before it.
    flags = DiscreetParser(add_help=False, argument_default=SUPPRESS)
    flags.add_argument(
        "--json", action="store_true", help="print one JSON object a line"
    )
    flags.add_argument(
        "--debug",
        action="store_true",
        help="log each frame that is sent and heard to standard error",
    )
    parser = DiscreetParser(
        prog="mbus",
        description=__doc__,
        parents=[flags],
        epilog="Exit codes: 0 done, 1 a frame, port or meter failed, 2 wrong usage.",
    )
    parser.add_argument("--version", action="version", version=f"mbus {_version()}")
    commands = parser.add_subparsers(title="commands", dest="command", required=True)
    for name, module in COMMANDS.items():
        module.add_arguments(
            commands.add_parser(
                name, help=module.__doc__, description=module.__doc__, parents=[flags]
            )
        )
    return parser.parse_args(argv, Namespace(json=False, debug=False))


def run(argv: Sequence[str]) -> int:
    """Run a command, and return its exit code."""
    arguments = _parse_arguments(argv)
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # For m³ in an ASCII locale.
    if arguments.debug:
        logging.basicConfig(format="%(asctime)s %(message)s")
        logging.getLogger(INTEGRATION).setLevel(logging.DEBUG)
    try:
        return int(COMMANDS[arguments.command].run(arguments))
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except (CommandError, OSError) as error:
        if isinstance(error, OSError):
            # Python would fail again at its exit, when it flushes the same output.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return Exit.BROKEN_PIPE
        print_note(f"mbus: error: {error}")
        return Exit.FAILED
