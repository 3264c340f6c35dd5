"""The key of a meter that encrypts."""

from argparse import ArgumentParser, ArgumentTypeError
import os
import re
from typing import NoReturn, override

from custom_components.mbus.protocol import Key, MissingKeyError

VARIABLE = "MBUS_KEY"

# Longer than a secondary address, and short enough for a key that lacks some digits.
_LIKE_A_KEY = re.compile(r"(?:(?:0x)?[0-9a-f][ ,:-]*){23,}[0-9a-f]", re.IGNORECASE)


class DiscreetParser(ArgumentParser):
    """Does not repeat a key that stands in the wrong place, as argparse would."""

    @override
    def error(self, message: str) -> NoReturn:
        hidden, count = _LIKE_A_KEY.subn("…", message)
        advice = ". A key goes after decode or read, as --key KEY" if count else ""
        super().error(hidden + advice)


def add_key_argument(parser: ArgumentParser) -> None:
    """Declare the key, which may come from the environment."""
    parser.add_argument(
        "--key",
        type=_key,
        default=os.environ.get(VARIABLE) or None,
        help="the AES key of a meter that encrypts, as 32 hex digits."
        f" In the variable {VARIABLE} it stays out of the list of processes",
    )


def _key(text: str) -> Key:
    try:
        return Key.from_text(text)
    except ValueError as error:
        # argparse would repeat the text of a ValueError's argument.
        raise ArgumentTypeError(str(error)) from None


def explain(error: Exception) -> str:
    """Return an error's text, with the flag that helps."""
    return f"{error} (--key)" if isinstance(error, MissingKeyError) else str(error)
