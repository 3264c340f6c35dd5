"""A meter: its addresses, its link layer and the standard's commands."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
import time

from .encoding import manufacturer_code, read_type_f
from .frames import (
    ACK,
    BROADCAST,
    CI_SELECT,
    EVERYONE,
    FCB,
    FCV,
    REQ_UD2,
    SELECTED,
    SND_NKE,
    SND_UD,
    Request,
    long_frame,
)

type Records = bytes | Sequence[bytes]
"""The record bytes of one telegram, or of each telegram of a sequence."""

CI_APPLICATION_RESET = 0x50
CI_DATA = 0x51
CI_VARIABLE_DATA = 0x72
BAUDRATE_OF_CI = {0xB8 + step: 300 << step for step in range(8)}
LOG_LENGTH = 100_000


@dataclass(frozen=True)
class Heard:
    """A request that was meant for a meter."""

    time: float
    """By `time.time()`."""
    request: Request


class Meter:
    """A meter that behaves as the standard says.

    A family overrides `telegrams`, and `application_reset`, `write` or `command`.
    """

    def __init__(
        self,
        number: str,
        manufacturer: str = "SIM",
        version: int = 1,
        medium: int = 4,
        *,
        records: Records | Callable[[], Records] = b"",
        status: int = 0,
        primary: int = 0,
        baudrates: Iterable[int] = (2400,),
        delay: float = 0.0,
    ) -> None:
        """Make a meter; `delay` is how many seconds it takes to start a reply."""
        self.number = number
        self.manufacturer = manufacturer
        self.version = version
        self.medium = medium
        self.records = records
        self.status = status
        self.primary = primary
        self.baudrates = set(baudrates)
        self.delay = delay
        self.deaf_time = 0.0
        """Seconds after the end of its reply in which it misses a request's start."""
        self.silent = False
        """A silent meter is off the bus: it neither hears nor answers."""
        self.selected = False
        self.access_number = 0
        self.signature = bytes(2)
        self.page = 0
        """Which of the telegrams comes next."""
        self.time_zone: tzinfo = UTC
        self.clock_offset = timedelta()
        self.log: deque[Heard] = deque(maxlen=LOG_LENGTH)
        self._last: dict[tuple[int, int], tuple[int, bytes | None]] = {}

    @property
    def data_requests(self) -> list[Heard]:
        """Each REQ_UD2 in the log."""
        return [heard for heard in self.log if heard.request.function == REQ_UD2]

    @property
    def commands(self) -> list[Request]:
        """Each SND_UD in the log that is not a selection."""
        return [
            heard.request
            for heard in self.log
            if heard.request.function == SND_UD and not heard.request.is_selection
        ]

    def now(self) -> datetime:
        """Return what the meter's clock shows, without a time zone."""
        moment = datetime.fromtimestamp(time.time(), self.time_zone)
        return moment.replace(tzinfo=None) + self.clock_offset

    def identification(self) -> bytes:
        """Return the secondary address as it stands in the header."""
        return (
            bytes.fromhex(self.number)[::-1]
            + manufacturer_code(self.manufacturer)
            + bytes([self.version, self.medium])
        )

    def telegrams(self) -> Sequence[bytes]:
        """Return the records of each telegram; all but the last end with `MORE`."""
        records = self.records() if callable(self.records) else self.records
        return [records] if isinstance(records, bytes) else records

    def frame(self, records: bytes) -> bytes:
        """Return a whole reply that carries these records."""
        header = self.identification() + bytes([self.access_number, self.status])
        self.access_number = (self.access_number + 1) % 256
        data = header + self.signature + records
        return long_frame(self.primary, CI_VARIABLE_DATA, data)

    def respond(self) -> bytes | None:
        """Return the whole reply to a data request that is not a repeat."""
        telegrams = self.telegrams()
        page = self.page % len(telegrams)
        self.page = (page + 1) % len(telegrams)
        return self.frame(telegrams[page])

    def command(self, ci: int, data: bytes) -> bytes | None:
        """Obey a SND_UD, and return the reply: `ACK`, a whole frame or none."""
        if ci == CI_APPLICATION_RESET:
            self.page = 0
            self.application_reset(data[0] if data else None)
        elif ci == CI_DATA:
            self.write(data)
        elif ci in BAUDRATE_OF_CI:
            self.baudrates = {BAUDRATE_OF_CI[ci]}
        # The link layer acknowledges what the application does not understand, too.
        return ACK

    def application_reset(self, subcode: int | None) -> None:
        """React to CI 50, after the sequence has gone back to its start."""

    def write(self, data: bytes) -> None:
        """Obey the record of a CI 51: primary address, number or clock."""
        match data[:2].hex(), data[2:]:
            case "017a", value if len(value) == 1:
                self.primary = value[0]
            case "0c79", value if len(value) == 4:
                self.number = value[::-1].hex().upper()
            case "046d", value if len(value) == 4:
                with suppress(ValueError):
                    self.clock_offset += read_type_f(value) - self.now()

    def matches(self, ci: int, mask: bytes) -> bool:
        """Return whether a selection means this meter."""
        own = self.identification()
        digits = zip(mask[:4].hex(), own[:4].hex(), strict=False)
        fields = zip(mask[4:], own[4:], strict=False)
        return (
            ci == CI_SELECT
            and len(mask) == len(own)
            and all(wanted in ("f", digit) for wanted, digit in digits)
            and all(wanted in (0xFF, byte) for wanted, byte in fields)
        )

    def select(self, ci: int, mask: bytes) -> None:
        """Follow a selection, which deselects every meter that it does not mean."""
        self.selected = self.matches(ci, mask)
        if self.selected:
            self.reset_link(SELECTED)

    def reset_link(self, address: int) -> None:
        """Forget the FCBs of an address, and go back to the first telegram."""
        self.page = 0
        self._last = {
            key: last
            for key, last in self._last.items()
            if address not in (key[0], BROADCAST)
        }

    def overhear(self, byte: int, parity: str | None, end: float) -> None:
        """React to a byte outside any frame, which ends at the loop's time `end`."""

    def hear(self, request: Request) -> bytes | None:
        """Return the reply to a frame on the line, if there is one."""
        if request.is_selection:
            self.select(request.ci or 0, request.data)
        if request.address not in (self.primary, EVERYONE, BROADCAST) and not (
            request.address == SELECTED and self.selected
        ):
            return None
        self.log.append(Heard(time.time(), request))
        reply = ACK if request.is_selection else self._answer(request)
        return None if request.address == BROADCAST else reply

    def _answer(self, request: Request) -> bytes | None:
        if request.function == SND_NKE:
            self.reset_link(request.address)
            self.selected &= request.address != SELECTED
            return ACK
        # An unchanged FCB says that the master missed the last reply.
        key = request.address, request.function
        fcb, reply = self._last.get(key, (None, None))
        if request.control & FCV and request.control & FCB == fcb and reply:
            return reply
        if request.function == REQ_UD2:
            reply = self.respond()
        elif request.function == SND_UD and request.ci is not None:
            reply = self.command(request.ci, request.data)
        self._last[key] = request.control & FCB, reply
        return reply
