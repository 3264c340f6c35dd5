"""Schneider Electric's iEM3000."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import override

from ...protocol import Telegram
from ..profile import Profile
from ..reading import Reading


class FoldedPowerFactor(Profile):
    """Tells a leading load from a lagging one by a power factor beyond 1."""

    @override
    def readings(self, telegrams: Sequence[Telegram]) -> dict[str, Reading]:
        return {
            key: _unfolded(each) for key, each in super().readings(telegrams).items()
        }


def _unfolded(reading: Reading) -> Reading:
    value = reading.value
    if reading.is_a("power_factor") and isinstance(value, Decimal) and abs(value) > 1:
        return replace(reading, value=Decimal(2).copy_sign(value) - value)
    return reading
