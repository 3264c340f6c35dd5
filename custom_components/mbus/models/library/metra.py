"""The ERW 700 flow and energy computer, sold by METRA and by Bopp & Reuther."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import product
from typing import override

from ...protocol import Quantity, Register, Telegram
from ..faults import find_record, flags_of, status_faults
from ..meaning import Meaning, Storage, standard_meaning
from ..options import COUNTS, Option
from ..polling import Polling
from ..profile import Profile, Versions
from ..reading import Detail, Level, Role, Utility

# The manual gives the type as the BCD digits 10, and its examples send the number ten.
_DEVICE_TYPES = (b"\x0a", b"\x10")
_SECOND_SET = 1
_HEAT = (Quantity.ENERGY, Quantity.POWER)

# Storage 1 holds nothing stored: it tells these from their plain namesakes.
_STORAGE_1 = {
    Quantity.VOLUME: Meaning("standard_volume", Role.COUNTER, Level.MAIN),
    Quantity.VOLUME_FLOW: Meaning("standard_volume_flow", Role.MEASUREMENT, Level.MAIN),
    Quantity.PRESSURE: Meaning("differential_pressure", Role.MEASUREMENT, Level.MAIN),
}

_STORAGES = {1: Storage(Detail("storage", 1), history=False)}


class Erw700(Profile):
    """The ERW 700."""

    key = "metra_erw_700"
    model = "ERW 700"
    # Its version counts generations of hardware and software, not models.
    headers = frozenset(product(("MET", "BUR"), range(0xFF)))
    media = frozenset({"water", "steam", "gas", "unknown"})
    storages = _STORAGES

    @property
    @override
    def options(self) -> tuple[Option, ...]:
        return (COUNTS,)

    @property
    @override
    def utility(self) -> Utility | None:
        # The medium names the fluid in the pipe, and water is mostly a heat carrier.
        if self.medium == "gas" or self.setting(COUNTS) in Utility:
            return super().utility
        return Utility.HEAT

    @property
    @override
    def polling(self) -> Polling:
        return Polling(reason="polling_erw_700", interval=timedelta(minutes=15))

    @override
    def meaning(self, register: Register) -> Meaning | None:
        plain = Register(register.quantity)
        if replace(register, storage=0, subunit=0) != plain or (
            register.subunit > _SECOND_SET
        ):
            return None
        if register.storage == 1 and register.quantity in _STORAGE_1:
            meaning = _STORAGE_1[register.quantity]
        elif register.storage:
            return None
        else:
            meaning = standard_meaning(plain)
        if register.quantity in _HEAT and self.utility is Utility.WATER:
            meaning = replace(meaning, utility=Utility.HEAT)
        if register.subunit:
            meaning = replace(meaning, details=(Detail("second_set"),))
        return meaning

    @override
    def active_faults(
        self, telegrams: Sequence[Telegram], previous: frozenset[str]
    ) -> set[str]:
        flags = flags_of(find_record(telegrams, Quantity.ERROR_FLAGS)) or 0
        errors = {
            f"error_{bit + 1}" for bit in range(flags.bit_length()) if flags >> bit & 1
        }
        # Every error sets status bit 3. Healthy meters send 40 beside it.
        return errors or status_faults((telegrams[0].status or 0) & 0x08)

    @override
    def versions(self, telegrams: Sequence[Telegram]) -> Versions:
        record = find_record(telegrams, Quantity.MODEL_VERSION)
        if record is None or record.data[3:] not in _DEVICE_TYPES:
            return super().versions(telegrams)
        minor, major, hardware, _ = record.data
        return Versions(f"{major:X}.{minor:02X}", f"{hardware:X}")


PROFILES: tuple[type[Profile], ...] = (Erw700,)
