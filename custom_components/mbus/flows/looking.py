"""The two ways to look for a meter on a bus that runs: a search, or its address."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
import re
from typing import Any, override

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.const import CONF_ADDRESS
from homeassistant.data_entry_flow import FlowContext, FlowResult
from homeassistant.helpers.selector import TextSelector
import probatio

from ..bus import SearchResult, Target, identify
from ..coordinator import MbusConfigEntry, MbusCoordinator
from ..protocol.address import MAX_PRIMARY_ADDRESS, SecondaryAddress
from ..storage.reads import Hears
from .found import Candidate
from .same_meter import with_same_meters
from .search import CONF_THOROUGH, SEARCH_SCHEMA, Finder, SearchSteps

# How often a search may ask one meter for data, by whether it is thorough.
_SEARCH_REQUESTS = {False: 6, True: 10}

_SCHEMAS = {
    "search": SEARCH_SCHEMA,
    CONF_ADDRESS: probatio.Schema({probatio.Required(CONF_ADDRESS): TextSelector()}),
}
WAYS = tuple(_SCHEMAS)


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


class LookingSteps[C: FlowContext, R: FlowResult[Any, Any], H](SearchSteps[C, R, H]):
    """The steps `search` and `address`."""

    _form: tuple[str, dict[str, Any]]
    """The step that led to the search, and what was entered there."""
    _address: str | int | None = None
    """What was looked for, unless that was every meter."""

    @abstractmethod
    def _bus(self) -> MbusConfigEntry:
        """Return the bus to look on."""

    def _running(self) -> Mapping[str, MbusCoordinator]:
        entry = self._bus()
        is_loaded = entry.state is ConfigEntryState.LOADED
        return entry.runtime_data.coordinators if is_loaded else {}

    @override
    def _offered(
        self, found: list[Candidate], entry: ConfigEntry | None
    ) -> dict[str, Candidate]:
        meters = list(self._running().values())
        marked = with_same_meters(found, meters, self._was_asked, self._texts)
        return super()._offered(marked, entry)

    def _was_asked(self, meter: MbusCoordinator) -> bool:
        return self._address is None or _answers_to(meter.config.target, self._address)

    async def async_step_search(self, user_input: dict[str, Any] | None = None) -> R:
        """Search the bus again."""
        self._form, self._address = ("search", user_input or {}), None
        entry = self._bus()
        if entry.state is not ConfigEntryState.LOADED:
            return self.async_abort(reason="not_loaded")
        if user_input is None:
            return self._show_form()
        bus = entry.runtime_data
        requests = _SEARCH_REQUESTS[user_input[CONF_THOROUGH]]
        if not all(
            _can_spare(each, requests) for each in self._listeners(entry).values()
        ):
            return self._show_form("allowance_spent")
        return self._look(entry, self._searcher(bus.master, user_input))

    async def async_step_address(self, user_input: dict[str, Any] | None = None) -> R:
        """Look for one meter by its number or its primary address."""
        self._form = CONF_ADDRESS, user_input or {}
        entry = self._bus()
        if entry.state is not ConfigEntryState.LOADED:
            return self.async_abort(reason="not_loaded")
        if user_input is None:
            return self._show_form()
        if (address := _parse_address(user_input[CONF_ADDRESS])) is None:
            return self._show_form("invalid_address")
        self._address = address
        bus = entry.runtime_data
        if not all(
            _can_spare(each, _SEARCH_REQUESTS[False])
            for each in self._listeners(entry).values()
            if _answers_to(each.config.target, address)
        ):
            return self._show_form("allowance_spent")

        async def find(on_request: Callable[[Hears], None]) -> SearchResult:
            meters = await identify(bus.master, address, on_request=on_request)
            return SearchResult(meters, [])

        return self._look(entry, find)

    def _look(self, entry: MbusConfigEntry, finder: Finder) -> R:
        port = entry.runtime_data.master.url
        return self._start(self._async_find(port, finder, entry), entry)

    def _show_form(self, error: str | None = None) -> R:
        step_id, entered = self._form
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(_SCHEMAS[step_id], entered),
            errors={"base": error} if error else None,
            description_placeholders={"notes": self._notes},
        )

    @override
    async def async_step_failed(self, user_input: dict[str, Any] | None = None) -> R:
        """Say why nothing can be added."""
        if (self._form[0], self._error) == (CONF_ADDRESS, "no_meters"):
            return self._show_form("not_found")
        return self._show_form(self._error)
