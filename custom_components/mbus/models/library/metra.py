"""The ERW 700 flow and energy computer, sold by METRA and by Bopp & Reuther."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import override

from ...protocol import Quantity, Telegram
from ..faults import find_record, flags_of, status_faults
from ..options import COUNTS, Option
from ..profile import Profile, Versions
from ..reading import Reading, Utility

# The manual gives the type as the BCD digits 10, and its examples send the number ten.
_DEVICE_TYPES = (b"\x0a", b"\x10")
_FIRST_SOUND_SOFTWARE = (0x01, 0x15)
_HEAT = (Quantity.ENERGY, Quantity.POWER)


class Erw700(Profile):
    """The ERW 700. Its medium names the fluid in the pipe, which mostly carries heat."""

    @property
    @override
    def options(self) -> tuple[Option, ...]:
        return (COUNTS,)

    @property
    @override
    def utility(self) -> Utility | None:
        if self.medium == "gas" or self.setting(COUNTS) in Utility:
            return super().utility
        return Utility.HEAT

    @property
    @override
    def device_type(self) -> str:
        return "heat" if self.medium == "water" else self.medium

    @property
    @override
    def cautions(self) -> Mapping[str, Mapping[str, str]]:
        build = _build(self.sample)
        if build is None or build[:2] >= _FIRST_SOUND_SOFTWARE:
            return {}
        fixed = _software(*_FIRST_SOUND_SOFTWARE)
        return {
            "counters_misscaled": {"version": _software(*build[:2]), "fixed": fixed}
        }

    @override
    def readings(self, telegrams: Sequence[Telegram]) -> dict[str, Reading]:
        return {
            key: replace(each, utility=Utility.HEAT)
            if each.quantity in _HEAT and each.utility is Utility.WATER
            else each
            for key, each in super().readings(telegrams).items()
        }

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
        if (build := _build(telegrams)) is None:
            return super().versions(telegrams)
        major, minor, hardware = build
        return Versions(_software(major, minor), f"{hardware:X}")


def _build(telegrams: Sequence[Telegram]) -> tuple[int, int, int] | None:
    """Return the software's two numbers and the hardware's, each in BCD."""
    record = find_record(telegrams, Quantity.MODEL_VERSION)
    if record is None or record.data[3:] not in _DEVICE_TYPES:
        return None
    minor, major, hardware, _ = record.data
    return major, minor, hardware


def _software(major: int, minor: int) -> str:
    return f"{major:X}.{minor:02X}"
