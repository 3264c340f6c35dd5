"""The commands that the standard defines for every meter, each with its read-back."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from ..bus import BusError, MeterError, Selection, Session, Target
from ..bus.target import TEST_ADDRESS
from ..protocol import Command, DecodeError, Quantity, SecondaryAddress, Value, commands
from .errors import InvalidRequestError, OperationError
from .faults import find_record
from .profile import Profile

type Answer = dict[str, Any]
"""What a log or a command gives back, in JSON types."""
type Follow = Callable[[Target], None]
"""Is told where the meter is to be found from now on."""

# The clock is sent without seconds, and may tick before it is read.
_CLOCK_TOLERANCE = timedelta(minutes=2)

# With these, the meter would be lost or another one be reached.
_ADDRESSING_CIS = {
    commands.SELECTION,
    commands.SELECTION_MSB_FIRST,
    *(commands.set_baud_rate(rate).ci for rate in commands.BAUD_RATES),
}
_ADDRESSING_RECORDS = (b"\x01\x7a", b"\x0c\x79", b"\x07\x79")


async def single_out(session: Session, target: Target) -> None:
    """Make sure that a command will reach this meter and no other."""
    route, address = target.route, target.address
    if route == TEST_ADDRESS:
        raise InvalidRequestError("broadcast_only")
    if isinstance(route, Selection) and address in (route.mask, route.mask.swapped()):
        return
    # A primary address or a wildcard may have come to mean another meter, or two.
    with suppress(DecodeError):
        await session.request()
    await session.retarget(target)


async def set_clock(profile: Profile, session: Session, now: datetime) -> Answer:
    """Set the clock to a local time."""
    await session.send(commands.set_clock(now))
    read_out = await profile.read(session, full=not profile.polling.full_requests)
    record = find_record(read_out.telegrams, Quantity.DATE_TIME)
    return checked_clock(record and record.value, now)


def checked_clock(shown: Value, sent: datetime) -> Answer:
    """Judge what a meter's clock shows, if anything, after it was set."""
    if not isinstance(shown, datetime):
        return {"verified": False}
    if abs(shown - sent) > _CLOCK_TOLERANCE:
        raise OperationError("clock_not_set", time=shown.isoformat(" ", "minutes"))
    return {"verified": True}


async def set_primary_address(
    session: Session,
    old: Target,
    follow: Follow,
    baudrates: Iterable[int],
    address: int,
) -> Answer:
    """Give the meter a primary address at which nothing answers at these baud rates."""
    new = replace(old, primary=address)
    if await _is_taken(session, replace(new, address=None, selection=None), baudrates):
        await _require_own(session, old, address)
        follow(new)
    else:
        command = commands.set_primary_address(address)
        await _move(session, command, old, new, replace(new, selection=None), follow)
    return {"verified": True}


async def _require_own(session: Session, target: Target, address: int) -> None:
    await session.retarget(target)
    if (await session.request()).frame.address != address:
        raise InvalidRequestError("address_in_use", address=str(address))


async def set_identification_number(
    profile: Profile,
    session: Session,
    old: Target,
    follow: Follow,
    baudrates: Iterable[int],
    number: str,
) -> Answer:
    """Give the meter a number that no meter at these baud rates has."""
    if old.address is None:
        raise InvalidRequestError("no_identification_number")
    if number != old.address.id:
        anyone = Selection(SecondaryAddress.from_text(number))
        probe = replace(old, primary=None, selection=anyone, address=anyone.mask)
        if await _is_taken(session, probe, baudrates):
            raise InvalidRequestError("number_in_use", number=number)
        new = old.with_address(old.address.with_id(number))
        await _move(
            session, profile.identification_command(number), old, new, new, follow
        )
    return {"verified": True}


async def _is_taken(session: Session, probe: Target, baudrates: Iterable[int]) -> bool:
    """Return whether anything acknowledges, which costs no meter a read."""
    for baudrate in baudrates:
        with suppress(MeterError):
            await session.retarget(replace(probe, baudrate=baudrate))
            return True
    return False


async def _move(
    session: Session,
    command: Command,
    old: Target,
    new: Target,
    proof: Target,
    follow: Follow,
) -> None:
    """Send a meter to a new address, and see whether it answers at `proof`."""
    await session.retarget(old)
    # If the acknowledgement is lost, the repeats go to an address that it has left.
    with suppress(MeterError):
        await session.send(command)
        # Should the line fail now, this is where the meter most likely is.
        follow(new)
    if await _answers(session, proof):
        follow(new)
    elif await _answers(session, old):
        follow(old)
        raise OperationError("change_not_taken")
    else:
        raise OperationError("silent_after_change")


async def set_baud_rate(
    session: Session, old: Target, follow: Follow, baudrate: int
) -> Answer:
    """Switch the meter's speed, and back again unless it answers at the new one."""
    new, switched = replace(old, baudrate=baudrate), False
    with suppress(MeterError):
        await session.send(commands.set_baud_rate(baudrate))
    try:
        switched = await _answers(session, new)
    finally:
        if not switched:
            # It may hear us at the new rate, although we do not hear it.
            with suppress(BusError):
                await session.send(commands.set_baud_rate(old.baudrate))
    if switched:
        follow(new)
        return {"verified": True}
    key = "baud_rate_not_taken" if await _answers(session, old) else "baud_rate_lost"
    raise OperationError(key, old=str(old.baudrate), new=str(baudrate))


async def _answers(session: Session, target: Target) -> bool:
    """Return whether the meter sends a whole frame, be it readable or not."""
    try:
        with suppress(DecodeError):
            await session.retarget(target)
            await session.request()
    except MeterError:
        return False
    return True


def refuse_addressing(command: Command) -> None:
    """Refuse a raw command that has an action of its own to keep track of the meter."""
    if command.ci in _ADDRESSING_CIS or (
        command.ci == commands.DATA_SEND
        and command.data.startswith(_ADDRESSING_RECORDS)
    ):
        raise InvalidRequestError("use_addressing_action")


async def send_command(
    session: Session, command: Command, *, read_reply: bool
) -> Answer:
    """Send any command, and return the data that answers it or else follows it."""
    telegram = await session.query(command)
    telegrams = [telegram] if telegram else []
    if read_reply and not telegrams:
        try:
            telegrams += (await session.read_out()).telegrams
        except (BusError, DecodeError) as error:
            # The caller must know not to send it again.
            raise OperationError("sent_but_not_read", cause=str(error)) from error
    return {"telegrams": [telegram.as_dict() for telegram in telegrams]}
