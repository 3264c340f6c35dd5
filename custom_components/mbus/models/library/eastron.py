"""Eastron's SDM electricity meters."""

import logging
from typing import override

from ...bus import MeterError, ReadOut, Session
from ...protocol import Command, DecodeError
from ..profile import Profile

_LOGGER = logging.getLogger(__name__)

_LIVE_VALUES = Command(0xB1)


class Sdm(Profile):
    """An SDM, which sends only its counters unless it is asked for more."""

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
