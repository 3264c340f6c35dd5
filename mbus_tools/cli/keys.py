"""The key of a meter that encrypts."""

from argparse import ArgumentParser, ArgumentTypeError
import os

from custom_components.mbus.protocol import Key, MissingKeyError

VARIABLE = "MBUS_KEY"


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
