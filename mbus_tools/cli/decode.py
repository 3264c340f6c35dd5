"""Decode frames from hex, a log, a dump or a diagnostics download."""

from argparse import ArgumentParser, Namespace

from custom_components.mbus.protocol import (
    Ack,
    DecodeError,
    Frame,
    Key,
    LongFrame,
    MalformedError,
    ShortFrame,
    UnsupportedError,
    decode_telegram,
)
from custom_components.mbus.protocol.hextext import MAX_TEXT_LENGTH
from custom_components.mbus.protocol.telegram import address_as_dict

from .captures import STANDARD_INPUT, read_captures
from .errors import Exit
from .keys import add_key_argument, explain
from .output import Result, print_json, print_lines, print_note, print_telegram
from .profiles import add_profile_arguments, pages_for

_FROM_MASTER = 0x40

# Frames that carry no reading have a telegram's keys too, so that no reader trips.
_NO_TELEGRAM: Result = {
    **address_as_dict(None),
    "status": None,
    "more": False,
    "records": [],
    "manufacturer_data": "",
}


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs="?",
        default=STANDARD_INPUT,
        help=f"UTF-8 or UTF-16, with at most {MAX_TEXT_LENGTH} characters a line"
        " (default: standard input)",
    )
    add_key_argument(parser)
    add_profile_arguments(parser)


def run(arguments: Namespace) -> Exit:
    """Print each frame, or why it cannot be decoded."""
    code, capture = Exit.OK, None
    read_outs = pages.read_outs() if (pages := pages_for(arguments)) else None
    for capture in read_captures(arguments.file):
        try:
            result = _describe(capture.content, arguments.key)
        except DecodeError as error:
            result, code = {"error": explain(error), **capture.place}, Exit.FAILED
        if read_outs and "error" not in result:
            if "frame" not in result and isinstance(capture.content, LongFrame):
                read_outs.add(capture, decode_telegram(capture.content, arguments.key))
            continue
        title = capture.label.capitalize()
        if arguments.json:
            print_json(result)
        elif "error" in result:
            print_lines(f"{title}: error: {result['error']}", "")
        else:
            print_telegram(title, result)
    if read_outs:
        read_outs.finish()
    if capture is None:
        print_note("The input holds no frames.")
    return code


def _describe(frame: Frame | MalformedError, key: Key | None) -> Result:
    if isinstance(frame, MalformedError):
        raise frame
    if isinstance(frame, Ack):
        return {"frame": "ack", **_NO_TELEGRAM}
    link = {"control": frame.control, "address": frame.address}
    if isinstance(frame, ShortFrame):
        return {"frame": "short", **link, **_NO_TELEGRAM}
    try:
        return decode_telegram(frame, key).as_dict()
    except UnsupportedError:
        if not frame.control & _FROM_MASTER:
            raise
    command = {"ci": frame.ci, "data": frame.data.hex().upper()}
    return {"frame": "command", **link, **command, **_NO_TELEGRAM}
