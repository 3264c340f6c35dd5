"""The flow that adds a bus, and changes its port."""

from typing import Any, override

from homeassistant.config_entries import (
    ConfigEntry,
    ConfigEntryState,
    ConfigFlow,
    ConfigFlowContext,
    ConfigFlowResult,
    ConfigSubentryFlow,
)
from homeassistant.const import CONF_DEVICE
from homeassistant.core import callback
from homeassistant.data_entry_flow import section
import probatio

from .bus import BusError, Master, PortError
from .const import DOMAIN, SUBENTRY_METER
from .flows.choosing import ChoosingSteps
from .flows.found import Candidate
from .flows.meter import MbusMeterFlow
from .flows.port import (
    PICKED_PORT,
    async_clean_port,
    async_entry_on_port,
    async_reaches_meters,
    async_schema_to_correct,
    port_title,
)
from .flows.search import SEARCH_DEFAULTS, SEARCH_SCHEMA
from .messages.errors import error_key

SECTION_SEARCH = "search"

SEARCH_FIELD = {
    probatio.Optional(SECTION_SEARCH, default=SEARCH_DEFAULTS): section(
        SEARCH_SCHEMA, {"collapsed": True}
    )
}


class MbusConfigFlow(
    ChoosingSteps[ConfigFlowContext, ConfigFlowResult, str], ConfigFlow, domain=DOMAIN
):
    """Asks for a port, searches it, and offers the meters."""

    VERSION = 1

    _entered: dict[str, Any] | None = None
    _port: str
    _silent_port: str | None = None
    _port_schema = PICKED_PORT

    @classmethod
    @callback
    @override
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        """Return the flow for meters."""
        return {SUBENTRY_METER: MbusMeterFlow}

    @override
    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Open the port and start the search."""
        if user_input is None:
            return self._show_form()
        self._entered = user_input
        self._port = await async_clean_port(self.hass, user_input[CONF_DEVICE])
        self._port_schema = await async_schema_to_correct(self.hass, self._port)
        if await async_entry_on_port(self.hass, self._port):
            return self.async_abort(reason="already_configured")
        master = Master(self._port)
        try:
            await master.open()
        except PortError as error:
            return self._show_form(error_key(error))
        options = user_input.get(SECTION_SEARCH, SEARCH_DEFAULTS)
        return self._start(self._async_search(master, options))

    async def _async_search(self, master: Master, options: dict[str, Any]) -> None:
        try:
            await self._async_find(self._port, self._searcher(master, options))
        finally:
            await master.close()

    def _show_form(self, error: str | None = None) -> ConfigFlowResult:
        return self.async_show_form(
            step_id="user",
            data_schema=self.add_suggested_values_to_schema(
                self._port_schema.extend(SEARCH_FIELD), self._entered
            ),
            errors={"base": error} if error else None,
            description_placeholders={"notes": self._notes},
        )

    @override
    async def async_step_failed(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Say why nothing can be added."""
        if self._error == "nothing_new":
            # The same meters answer, so this is a known bus under another name.
            return self.async_abort(reason="already_configured")
        return self._show_form(self._error)

    @override
    async def _async_add(self, candidates: list[Candidate]) -> ConfigFlowResult:
        # Another flow may have got there first.
        if await async_entry_on_port(self.hass, self._port) or not self._known_keys(
            None
        ).isdisjoint(each.key for each in candidates):
            return self.async_abort(reason="already_configured")
        return self.async_create_entry(
            title=port_title(self._port),
            data={CONF_DEVICE: self._port},
            description_placeholders=self._advice(candidates),
            subentries=[each.async_adopt(self.hass) for each in candidates],
        )

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Move the bus to another port."""
        entry = self._get_reconfigure_entry()
        errors = {}
        if user_input is not None:
            port = await async_clean_port(self.hass, user_input[CONF_DEVICE])
            self._port_schema = await async_schema_to_correct(self.hass, port)
            owner = await async_entry_on_port(self.hass, port)
            if owner not in (None, entry.entry_id):
                return self.async_abort(reason="already_configured")
            loaded = entry.state is ConfigEntryState.LOADED
            if error := await self._async_check_port(entry, port):
                errors["base"] = error
            else:
                renamed = entry.title != port_title(entry.data[CONF_DEVICE])
                result = self.async_update_and_abort(
                    entry,
                    title=entry.title if renamed else port_title(port),
                    data_updates={CONF_DEVICE: port},
                )
                if not loaded:
                    self.hass.config_entries.async_schedule_reload(entry.entry_id)
                return result
        return self.async_show_form(
            step_id="reconfigure",
            data_schema=self.add_suggested_values_to_schema(
                self._port_schema, user_input or entry.data
            ),
            errors=errors,
        )

    async def _async_check_port(self, entry: ConfigEntry, port: str) -> str | None:
        """Return the key of what speaks against a port. Silence does so only once."""
        try:
            answered = await async_reaches_meters(entry, port)
        except BusError as error:
            return error_key(error)
        if answered or port == self._silent_port:
            return None
        self._silent_port = port
        return "meters_silent"
