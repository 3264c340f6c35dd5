"""The flags that ask for readings in place of records."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .readings import Pages


def add_profile_arguments(parser: ArgumentParser) -> None:
    """Declare `--readings` and `--profile`."""
    parser.add_argument(
        "--readings",
        action="store_true",
        help="show what Home Assistant would: model, names, values and faults",
    )
    parser.add_argument(
        "--profile",
        metavar="FILE",
        action="append",
        default=[],
        help="a YAML file of your own profiles; implies --readings, and may be repeated",
    )


def pages_for(arguments: Namespace) -> Pages | None:
    """Return what prints the readings, if those are wanted."""
    if not (arguments.readings or arguments.profile):
        return None
    # Loading the library would slow the start of every other command.
    from .readings import Pages  # noqa: PLC0415

    return Pages(arguments)
