"""Eastron's SDM electricity meters."""

import logging
from typing import override

from ...bus import MeterError, ReadOut, Session
from ...protocol import Command, DecodeError, Quantity, Register
from ..meaning import Meaning
from ..profile import Profile
from ..reading import Level

_LOGGER = logging.getLogger(__name__)

_LIVE_VALUES = Command(0xB1)

# Many records have no unit, and no source says what they are.
_MEANINGS = {
    Register(Quantity.DIMENSIONLESS): Meaning(
        Quantity.DIMENSIONLESS, level=Level.DISABLED
    )
}


class Sdm(Profile):
    """An SDM, which sends only its counters unless it is asked for more."""

    key = "eastron_sdm"
    model = "SDM"
    # PAD is also the maker of the M-Bus documentation's examples, which count water.
    headers = frozenset({("PAD", 0x01)})
    media = frozenset({"electricity"})
    meanings = _MEANINGS

    @property
    @override
    def manufacturer(self) -> str:
        return "Eastron"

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


PROFILES: tuple[type[Profile], ...] = (Sdm,)
