"""Read all telegrams of one meter."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
import re
from typing import TYPE_CHECKING

from custom_components.mbus.bus import Master, ReadOut, Target, WakeUp, identify
from custom_components.mbus.bus.target import TEST_ADDRESS
from custom_components.mbus.protocol.address import MAX_PRIMARY_ADDRESS

from ..stopping import run_until_stopped
from .connection import add_port_arguments, connect
from .errors import CommandError, Exit
from .keys import add_key_argument
from .output import print_json, print_telegram
from .profiles import add_profile_arguments, pages_for

if TYPE_CHECKING:
    from .readings import Pages

_ADDRESS_FORMS = (
    f"a primary address (0 to {MAX_PRIMARY_ADDRESS}, or {TEST_ADDRESS} for a lone meter),"
    " a meter's number of 8 digits, or a secondary address of 16 as scan prints it"
)


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_port_arguments(parser)
    parser.add_argument(
        "address", metavar="ADDRESS", type=_address, help=_ADDRESS_FORMS
    )
    add_key_argument(parser)
    add_profile_arguments(parser)


def _address(text: str) -> int | str:
    if re.fullmatch(r"([0-9A-Fa-f]{8}){1,2}", text):
        return text.upper()
    if re.fullmatch(r"[0-9]{1,3}", text) and (
        int(text) <= MAX_PRIMARY_ADDRESS or int(text) == TEST_ADDRESS
    ):
        return int(text)
    raise ArgumentTypeError(f"{text!r} is not {_ADDRESS_FORMS}")


def run(arguments: Namespace) -> Exit:
    """Read the meter, and print its telegrams."""
    pages = pages_for(arguments)
    if not run_until_stopped(_read(arguments, pages)).complete:
        raise CommandError("the meter has more telegrams, but the next one failed")
    return Exit.OK


async def _read(arguments: Namespace, pages: Pages | None) -> ReadOut:
    wake_up = WakeUp(arguments.wake_up or WakeUp.NONE)
    async with connect(arguments.port) as master:
        target = await _find(master, arguments.address, wake_up)
        async with master.turn(replace(target, key=arguments.key)) as session:
            if pages:
                profile, read_out = await pages.read(session, target)
                pages.show(profile, read_out.telegrams)
            else:
                read_out = await session.read_out()
                _print(read_out, as_json=arguments.json)
    return read_out


def _print(read_out: ReadOut, *, as_json: bool) -> None:
    for number, telegram in enumerate(read_out.telegrams, 1):
        if as_json:
            print_json(telegram.as_dict())
        else:
            print_telegram(f"Telegram {number}", telegram.as_dict())


async def _find(master: Master, address: int | str, wake_up: WakeUp) -> Target:
    if address == TEST_ADDRESS or wake_up is not WakeUp.NONE:
        if isinstance(address, str):
            raise CommandError(
                f"an optical head reaches one meter: give {TEST_ADDRESS} as the address"
            )
        return Target(address=None, primary=address, wake_up=wake_up)
    targets = [meter.target for meter in await identify(master, address)]
    if not targets:
        raise CommandError(
            f"no meter, or more than one at once, answers at {address}."
            " `mbus scan` lists the meters."
        )
    if len(targets) > 1:
        choices = ", ".join(str(target.address) for target in targets)
        raise CommandError(f"several meters match {address}. Give one of: {choices}")
    return targets[0]
