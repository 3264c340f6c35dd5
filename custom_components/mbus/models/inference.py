"""What a record means by the company it keeps, on any maker's meter."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from ..protocol import Function, Quantity, Record, Register, medium_name
from .identity import Identified
from .meaning import Storage, standard_meaning
from .pulses import PULSES
from .reading import Role, Utility
from .rows import Sense

UTILITIES = {
    **dict.fromkeys(
        ("water", "warm_water", "hot_water", "cold_water", "dual_water", "waste_water"),
        Utility.WATER,
    ),
    **dict.fromkeys(("heat", "cooling", "heat_and_cooling", "steam"), Utility.HEAT),
    "gas": Utility.GAS,
    "electricity": Utility.ELECTRICITY,
}

# By medium: what energy is, by its direction. Heat is the positive one.
_HEAT_AND_COOLING = {"forward": "heat", "backward": "cooling"}
_THERMAL = {"heat": _HEAT_AND_COOLING, "heat_and_cooling": _HEAT_AND_COOLING}
_POWER_FACTOR_STEPS = (Decimal("0.01"), Decimal("0.001"))
_PLAIN_ENERGY = Register(Quantity.ENERGY)


class Inference:
    """The conclusions that one read-out allows."""

    def __init__(
        self,
        senses: Sequence[tuple[Identified, Sense]],
        medium: str,
        utility: Utility | None,
        storages: Mapping[int, Storage],
    ) -> None:
        """Look over the records, as the profile's rows have restated them."""
        self._medium, self._utility = medium, utility
        registers = {sense.register for _, sense in senses}
        self._media = {
            item.register.subunit: medium_name(int(item.record.value))
            for item, _ in senses
            if item.register.quantity is Quantity.MEDIUM
            and isinstance(item.record.value, Decimal)
        }
        self._has_cooling = any(
            each.quantity is Quantity.ENERGY
            and {"cooling", _direction_of_cooling(medium)}.intersection(each.qualifiers)
            for each in registers
        )
        # A counter has no maximum. A tank has one: its size.
        self._is_tank = medium == "oil" and any(
            (each.quantity, each.function) == (Quantity.VOLUME, Function.MAXIMUM)
            for each in registers
        )
        # The standard has no other VIF for the temperature in a water meter.
        self._has_one_pipe = utility is Utility.WATER and not any(
            each.quantity is Quantity.RETURN_TEMPERATURE for each in registers
        )
        self._only_storage = _only_storage(registers, storages)

    def restate(self, register: Register, record: Record) -> Register:
        """Return a register with what can be concluded of it."""
        if register.storage and register.storage == self._only_storage:
            is_counter = standard_meaning(register).role.is_counter
            register = replace(register, storage=0) if is_counter else register
        if register.quantity is Quantity.ENERGY and self._utility is Utility.HEAT:
            return self._thermal(register)
        word = None
        if register.quantity is Quantity.VOLUME and self._is_tank:
            word = "content"
        elif register.quantity is Quantity.FLOW_TEMPERATURE and self._has_one_pipe:
            word = "water"
        elif (
            register.quantity is Quantity.DIMENSIONLESS
            and self._utility is Utility.ELECTRICITY
            and record.header.info.scale in _POWER_FACTOR_STEPS
        ):
            word = "power_factor"
        if word is None or word in register.qualifiers:
            return register
        return replace(register, qualifiers=(word, *register.qualifiers))

    def may_be_input(self, register: Register) -> bool:
        """Return whether a register in a subunit can be that of a pulse input."""
        if register.quantity is Quantity.VOLUME:
            return not {"cooling", "heat"}.intersection(register.qualifiers)
        if self._utility is Utility.ELECTRICITY:
            # There, a bare number in a subunit is more often a phase's power factor.
            return register.quantity is Quantity.CUMULATION_COUNTER
        return register.quantity in PULSES and self._utility is not None

    def declared_utility(self, subunit: int) -> Utility | None:
        """Return what the meter says that a subunit counts."""
        return UTILITIES.get(self._media.get(subunit, ""))

    def _thermal(self, register: Register) -> Register:
        if replace(register, storage=0) == _PLAIN_ENERGY:
            if self._has_cooling:
                return replace(register, qualifiers=("heat",))
            if self._medium == "cooling":
                return replace(register, qualifiers=("cooling",))
        words = _THERMAL.get(self._medium, {})
        return replace(
            register, qualifiers=tuple(words.get(q, q) for q in register.qualifiers)
        )


def _direction_of_cooling(medium: str) -> str:
    return "backward" if medium in _THERMAL else "cooling"


def _only_storage(registers: set[Register], storages: Mapping[int, Storage]) -> int:
    """Return 1 where that storage holds all that the meter measures.

    A gas meter may send just the reading of the last full hour. A meter that was left
    on a telegram of past months sends several storages, or its current values too.
    """
    used = {
        each.storage
        for each in registers
        if (role := standard_meaning(each).role) in (Role.COUNTER, Role.MEASUREMENT)
        and (role is Role.COUNTER or not each.storage)
    }
    return 1 if used == {1} and 1 not in storages else 0
