"""Eastron's SDM electricity meters."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
import logging
from typing import override

from ...bus import MeterError, ReadOut, Session
from ...protocol import Command, DecodeError, Quantity, Register, Telegram, Unit
from ..profile import Profile
from ..reading import Level, Reading, Role, register_key

_LOGGER = logging.getLogger(__name__)

_LIVE_VALUES = Command(0xB1)
_LIVE_RECORDS = 23
_UNITLESS = Register(Quantity.DIMENSIONLESS)
_HERTZ = Decimal("0.01")
_MAINS_FREQUENCIES = range(4000, 7000)


class Sdm(Profile):
    """An SDM, which sends only its counters unless it is asked for more."""

    own_options = ()

    @override
    async def read(self, session: Session, *, full: bool) -> ReadOut:
        counters = await session.read_out()
        try:
            live = await session.query(_LIVE_VALUES)
        except (MeterError, DecodeError) as error:
            _LOGGER.debug("No live values from %s: %s", self.address, error)
            return ReadOut(counters.telegrams, complete=False)
        if live is None:
            return counters
        return ReadOut((*counters.telegrams, live), counters.complete)

    @override
    def readings(self, telegrams: Sequence[Telegram]) -> dict[str, Reading]:
        """Name the frequency, which only its place at the end of the live values tells."""
        readings = super().readings(telegrams)
        live = telegrams[-1].records if telegrams else ()
        if len(live) != _LIVE_RECORDS or live[-1].register != _UNITLESS:
            return readings
        sent = [record.register for each in telegrams for record in each.records]
        last = readings.get(register_key(_UNITLESS, sent.count(_UNITLESS)))
        if last is None or last.name != Quantity.DIMENSIONLESS:
            return readings  # An owner's file has said what it is.
        count = last.value if isinstance(last.value, Decimal) else Decimal(0)
        frequency = replace(
            last,
            name=Quantity.FREQUENCY,
            details=(),
            quantity=Quantity.FREQUENCY,
            role=Role.MEASUREMENT,
            level=Level.DIAGNOSTIC,
            # The place is known of the SDM120 alone, so the number has to bear it out.
            value=count * _HERTZ if int(count) in _MAINS_FREQUENCIES else None,
            unit=Unit.HERTZ,
            resolution=_HERTZ,
        )
        return readings | {last.key: frequency}
