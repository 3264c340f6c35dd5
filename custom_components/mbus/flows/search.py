"""The search, with its progress bar."""

from abc import ABC, abstractmethod
import asyncio
from collections.abc import Awaitable, Callable, Coroutine, Mapping
from functools import partial
from math import inf
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.data_entry_flow import FlowContext, FlowHandler, FlowResult
from homeassistant.helpers.selector import (
    BooleanSelector,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
import probatio

from ..bus import (
    BusError,
    ClosedError,
    FoundMeter,
    Master,
    SearchResult,
    WakeUp,
    search,
)
from ..const import DOMAIN
from ..coordinator import MbusCoordinator, MbusData, meter_configs
from ..messages.errors import error_key
from ..messages.texts import Texts
from ..meter.config import MeterConfig, address_key
from ..storage.profiles import async_catalog, async_load_catalog
from ..storage.reads import Hears, Ledgers, async_get_ledgers
from .found import Candidate

CONF_METERS = "meters"
CONF_THOROUGH = "thorough"
CONF_WAKE_UP = "wake_up"
_AUTOMATIC = "automatic"

SEARCH_DEFAULTS = {CONF_THOROUGH: False, CONF_WAKE_UP: _AUTOMATIC}
SEARCH_SCHEMA = probatio.Schema(
    {
        probatio.Optional(CONF_THOROUGH, default=False): BooleanSelector(),
        probatio.Optional(CONF_WAKE_UP, default=_AUTOMATIC): SelectSelector(
            SelectSelectorConfig(
                options=[_AUTOMATIC, *map(str, WakeUp)],
                translation_key=CONF_WAKE_UP,
                mode=SelectSelectorMode.DROPDOWN,
            )
        ),
    }
)
_COUNT_SECONDS = 4

type Finder = Callable[[Callable[[Hears], None]], Awaitable[SearchResult]]
"""Looks for meters, and reports each data request to its argument."""


def _count_request(
    ledgers: Ledgers, port: str, running: Mapping[str, MbusCoordinator], hears: Hears
) -> None:
    """Charge a search's request to the meters that hear it, unless one has no read left."""
    hearers = [each for each in running.values() if hears(each.config.target)]
    for meter in hearers:
        meter.access.require(meter.access.polling.dearest_request)
    for meter in hearers:
        meter.access.note_overheard()
        meter.async_show_allowance()
    ledgers.async_note_probe(port, hears, {each.config.ledger for each in hearers})


class SearchSteps[C: FlowContext, R: FlowResult[Any, Any], H](
    FlowHandler[C, R, H], ABC
):
    """The step `searching`."""

    _task: asyncio.Task[None]
    _error = "no_meters"
    _candidates: Mapping[str, Candidate] = {}
    _notes = ""
    _texts: Texts
    _found = 0
    """How many meters the running search has found, known ones included."""
    _announced = (0, -inf)
    """The count that the dialog was last told to fetch, and when."""

    @abstractmethod
    async def async_step_failed(self, user_input: dict[str, Any] | None = None) -> R:
        """Show the form that led to the search again, with `_error`."""

    def _searcher(self, master: Master, options: Mapping[str, Any]) -> Finder:
        wake_up = options[CONF_WAKE_UP]
        return lambda on_request: search(
            master,
            thorough=options[CONF_THOROUGH],
            wake_up=None if wake_up == _AUTOMATIC else WakeUp(wake_up),
            on_progress=self._advance,
            on_request=on_request,
            on_found=self._count,
        )

    def _count(self, _meter: FoundMeter) -> None:
        self._found += 1

    def _advance(self, progress: float) -> None:
        self.async_update_progress(progress)
        # The dialog takes a new text only by fetching the step again, which hides the
        # bar until the next probe.
        found, at = self._announced
        if (
            found != self._found
            and (now := self.hass.loop.time()) > at + _COUNT_SECONDS
        ):
            self._announced = self._found, now
            self.async_notify_flow_changed()

    def _start(
        self, work: Coroutine[Any, Any, None], entry: ConfigEntry | None = None
    ) -> R:
        """Show the progress of a search, which ends with the flow or with its bus."""
        self._candidates, self._error, self._found = {}, "interrupted", 0
        name = f"{DOMAIN} search"
        if entry:
            self._task = entry.async_create_background_task(self.hass, work, name)
        else:
            self._task = self.hass.async_create_background_task(work, name)
        return self._show_progress()

    def _show_progress(self) -> R:
        return self.async_show_progress(
            step_id="searching",
            progress_action="searching",
            description_placeholders={"found": str(self._found)},
            progress_task=self._task,
        )

    async def _async_find(
        self, port: str, finder: Finder, entry: ConfigEntry | None = None
    ) -> None:
        """Look for meters, count that against their allowances, and keep the new ones."""
        ledgers = await async_get_ledgers(self.hass)
        texts = self._texts = await Texts.async_load(self.hass)
        if entry is None:
            await async_load_catalog(self.hass)
        catalog = async_catalog(self.hass)
        running = self._listeners(entry) if entry else {}
        configs = meter_configs(entry) if entry else []
        try:
            result = await finder(partial(_count_request, ledgers, port, running))
            found = [
                Candidate.from_found(meter, texts, catalog) for meter in result.meters
            ]
            self._candidates = self._offered(found, entry)
            configs += [each.config for each in self._candidates.values()]
            configs += self._of_other_buses(found, entry)
        except BusError as error:
            if not isinstance(error, ClosedError):
                self._error = error_key(error)
            return
        finally:
            for config in configs:
                polling = config.make_profile(catalog, len(configs)).polling
                ledgers.async_settle_probes(port, config.ledger, config.target, polling)

        self._error = "nothing_new" if found else "no_meters"
        self._notes = ""
        if result.clashes:
            self._error = "clash"
            self._notes = texts.get("common.clash", value=", ".join(result.clashes))

    def _listeners(self, entry: ConfigEntry) -> Mapping[str, MbusCoordinator]:
        """Return the meters whose allowance a search has to keep."""
        bus: MbusData = entry.runtime_data
        return bus.coordinators

    def _offered(
        self, found: list[Candidate], entry: ConfigEntry | None
    ) -> dict[str, Candidate]:
        """Return the meters to choose from, by their keys."""
        known = self._known_keys(entry)
        return {each.key: each for each in found if each.key not in known}

    def _after_search(self) -> str:
        """Return the step that shows what was found."""
        return CONF_METERS if self._candidates else "failed"

    def _of_other_buses(
        self, found: list[Candidate], entry: ConfigEntry | None
    ) -> list[MeterConfig]:
        """Return the meters that answered here, but were added on another port."""
        keys = {each.key for each in found if each.config.target.address}
        return [
            config
            for other in self.hass.config_entries.async_entries(DOMAIN)
            if other is not entry
            for config in meter_configs(other)
            if address_key(config.target) in keys
        ]

    def _known_keys(self, entry: ConfigEntry | None) -> set[str]:
        """Return the meters of this bus, and those with a number on any other."""
        return {
            key
            for other in self.hass.config_entries.async_entries(DOMAIN)
            for key in (address_key(each.target) for each in meter_configs(other))
            if other is entry or not key.startswith("primary")
        }

    async def async_step_searching(self, user_input: dict[str, Any] | None = None) -> R:
        """Wait for the search."""
        if not self._task.done():
            return self._show_progress()
        return self.async_show_progress_done(next_step_id=self._after_search())
