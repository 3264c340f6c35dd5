"""ista: the sensonic 3 with its calculator and flow sensor, and the P4.0 pulse adapter."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, override

from ...bus import ReadOut, Session
from ...protocol import Quantity, Record, Register, Telegram, Unit
from ...protocol.commands import application_reset, set_clock
from ..commands import checked_clock
from ..faults import find_record, status_faults
from ..options import COUNTS, PULSE_VALUE, Option
from ..polling import Polling
from ..profile import Operation, Profile
from ..reading import Level, Reading, Role, Shape, register_key

INTERRUPTED_SUPPLY = Option("interrupted_supply", default=False)
FAST_MODE = Option("fast_mode", default=False)

_STANDARD_READ_OUT = application_reset(0x00)
_SHORT_TELEGRAM = application_reset(0x50)
_STANDARD_TELEGRAMS = 4
_FOUND_SHORT = "found_on_short_telegram"
# A day's credit buys 122 short or 21 standard read-outs. The manual has no such pair
# for the fast mode, and with an interrupted supply a standard one costs less.
_STANDARD_COST = 122 / 21

# By interrupted supply and fast mode: short telegrams a day, and minutes between polls.
_LIMITS = {
    (False, False): (122, 15),
    (True, False): (70, 30),
    (False, True): (1440, 2),
    (True, True): (412, 5),
}

_FLOW = Register(Quantity.FLOW_TEMPERATURE)
_RETURN = Register(Quantity.RETURN_TEMPERATURE)
_DIFFERENCE = Register(Quantity.TEMPERATURE_DIFFERENCE)

_PULSE_WEIGHT_LENGTH = 6


class Module(Profile):
    """The M-Bus module that all four share. It rations reads."""

    own_options = (INTERRUPTED_SUPPLY, FAST_MODE)

    @property
    @override
    def polling(self) -> Polling:
        fast = bool(self.setting(FAST_MODE))
        allowance, minutes = _LIMITS[bool(self.setting(INTERRUPTED_SUPPLY)), fast]
        return Polling(
            reason="polling_ista_fast" if fast else "polling_ista",
            interval=timedelta(minutes=minutes),
            minimum_gap=timedelta(seconds=1),
            allowance=allowance,
            full_requests=_STANDARD_TELEGRAMS,
            full_request_cost=_STANDARD_COST / _STANDARD_TELEGRAMS,
        )

    @property
    @override
    def operations(self) -> Mapping[str, Operation]:
        return {"set_clock": self._set_clock}

    @override
    async def read(self, session: Session, *, full: bool) -> ReadOut:
        if _FOUND_SHORT not in self.notes:
            # Only the number of its telegrams says which choice a meter is on. Where
            # that is the standard read-out, looking costs nothing.
            found = await session.read_out(_STANDARD_TELEGRAMS) if full else None
            self.notes[_FOUND_SHORT] = bool(
                found and found.complete and len(found.telegrams) == 1
            )
            if found and len(found.telegrams) > 1:
                return found
        # The choice is sent each time, since another master may have changed it.
        await session.send(_STANDARD_READ_OUT if full else _SHORT_TELEGRAM)
        # The short telegram may end in 1F, although no other follows it.
        return await session.read_out(_STANDARD_TELEGRAMS if full else 1)

    @property
    @override
    def has_changed_meter(self) -> bool:
        return _FOUND_SHORT in self.notes

    @override
    async def release(self, session: Session) -> None:
        is_short = self.notes.get(_FOUND_SHORT)
        await session.send(_SHORT_TELEGRAM if is_short else _STANDARD_READ_OUT)
        self.notes.pop(_FOUND_SHORT, None)

    async def _set_clock(self, session: Session, now: datetime) -> dict[str, Any]:
        await session.send(set_clock(now))
        # A P4.0's short telegram has no clock. The first standard one always does.
        self.notes.setdefault(_FOUND_SHORT, False)
        await session.send(_STANDARD_READ_OUT)
        clock = find_record([await session.request()], Quantity.DATE_TIME)
        return checked_clock(clock and clock.value, now)


class Sensonic(Module):
    """The sensonic 3 heat and cooling meter, its calculator and its flow sensor."""

    @override
    def active_faults(
        self, telegrams: Sequence[Telegram], previous: frozenset[str]
    ) -> set[str]:
        # The manual vouches for the status bits, and a short telegram may have no more.
        named = super().active_faults(telegrams, previous)
        return named or status_faults(telegrams[0].status)

    @override
    def reports_faults(self, telegrams: Sequence[Telegram]) -> bool:
        # A change of the status bits brings the standard read-out, with the flags.
        return bool(telegrams)

    @override
    def translate(self, records: Sequence[Record]) -> Iterable[Record]:
        # A short telegram of twelve records ends just before the difference.
        sent = {record.register: record for record in records}
        flow, back = sent.get(_FLOW), sent.get(_RETURN)
        if _DIFFERENCE in sent or not (flow and back) or flow.unit != Unit.CELSIUS:
            return records
        value = None
        if isinstance(flow.value, Decimal) and isinstance(back.value, Decimal):
            value = flow.value - back.value
        return (*records, flow.recast(_DIFFERENCE, Unit.KELVIN)._replace(value=value))


class PulseAdapter(Module):
    """The P4.0, which counts another meter's pulses as energy, volume or bare pulses."""

    @property
    @override
    def options(self) -> tuple[Option, ...]:
        # Its medium is whatever the installer programmed.
        return (COUNTS, PULSE_VALUE, *self.own_options)

    @override
    def readings(self, telegrams: Sequence[Telegram]) -> dict[str, Reading]:
        readings = super().readings(telegrams)
        data = telegrams[0].manufacturer_data
        if len(data) == _PULSE_WEIGHT_LENGTH:
            # The manual does not say how these bytes make a number.
            quantity, name = Quantity.MANUFACTURER_SPECIFIC, "pulse_weight"
            key = register_key(Register(quantity, qualifiers=(name,)))
            readings[key] = Reading(
                key=key,
                name=name,
                quantity=quantity,
                role=Role.INFORMATION,
                level=Level.DISABLED,
                shape=Shape.TEXT,
                value=data.hex(" ").upper(),
            )
        return readings
