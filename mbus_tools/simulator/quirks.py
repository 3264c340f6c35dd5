"""Meters that stray from the standard, or use its rare parts, as real ones do."""

import asyncio
from typing import Any, override

from .frames import (
    BROADCAST,
    CI_SELECT,
    CI_SELECT_MSB_FIRST,
    REQ_UD2,
    SND_NKE,
    Request,
    long_frame,
)
from .meter import Meter


def _now() -> float:
    return asyncio.get_running_loop().time()


class PrimaryOnlyMeter(Meter):
    """Knows no selection."""

    @override
    def matches(self, ci: int, mask: bytes) -> bool:
        return False


class NumberOnlyMeter(Meter):
    """Obeys a selection only if maker, version and medium are wildcards."""

    @override
    def matches(self, ci: int, mask: bytes) -> bool:
        return mask[4:] == b"\xff" * 4 and super().matches(ci, mask)


class StickyMeter(Meter):
    """Stays selected when another meter is, until a SND_NKE."""

    @override
    def hear(self, request: Request) -> bytes | None:
        if request.is_selection and not self.matches(request.ci or 0, request.data):
            return None
        return super().hear(request)


class PageKeepingMeter(Meter):
    """Carries on in its telegram sequence when it is selected."""

    @override
    def select(self, ci: int, mask: bytes) -> None:
        self.selected = self.matches(ci, mask)


class DormantMeter(Meter):
    """Hears nothing after power-up but a SND_NKE to its own primary address."""

    dormant = True

    @override
    def hear(self, request: Request) -> bytes | None:
        if (request.function, request.address) == (SND_NKE, self.primary):
            self.dormant = False
        return None if self.dormant else super().hear(request)


class SleepyMeter(Meter):
    """Is only woken by the first data request after a selection or reset."""

    _awake = False

    @override
    def reset_link(self, address: int) -> None:
        self._awake = False
        super().reset_link(address)

    @override
    def respond(self) -> bytes | None:
        was_awake, self._awake = self._awake, True
        return super().respond() if was_awake else None


class RestingMeter(Meter):
    """Ignores data requests for two seconds after it has answered one."""

    _ready_at = 0.0

    @override
    def respond(self) -> bytes | None:
        if _now() < self._ready_at:
            return None
        self._ready_at = _now() + 2
        return super().respond()


class SlowDataMeter(Meter):
    """Acknowledges at once, but needs time to gather its data."""

    data_delay = 0.3

    @override
    def hear(self, request: Request) -> bytes | None:
        self.delay = self.data_delay if request.function == REQ_UD2 else 0.0
        return super().hear(request)


class HeaderlessMeter(Meter):
    """Answers with CI 78, which does not name the sender."""

    @override
    def frame(self, records: bytes) -> bytes:
        return long_frame(self.primary, 0x78, records)


class MsbFirstMeter(Meter):
    """Answers with CI 76, and is selected with its header's bytes as they stand."""

    selection_ci = CI_SELECT_MSB_FIRST

    @override
    def identification(self) -> bytes:
        own = super().identification()
        return own[3::-1] + own[5:3:-1] + own[6:]

    @override
    def frame(self, records: bytes) -> bytes:
        return long_frame(self.primary, 0x76, super().frame(records)[7:-2])

    @override
    def matches(self, ci: int, mask: bytes) -> bool:
        return ci == self.selection_ci and super().matches(CI_SELECT, mask)


class OpticalMeter(Meter):
    """Sleeps until it has seen a run of wake-up bytes, and soon dozes off again."""

    def __init__(
        self,
        number: str,
        *,
        pattern: bytes = b"\x55" * 480,
        parity: str = "N",
        stays_awake: float = 3.0,
        **options: Any,
    ) -> None:
        """Make a meter that wakes on `pattern`, sent with `parity`."""
        super().__init__(number, **options)
        self._pattern, self._parity, self._stays_awake = pattern, parity, stays_awake
        self._run = 0
        self._awake_until = 0.0

    @override
    def overhear(self, byte: int, parity: str | None, end: float) -> None:
        fits = byte == self._pattern[0] and parity in (None, self._parity)
        self._run = self._run + 1 if fits else 0
        if self._run >= len(self._pattern):
            self._awake_until = end + self._stays_awake

    @override
    def hear(self, request: Request) -> bytes | None:
        self._run = 0
        if _now() > self._awake_until:
            self.selected = False
            self.reset_link(BROADCAST)
            return None
        self._awake_until = max(self._awake_until, _now() + self._stays_awake)
        return super().hear(request)
