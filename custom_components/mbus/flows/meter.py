"""The flow that adds meters to a bus, and changes one."""

from dataclasses import replace
from datetime import timedelta
from types import MappingProxyType
from typing import Any, override

from homeassistant.config_entries import (
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowContext,
    SubentryFlowResult,
)
from homeassistant.const import CONF_NAME

from ..coordinator import MbusConfigEntry, MbusCoordinator
from ..lifecycle.removal import async_release
from ..messages.texts import Texts
from ..meter.config import MeterConfig, interval_in_force
from ..storage.profiles import async_catalog
from .choosing import ChoosingSteps
from .found import Candidate
from .key import CONF_KEY, KEY_FIELD, async_accept_key, may_need_key
from .looking import WAYS
from .model import Refusal, async_confirm_model
from .replace import ReplaceSteps
from .same_meter import async_follow_same_meter
from .settings import (
    AUTOMATIC,
    CONF_INTERVAL,
    CONF_PROFILE,
    CONF_REPLACE,
    model_names,
    naming_schema,
    settings_schema,
)


class MbusMeterFlow(
    ReplaceSteps[SubentryFlowContext, SubentryFlowResult, tuple[str, str]],
    ChoosingSteps[SubentryFlowContext, SubentryFlowResult, tuple[str, str]],
    ConfigSubentryFlow,
):
    """Adds meters by a search or by their address, and changes or replaces one."""

    _config: MeterConfig
    _name: str

    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Offer the two ways to find a meter."""
        return self.async_show_menu(step_id="user", menu_options=WAYS)

    @override
    def _bus(self) -> MbusConfigEntry:
        return self._get_entry()

    @override
    async def _async_add(self, candidates: list[Candidate]) -> SubentryFlowResult:
        # A subentry flow's own result could add only one meter.
        entry = self._get_entry()
        known = self._known_keys(entry)
        new = [each for each in candidates if not each.same_as]
        for each in candidates:
            if each.same_as and each.key not in known:
                async_follow_same_meter(self.hass, entry, each)
        if not new:
            return self.async_abort(reason="same_meter")
        for data in [
            each.async_adopt(self.hass) for each in new if each.key not in known
        ]:
            subentry = ConfigSubentry(
                data=MappingProxyType(data["data"]),
                subentry_type=data["subentry_type"],
                title=data["title"],
                unique_id=data["unique_id"],
            )
            self.hass.config_entries.async_add_subentry(entry, subentry)
        return self.async_abort(
            reason="meters_added", description_placeholders=self._advice(new)
        )

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Change a meter's name and model."""
        subentry = self._get_reconfigure_subentry()
        config = MeterConfig.from_data(subentry.data)
        name, shown, refusal = subentry.title, config.profile, None
        if user_input is not None:
            name = user_input[CONF_NAME].strip() or name
            if user_input.get(CONF_REPLACE):
                entries = self.hass.config_entries
                entries.async_update_subentry(self._bus(), subentry, title=name)
                return await self.async_step_replace()
            shown = user_input[CONF_PROFILE]
            found = (
                shown
                if shown == config.profile
                else await async_confirm_model(self.hass, self._running_meter(), shown)
            )
            if not isinstance(found, Refusal):
                profile = None if found == AUTOMATIC else found
                self._config, self._name = replace(config, profile=profile), name
                return await self.async_step_settings()
            refusal = found
        models = model_names(
            async_catalog(self.hass), await Texts.async_load(self.hass)
        )
        return self.async_show_form(
            step_id="reconfigure",
            data_schema=naming_schema(name, shown, models),
            errors=refusal and {CONF_PROFILE: refusal.error},
            description_placeholders=refusal and refusal.placeholders,
            last_step=False,
        )

    def _running_meter(self) -> MbusCoordinator | None:
        return self._running().get(self._get_reconfigure_subentry().subentry_id)

    async def async_step_replace(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Offer the two ways to find the meter's successor."""
        return self._begin_replacing(self._get_reconfigure_subentry().subentry_id)

    @override
    def _async_replaced(self, reason: str) -> SubentryFlowResult:
        return self.async_abort(reason=reason)

    async def async_step_settings(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Change the interval, within what the meter can carry, and the model's options."""
        entry, subentry = self._get_entry(), self._get_reconfigure_subentry()
        config, errors = self._config, {}
        if MeterConfig.from_data(subentry.data).replacements != config.replacements:
            return self.async_abort(reason="meter_changed")
        entered: dict[str, Any] = {
            **config.settings,
            CONF_INTERVAL: config.interval and config.interval / timedelta(minutes=1),
        }
        meter, typed_key = self._running_meter(), ""
        if user_input is not None:
            entered = dict(user_input)
            typed_key = entered.pop(CONF_KEY, "").strip()
            settings = dict(entered)
            wanted = settings.pop(CONF_INTERVAL, None)
            interval = None if wanted is None else timedelta(minutes=wanted)
            config = replace(config, interval=interval, settings=settings)
        profile = (
            meter.make_profile(config)
            if meter
            else config.make_profile(async_catalog(self.hass), len(entry.subentries))
        )
        polling = profile.polling
        if user_input is not None:
            key = await async_accept_key(meter, typed_key) if typed_key else None
            interval = config.interval
            if isinstance(key, str):
                errors[CONF_KEY] = key
            elif interval is not None and interval < polling.shortest_interval:
                errors[CONF_INTERVAL] = "interval_too_short"
            else:
                # Another model's profile would not know what this one has changed.
                if meter and type(profile).release is not type(meter.profile).release:
                    await async_release(meter.access)
                # An action may have changed the address while the form was open.
                target = MeterConfig.from_data(subentry.data).target
                target = replace(target, key=key or target.key)
                data = replace(config, target=target).as_data()
                return self.async_update_and_abort(
                    entry, subentry, title=self._name, data=data
                )

        texts = await Texts.async_load(self.hass)
        return self.async_show_form(
            step_id="settings",
            data_schema=self.add_suggested_values_to_schema(
                settings_schema(profile).extend(
                    KEY_FIELD if may_need_key(meter) else {}
                ),
                {key: value for key, value in entered.items() if value is not None},
            ),
            errors=errors,
            description_placeholders={
                "reason": texts.common(polling.reason),
                "default": texts.minutes(interval_in_force(None, polling)),
                "shortest": texts.minutes(polling.shortest_interval),
            },
            last_step=True,
        )
