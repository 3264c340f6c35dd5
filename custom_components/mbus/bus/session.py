"""A conversation with one meter: selection, FCB, retries and the read-out."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
import logging

from ..protocol import (
    ApplicationError,
    Command,
    DecodeError,
    Frame,
    Key,
    LongFrame,
    ShortFrame,
    Telegram,
    decode_telegram,
    parse_header,
)
from ..protocol.address import MAX_PRIMARY_ADDRESS, SELECTED_ADDRESS
from ..protocol.frame import FCB, Control
from ..protocol.redaction import without_keys
from .errors import BadReplyError, BusError, MeterError, NoReplyError, WrongMeterError
from .link import Link, Statistics
from .reply import HEADERLESS_DATA, Reply
from .target import TEST_ADDRESS, Selection, Target
from .timing import data_wait, standard_delay, with_margin

_LOGGER = logging.getLogger(__name__)

MAX_TELEGRAMS = 32
ATTEMPTS = 3
BUSY_PAUSE = 1.0


@dataclass(frozen=True, slots=True)
class ReadOut:
    """The telegrams of a meter, from the first on."""

    telegrams: tuple[Telegram, ...]
    complete: bool
    """False if a later telegram failed."""


class Session:
    """Talks to one meter, for as long as a turn lasts."""

    def __init__(
        self,
        link: Link,
        statistics_of: Callable[[Target], Statistics],
        gate: Callable[[], None] | None,
        before_command: Callable[[], Awaitable[None]] | None = None,
    ) -> None:
        """Make a session, which `retarget` starts."""
        self.key: Key | None = None
        """What decrypts the replies: that of the last target that had one."""
        self._link = link
        self._statistics_of = statistics_of
        self._gate = gate
        self._before_command = before_command

    async def retarget(self, target: Target) -> None:
        """Carry on at this address and baud rate, from the first telegram."""
        route = target.route
        self._target = target
        self.key = target.key or self.key
        self._address = route if isinstance(route, int) else SELECTED_ADDRESS
        self._delay = max(target.delay, standard_delay(target.baudrate))
        # After a reset a meter expects the FCB set, and it keeps one for each function.
        self._fcb = {Control.REQ_UD2: FCB, Control.SND_UD: FCB}
        self._link.tune(target.baudrate, target.wake_up, self._statistics_of(target))
        if isinstance(route, int):
            await self._call(ShortFrame(Control.SND_NKE, route))
            return
        await self._select(route)
        # Not every meter starts over when it is selected, and not every meter lets go
        # when another is. SND_NKE sees to both, but it also deselects.
        await self._reset(SELECTED_ADDRESS)
        await self._call(route.frame())

    async def read_out(self, limit: int = MAX_TELEGRAMS) -> ReadOut:
        """Read until the meter has no more, repeats itself, or `limit` is reached."""
        telegrams = [await self.request()]
        layouts = {_layout(telegrams[0])}
        while telegrams[-1].more and len(telegrams) < limit:
            try:
                telegram = await self.request()
            except (BusError, DecodeError) as error:
                _LOGGER.debug("Read-out of %s ends early: %s", self._target.name, error)
                return ReadOut(tuple(telegrams), complete=False)
            if (layout := _layout(telegram)) in layouts:
                break
            layouts.add(layout)
            telegrams.append(telegram)
        return ReadOut(tuple(telegrams), complete=True)

    async def request(self) -> Telegram:
        """Ask for the next telegram."""
        for _ in range(ATTEMPTS - 1):
            try:
                return await self._request()
            except ApplicationError as error:
                if not error.busy:
                    raise
            await asyncio.sleep(BUSY_PAUSE)
        return await self._request()

    async def send(self, command: Command) -> None:
        """Send a command, which the meter must acknowledge."""
        await self._send(command, lambda reply: reply.is_ack)

    async def query(self, command: Command) -> Telegram | None:
        """Send a command, and return the data that answers it in place of an E5."""
        reply = await self._send(command, lambda got: got.is_ack or self._own(got))
        return self._decode(frame) if (frame := self._own(reply)) else None

    async def _request(self) -> Telegram:
        control = Control.REQ_UD2 | self._fcb[Control.REQ_UD2]
        waits = [data_wait(self._delay)] * ATTEMPTS
        request = ShortFrame(control, self._address)
        frame = self._own(await self._insist(request, waits, self._own, self._gate))
        assert frame
        self._fcb[Control.REQ_UD2] ^= FCB
        return self._decode(frame)

    def _decode(self, frame: LongFrame) -> Telegram:
        return without_keys(decode_telegram(frame, self.key))

    async def _send(self, command: Command, accept: Callable[[Reply], object]) -> Reply:
        if self._address >= TEST_ADDRESS:
            raise MeterError(
                f"{self._target.name} answers only at the address of all meters,"
                " and no command is sent there"
            )
        if self._before_command:
            await self._before_command()
        control = Control.SND_UD | self._fcb[Control.SND_UD]
        frame = LongFrame(control, self._address, command.ci, command.data)
        reply = await self._insist(frame, [data_wait(self._delay)] * ATTEMPTS, accept)
        self._fcb[Control.SND_UD] ^= FCB
        return reply

    async def _select(self, selection: Selection) -> None:
        try:
            await self._call(selection.frame())
        except NoReplyError:
            # After a power cut, some meters hear nothing but a reset of their own address.
            primary = self._target.primary
            if primary is None or not await self._reset(primary):
                raise
            await self._call(selection.frame())

    async def _reset(self, address: int) -> Reply:
        frame, wait = ShortFrame(Control.SND_NKE, address), with_margin(self._delay)
        return await self._link.exchange(frame, wait, lambda reply: reply.is_ack)

    async def _call(self, frame: Frame) -> None:
        """Send a selection or a reset until there is a sign of life."""
        short = with_margin(self._delay)
        waits = [short, data_wait(self._delay), short]
        await self._insist(frame, waits, lambda reply: reply.is_ack, lenient=True)

    async def _insist(
        self,
        frame: Frame,
        waits: list[float],
        accept: Callable[[Reply], object],
        gate: Callable[[], None] | None = None,
        *,
        lenient: bool = False,
    ) -> Reply:
        """Send the same frame, once for each wait, until the reply is accepted.

        If `lenient`, any byte will do in the end: some converters garble every E5.
        """
        errors: list[MeterError] = []
        unanswered = 0.0
        for wait in waits:
            if len(errors) == len(waits) - 1:
                await self._link.drop_if_stale()
            reply = await self._link.exchange(frame, wait, accept, gate)
            if accept(reply) or (lenient and reply):
                if unanswered:
                    # This may be the late answer to an earlier try, with ours to come.
                    self._link.expect_more(with_margin(unanswered))
                    if lenient:
                        self._delay = max(self._delay, unanswered + reply.delay)
                return reply
            self._link.count("bad_frames" if reply else "timeouts")
            unanswered += 0.0 if reply else wait
            errors.append(self._error(reply))
            if sum(isinstance(error, WrongMeterError) for error in errors) > 1:
                break
        heard = [error for error in errors if not isinstance(error, NoReplyError)]
        raise (heard or errors)[-1]

    def _own(self, reply: Reply) -> LongFrame | None:
        """Return the frame that is from our meter."""
        return next(filter(self._is_own, reply.frames), None)

    def _is_own(self, frame: LongFrame) -> bool:
        try:
            address = parse_header(frame).address
        except DecodeError:
            # Decoding it will fail in the same way, and asking again would not help.
            return True
        if self._target.address:
            if address is None:
                return frame.ci not in HEADERLESS_DATA
            return address == self._target.address
        return self._address > MAX_PRIMARY_ADDRESS or frame.address == self._address

    def _error(self, reply: Reply) -> MeterError:
        name = self._target.name
        if not reply:
            return NoReplyError(
                f"{name} does not answer at {self._target.baudrate} baud"
            )
        if others := [frame for frame in reply.frames if not self._is_own(frame)]:
            sender = parse_header(others[0]).address or "another meter"
            return WrongMeterError(f"{sender} answered in place of {name}")
        return BadReplyError(f"the reply of {name} is damaged or of the wrong kind")


def _layout(telegram: Telegram) -> object:
    """Return what a repeat has in common with its original, whose values may move."""
    registers = tuple((record.register, record.unit) for record in telegram.records)
    return registers or telegram.manufacturer_data
