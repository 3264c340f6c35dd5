"""The flow that adds meters to a bus, and changes one."""

from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
import re
from types import MappingProxyType
from typing import Any, override

from homeassistant.config_entries import (
    ConfigEntryState,
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowContext,
    SubentryFlowResult,
)
from homeassistant.const import CONF_ADDRESS, CONF_NAME
from homeassistant.helpers.selector import TextSelector
import probatio

from ..bus import SearchResult, Target, identify
from ..coordinator import MbusConfigEntry, MbusCoordinator
from ..messages.texts import Texts
from ..meter.config import MeterConfig
from ..protocol.address import MAX_PRIMARY_ADDRESS, SecondaryAddress
from ..storage.profiles import async_catalog
from ..storage.reads import Hears
from .found import Candidate
from .key import CONF_KEY, KEY_FIELD, async_accept_key, may_need_key
from .model import Refusal, async_confirm_model
from .search import CONF_THOROUGH, SEARCH_SCHEMA, Finder, SearchSteps
from .settings import (
    AUTOMATIC,
    CONF_INTERVAL,
    CONF_PROFILE,
    model_names,
    naming_schema,
    settings_schema,
)

# How often a search may ask one meter for data, by whether it is thorough.
_SEARCH_REQUESTS = {False: 6, True: 10}

_SCHEMAS = {
    "search": SEARCH_SCHEMA,
    CONF_ADDRESS: probatio.Schema({probatio.Required(CONF_ADDRESS): TextSelector()}),
}


def _parse_address(text: str) -> str | int | None:
    """Return a primary address, or a meter's number with any zeros that were left off."""
    if primary := re.fullmatch(r"\s*([0-9]{1,3})\s*", text):
        return int(primary[1]) if int(primary[1]) <= MAX_PRIMARY_ADDRESS else None
    digits = re.sub(r"[\s.\-\ufeff]", "", text).upper()
    if re.fullmatch(r"[0-9]{4,7}|[0-9A-F]{8}|[0-9A-F]{16}", digits):
        return digits.zfill(8)
    return None


def _answers_to(target: Target, address: str | int) -> bool:
    if isinstance(address, int):
        return target.primary == address
    return target.address is not None and SecondaryAddress.from_text(address).matches(
        target.address
    )


def _can_spare(meter: MbusCoordinator, requests: int) -> bool:
    return not meter.access.seconds_until(
        requests * meter.access.polling.dearest_request
    )


class MbusMeterFlow(
    SearchSteps[SubentryFlowContext, SubentryFlowResult, tuple[str, str]],
    ConfigSubentryFlow,
):
    """Adds meters by a search or by their address, and changes a meter's settings."""

    _form: tuple[str, dict[str, Any]]
    """The step that led to the search, and what was entered there."""
    _config: MeterConfig
    _name: str

    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Offer the two ways to find a meter."""
        return self.async_show_menu(step_id="user", menu_options=list(_SCHEMAS))

    async def async_step_search(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Search the bus again."""
        self._form = "search", user_input or {}
        entry: MbusConfigEntry = self._get_entry()
        if entry.state is not ConfigEntryState.LOADED:
            return self.async_abort(reason="not_loaded")
        if user_input is None:
            return self._show_form()
        bus = entry.runtime_data
        requests = _SEARCH_REQUESTS[user_input[CONF_THOROUGH]]
        if not all(_can_spare(each, requests) for each in bus.coordinators.values()):
            return self._show_form("allowance_spent")
        return self._look(entry, self._searcher(bus.master, user_input))

    async def async_step_address(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Look for one meter by its number or its primary address."""
        self._form = CONF_ADDRESS, user_input or {}
        entry: MbusConfigEntry = self._get_entry()
        if entry.state is not ConfigEntryState.LOADED:
            return self.async_abort(reason="not_loaded")
        if user_input is None:
            return self._show_form()
        if (address := _parse_address(user_input[CONF_ADDRESS])) is None:
            return self._show_form("invalid_address")
        bus = entry.runtime_data
        if not all(
            _can_spare(each, _SEARCH_REQUESTS[False])
            for each in bus.coordinators.values()
            if _answers_to(each.config.target, address)
        ):
            return self._show_form("allowance_spent")

        async def find(on_request: Callable[[Hears], None]) -> SearchResult:
            meters = await identify(bus.master, address, on_request=on_request)
            return SearchResult(meters, [])

        return self._look(entry, find)

    def _look(self, entry: MbusConfigEntry, finder: Finder) -> SubentryFlowResult:
        port = entry.runtime_data.master.url
        return self._start(self._async_find(port, finder, entry), entry)

    def _show_form(self, error: str | None = None) -> SubentryFlowResult:
        step_id, entered = self._form
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(_SCHEMAS[step_id], entered),
            errors={"base": error} if error else None,
            description_placeholders={"notes": self._notes},
        )

    @override
    async def async_step_failed(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Say why nothing can be added."""
        if (self._form[0], self._error) == (CONF_ADDRESS, "no_meters"):
            return self._show_form("not_found")
        return self._show_form(self._error)

    @override
    async def _async_add(self, candidates: list[Candidate]) -> SubentryFlowResult:
        # A subentry flow's own result could add only one meter.
        entry = self._get_entry()
        known = self._known_keys(entry)
        for data in [
            each.async_adopt(self.hass) for each in candidates if each.key not in known
        ]:
            subentry = ConfigSubentry(
                data=MappingProxyType(data["data"]),
                subentry_type=data["subentry_type"],
                title=data["title"],
                unique_id=data["unique_id"],
            )
            self.hass.config_entries.async_add_subentry(entry, subentry)
        return self.async_abort(
            reason="meters_added", description_placeholders=self._advice(candidates)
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
        entry: MbusConfigEntry = self._get_entry()
        is_loaded = entry.state is ConfigEntryState.LOADED
        running = entry.runtime_data.coordinators if is_loaded else {}
        return running.get(self._get_reconfigure_subentry().subentry_id)

    async def async_step_settings(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Change the interval, within what the meter can carry, and the model's options."""
        entry, subentry = self._get_entry(), self._get_reconfigure_subentry()
        config, errors = self._config, {}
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
        profile = config.make_profile(
            async_catalog(self.hass),
            len(entry.subentries),
            meter.state.full if meter else (),
            meter.memory.notes if meter else None,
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
                "default": texts.minutes(
                    max(polling.interval, polling.shortest_interval)
                ),
                "shortest": texts.minutes(polling.shortest_interval),
            },
            last_step=True,
        )
