"""Announces the beginning and the end of each of a meter's faults, once."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.start import async_at_started

from .notices import Change, Notice, async_announce, is_heard

if TYPE_CHECKING:
    from ..coordinator import MbusCoordinator

# The entity may be disabled, and then never comes for them.
_KEPT_FOR_ENTITY = 64


class FaultAnnouncer:
    """Compares a meter's faults with those that its file says have been announced."""

    def __init__(self, coordinator: MbusCoordinator) -> None:
        """Say nothing until `async_start`."""
        self._coordinator = coordinator
        self._unheard: frozenset[str] = frozenset()
        self._show: Callable[[Notice], None] | None = None
        self._unshown: list[Notice] = []

    @callback
    def async_start(self) -> list[CALLBACK_TYPE]:
        """Follow the meter until the returned functions are called."""
        coordinator = self._coordinator
        return [
            coordinator.async_add_listener(self._async_compare),
            async_at_started(coordinator.hass, self._async_compare),
        ]

    @callback
    def async_show_with(self, show: Callable[[Notice], None] | None) -> None:
        """Pass notices to the event entity, first those from before it was added."""
        self._show = show
        while show and self._unshown:
            show(self._unshown.pop(0))

    @callback
    def _async_compare(self, _hass: HomeAssistant | None = None) -> None:
        coordinator = self._coordinator
        memory, active = coordinator.memory, coordinator.state.faults
        if not is_heard(coordinator.hass):
            # A fault may be over before Home Assistant has started.
            self._unheard |= active
            return
        unheard, self._unheard = self._unheard - active - memory.announced, frozenset()
        changes = [
            (change, key)
            for change, keys in (
                (Change.FAULT_RAISED, unheard),
                (Change.FAULT_CLEARED, (memory.announced | unheard) - active),
                (Change.FAULT_RAISED, active - memory.announced),
            )
            for key in sorted(keys)
        ]
        if changes:
            memory.announced = set(active)
            coordinator.store.async_save(at_once=True)
        for change, key in changes:
            words = coordinator.texts.fault(coordinator.profile, key)
            self._async_tell(Notice(change, words, key))

    @callback
    def _async_tell(self, notice: Notice) -> None:
        coordinator = self._coordinator
        if self._show:
            self._show(notice)
        else:
            self._unshown = [*self._unshown, notice][-_KEPT_FOR_ENTITY:]
        async_announce(coordinator.hass, str(coordinator.device_id), notice)
