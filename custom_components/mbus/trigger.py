"""Triggers for a fault that begins or ends, and for a meter that falls silent."""

from datetime import timedelta
from typing import Any, ClassVar, override

from homeassistant.const import CONF_EXCLUDE, CONF_FOR, CONF_OPTIONS, CONF_TARGET
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.trigger import (
    Trigger,
    TriggerActionRunner,
    TriggerConfig,
    TriggerNotTriggeredReporter,
)
from homeassistant.helpers.typing import ConfigType
import probatio

from .health.kinds import kind_of
from .health.notices import SIGNAL_NOTICE, Change, Notice
from .health.silence import async_get_silences
from .services.targets import async_devices_in

CONF_FAULTS = "faults"

_LONGEST_WAIT = timedelta(days=3650)
_FAULT_KEY = probatio.All(
    cv.string,
    probatio.Match(
        r"[a-z0-9_]+\Z", msg="expected a fault's key, such as leak or battery_low"
    ),
)


class MbusTrigger(Trigger):
    """Fires for the meters in its target, or for all if it has none."""

    _change: ClassVar[Change]
    _fields: ClassVar[dict[Any, Any]]

    @classmethod
    @override
    async def async_validate_config(
        cls, hass: HomeAssistant, config: ConfigType
    ) -> ConfigType:
        """Check the target and the options."""
        schema = {
            probatio.Optional(CONF_TARGET): cv.TARGET_FIELDS,
            probatio.Optional(CONF_OPTIONS, default=dict): cls._fields,
        }
        validated: ConfigType = probatio.Schema(schema)(config)
        return validated

    def __init__(self, hass: HomeAssistant, config: TriggerConfig) -> None:
        """Keep the target and the options."""
        super().__init__(hass, config)
        self._target = dict(config.target or {})
        self._excluded = self._target.pop(CONF_EXCLUDE, {})
        self._options = config.options or {}

    @override
    async def async_attach_runner(
        self,
        run_action: TriggerActionRunner,
        did_not_trigger: TriggerNotTriggeredReporter | None = None,
    ) -> CALLBACK_TYPE:
        """Listen for notices."""

        @callback
        def heard(notice: Notice, data: dict[str, Any]) -> None:
            if self._wants(notice) and self._watches(data["device_id"]):
                run_action(data, notice.description, notice.context)

        return async_dispatcher_connect(self._hass, SIGNAL_NOTICE, heard)

    def _wants(self, notice: Notice) -> bool:
        return notice.change is self._change

    def _watches(self, device_id: str) -> bool:
        return (
            not any(self._target.values())
            or device_id in async_devices_in(self._hass, self._target)
        ) and device_id not in async_devices_in(self._hass, self._excluded)


class MbusFaultRaisedTrigger(MbusTrigger):
    """Fires when one of the chosen faults begins, or any if none is chosen."""

    _change = Change.FAULT_RAISED
    _fields: ClassVar[dict[Any, Any]] = {
        probatio.Optional(CONF_FAULTS): probatio.All(
            probatio.EnsureList(), [_FAULT_KEY]
        )
    }

    @override
    def _wants(self, notice: Notice) -> bool:
        chosen, key = self._options.get(CONF_FAULTS), str(notice.fault)
        return super()._wants(notice) and (
            not chosen or key in chosen or kind_of(key) in chosen
        )


class MbusFaultClearedTrigger(MbusFaultRaisedTrigger):
    """Fires when such a fault ends."""

    _change = Change.FAULT_CLEARED


class MbusMeterSilentTrigger(MbusTrigger):
    """Fires when a poll and its retries have failed, or some time later."""

    _change = Change.METER_SILENT
    _fields: ClassVar[dict[Any, Any]] = {
        probatio.Optional(CONF_FOR): probatio.All(
            cv.positive_time_period, probatio.Range(max=_LONGEST_WAIT)
        )
    }

    @property
    def _seconds(self) -> float:
        length: timedelta = self._options.get(CONF_FOR, timedelta())
        return length.total_seconds()

    @override
    async def async_attach_runner(
        self,
        run_action: TriggerActionRunner,
        did_not_trigger: TriggerNotTriggeredReporter | None = None,
    ) -> CALLBACK_TYPE:
        """Have silences of this length announced, and listen for them."""
        silences = await async_get_silences(self._hass)
        stop_watching = silences.async_watch_for(self._seconds)
        stop_listening = await super().async_attach_runner(run_action, did_not_trigger)

        @callback
        def detach() -> None:
            stop_watching()
            stop_listening()

        return detach

    @override
    def _wants(self, notice: Notice) -> bool:
        return super()._wants(notice) and notice.silent_for == self._seconds


TRIGGERS: dict[str, type[Trigger]] = {
    Change.FAULT_RAISED.value: MbusFaultRaisedTrigger,
    Change.FAULT_CLEARED.value: MbusFaultClearedTrigger,
    Change.METER_SILENT.value: MbusMeterSilentTrigger,
}


async def async_get_triggers(hass: HomeAssistant) -> dict[str, type[Trigger]]:
    """Return the triggers."""
    return TRIGGERS
