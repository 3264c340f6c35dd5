"""How a command ends."""

from enum import IntEnum


class Exit(IntEnum):
    """Exit codes. argparse gives 2 for wrong usage; the last two are the shell's."""

    OK = 0
    FAILED = 1
    INTERRUPTED = 130
    BROKEN_PIPE = 141


class CommandError(Exception):
    """A failure whose message is all that the user needs."""
