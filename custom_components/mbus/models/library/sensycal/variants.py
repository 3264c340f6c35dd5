"""What the variants do differently."""

from functools import cached_property
from typing import override

from ....bus import Session
from ....protocol import Telegram
from ...profile import CONFIRMED
from ...reading import Utility
from . import meanings as tables, supplements
from .places import counter_marks, own_marks
from .profile import MARKS, SensyCal, profile_of

# Where the manual gives the counters no quantity, any two may share a header.
_NUMBERED_COUNTERS = (
    MARKS
    | counter_marks("volume", 2)
    | counter_marks("condensate_energy", 4)
    | counter_marks("condensate_mass", 5)
)


class SensyCalW(SensyCal):
    """Heat in water."""

    variant = "W"
    counts = Utility.HEAT


class SensyCalS(SensyCal):
    """Steam and its condensate."""

    variant = "S"
    counts = Utility.HEAT
    meanings = tables.STEAM
    marked_meanings = tables.STEAM_MARKED
    logged_counters = (
        *SensyCal.logged_counters,
        ("counter_3", 0, 0),
        ("condensate_energy", 3, 0),
        ("condensate_mass", 3, 0),
    )


class SensyCalG(SensyCal):
    """Gas at standard conditions."""

    variant = "G"
    counts = Utility.GAS
    meanings = tables.GAS
    marks = _NUMBERED_COUNTERS


class SensyCalT(SensyCal):
    """Two masses and their flows."""

    variant = "T"
    meanings = tables.TWO_CHANNELS
    marks = MARKS | own_marks("flow_1", "flow_2")
    logged_counters = (("mass_1", 0, 0), ("mass_2", 0, 1))


class SensyCalP(SensyCal):
    """Six inputs and their sum."""

    variant = "P"
    marks = _NUMBERED_COUNTERS | own_marks(
        *(f"input_{n}" for n in range(1, 7)), "input_sum"
    )
    logged_counters = SensyCalS.logged_counters


class SensyCalIR(SensyCal):
    """Up to twelve temperatures."""

    variant = "IR"
    own_options = (*SensyCal.own_options, supplements.TEMPERATURE_UNIT)
    marks = _NUMBERED_COUNTERS
    logged_counters = SensyCalS.logged_counters

    @cached_property
    def _temperatures(self) -> supplements.Supplement:
        return supplements.temperatures()

    @override
    async def _supplement(self, session: Session, telegrams: list[Telegram]) -> None:
        await super()._supplement(session, telegrams)
        # In another variant's data field, these places hold flows and enthalpies.
        if self.notes.get(CONFIRMED) == profile_of(self.variant):
            telegrams += await self._temperatures.ask(session)
