"""What the profiles of heat meters share where little but their faults is known."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import ClassVar, override

from ..protocol import Function, Quantity, Register, Telegram
from .faults import bit_faults, find_record, flags_of
from .meaning import Meaning
from .profile import Profile
from .reading import Reading, Role, register_key

_COMPUTED = (Quantity.TEMPERATURE_DIFFERENCE, Quantity.POWER)
# By the start of a fault's key: the values that it makes false.
_FALSIFIED = {
    "flow_temperature_sensor_": (Quantity.FLOW_TEMPERATURE, *_COMPUTED),
    "return_temperature_sensor_": (Quantity.RETURN_TEMPERATURE, *_COMPUTED),
    "temperature_sensor_": (
        Quantity.FLOW_TEMPERATURE,
        Quantity.RETURN_TEMPERATURE,
        *_COMPUTED,
    ),
}


class HeatMeter(Profile):
    """A meter that goes on sending numbers for a temperature sensor that has failed."""

    media = frozenset({"heat", "cooling", "heat_and_cooling"})
    meanings: ClassVar[Mapping[Register, Meaning]] = {
        Register(Quantity.ON_TIME, function=Function.ERROR): Meaning(
            "time_in_error", Role.NET_COUNTER
        )
    }

    def reported_faults(self, telegrams: Sequence[Telegram]) -> set[str] | None:
        """Return the faults in the meter's own field, or None if it sent none."""
        flags = flags_of(find_record(telegrams, Quantity.ERROR_FLAGS))
        return None if flags is None else bit_faults(flags, self.faults)

    @override
    def reports_faults(self, telegrams: Sequence[Telegram]) -> bool:
        return self.reported_faults(telegrams) is not None

    @override
    def active_faults(
        self, telegrams: Sequence[Telegram], previous: frozenset[str]
    ) -> set[str]:
        # These meters' status bytes are no more reliable than an unknown meter's.
        generic = Profile(self.address)
        if (reported := self.reported_faults(telegrams)) is not None:
            return reported or generic.active_faults(telegrams[:1], frozenset())
        kept = {fault.key for fault in self.faults.values()} & previous
        return kept or generic.active_faults(telegrams, previous)

    @override
    def readings(self, telegrams: Sequence[Telegram]) -> dict[str, Reading]:
        false = {
            register_key(Register(quantity))
            for fault in self.reported_faults(telegrams) or ()
            for start, quantities in _FALSIFIED.items()
            if fault.startswith(start)
            for quantity in quantities
        }
        return {
            key: replace(reading, value=None) if key in false else reading
            for key, reading in super().readings(telegrams).items()
        }
