"""Shows in Home Assistant what one meter's poller reads."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
import time
from typing import override

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_DEVICE
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.event import async_track_device_registry_updated_event
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator, UpdateFailed
from homeassistant.util import dt as dt_util

from .bus import Master, ReadOut, Session, Target
from .const import DOMAIN, LOGGER
from .health.bus import BusHealth
from .health.meter import MeterHealth
from .health.silence import Silences
from .messages.errors import READ_ERRORS, translated
from .messages.issues import KEY_ERRORS, MeterIssues
from .messages.texts import Texts
from .meter import clock
from .meter.access import Access
from .meter.config import MeterConfig, address_key
from .meter.poller import Poller
from .meter.state import MeterState
from .models import Profile, Reading
from .models.commands import single_out
from .protocol import Telegram
from .storage.memory import MeterMemory
from .storage.meter import MeterStore
from .storage.profiles import async_catalog
from .storage.reads import SIGNAL_ALLOWANCE, Ledgers

type MbusConfigEntry = ConfigEntry[MbusData]


@dataclass
class MbusData:
    """A bus at run time."""

    master: Master
    ledgers: Ledgers
    texts: Texts
    health: BusHealth
    silences: Silences
    coordinators: dict[str, MbusCoordinator] = field(default_factory=dict)
    """By subentry id."""
    followers: list[Callable[[MbusCoordinator], None]] = field(default_factory=list)
    """Each is given every meter before it starts, to listen to it."""
    changing: asyncio.Lock = field(default_factory=asyncio.Lock)
    """Held while meters are added, changed or removed."""
    stopping: bool = False


def meter_configs(entry: ConfigEntry) -> list[MeterConfig]:
    """Return the settings of every meter on a bus."""
    return [MeterConfig.from_data(each.data) for each in entry.subentries.values()]


class MbusCoordinator(DataUpdateCoordinator[dict[str, Reading]]):
    """Holds a meter's readings by key. It has no timer: that is the poller's."""

    config_entry: MbusConfigEntry

    def __init__(
        self, hass: HomeAssistant, entry: MbusConfigEntry, subentry: ConfigSubentry
    ) -> None:
        """Prepare without reading anything, be it the meter or its store."""
        # Given the entry, the base class would keep a removed meter until it unloads.
        super().__init__(hass, LOGGER, config_entry=None, name=subentry.title)
        bus, config = entry.runtime_data, MeterConfig.from_data(subentry.data)
        self.config_entry = entry
        self.data = {}
        self.subentry = subentry
        self.texts = bus.texts
        self.store = MeterStore(hass, config.identity)
        profile = config.make_profile(async_catalog(hass), len(entry.subentries))
        self.access = Access(bus.master, bus.ledgers, self.store, config, profile)
        spawn = partial(
            entry.async_create_background_task, hass, name="read", eager_start=False
        )
        self.poller = Poller(self.access, self, spawn)
        self.device_info = dr.DeviceInfo(identifiers={(DOMAIN, config.identity)})
        self.device_id: str | None = None
        """Set once the coordinator has started."""
        self.issues = MeterIssues(hass, entry, subentry, bus.texts)
        self.health = MeterHealth(self)
        self.has_chosen_profile = False
        """True while the entities are made after the owner has chosen another model."""
        self.looks = 0
        """Changes when the name, unit or prominence of any reading does."""
        self._followed_data = subentry.data
        self._subscriptions: list[CALLBACK_TYPE] = []

    @property
    def config(self) -> MeterConfig:
        """The meter's settings."""
        return self.access.config

    @property
    def profile(self) -> Profile:
        """What the meter's records mean. A change of settings brings a new one."""
        return self.access.profile

    @property
    def memory(self) -> MeterMemory:
        """What is kept of the meter over a restart."""
        return self.store.memory

    @property
    def state(self) -> MeterState:
        """What is known of the meter."""
        return self.memory.state

    def make_profile(self, config: MeterConfig) -> Profile:
        """Return the profile that the meter would have with these settings."""
        catalog, size = async_catalog(self.hass), len(self.config_entry.subentries)
        return self.memory.make_profile(config, catalog, size)

    @callback
    def async_start(self, found: tuple[float, Telegram] | None) -> None:
        """Show what is stored, or what the search found, and poll if that is due."""
        if found:
            self.state.take([found[1]], found[0], full=True)
        self.access.configure(self.config, self.make_profile(self.config))
        if found and not self.profile.names_any_telegram:
            self.state.full = ()
        self._async_note_setup()
        schedule = self.memory.schedule
        if found:
            found_at, telegram = found
            schedule.asked_at = clock.now() - max(time.time() - found_at, 0)
            # A model's profile may ask for more than the search did, and a
            # successor's first values need a second read.
            is_whole = type(self.profile) is Profile and not telegram.more
            if is_whole and not self.state.counters.handovers:
                schedule.polled_at = schedule.asked_at
            self.store.async_save()
        self.last_update_success = not schedule.has_failed
        self.issues.async_show_lost_file(self.memory)
        self._async_show_stored()
        if self.device_id:
            signal = SIGNAL_ALLOWANCE.format(self.config.ledger)
            self._subscriptions += (
                async_dispatcher_connect(self.hass, signal, self.async_show_allowance),
                async_track_device_registry_updated_event(
                    self.hass, self.device_id, self._async_follow_device
                ),
                *self.health.async_start(),
            )
            if found:
                self.health.async_note_read(failed=False)
            self._async_follow_device()

    @callback
    def async_follow_subentry(self) -> None:
        """Take over what has changed in the meter's subentry, or in its bus."""
        entry, old, profile = self.config_entry, self.config, self.profile
        is_same = (self.subentry.data, self.subentry.title) == (
            self._followed_data,
            self.name,
        )
        if is_same and profile.bus_size == len(entry.subentries):
            return
        self._followed_data = self.subentry.data
        config = old if is_same else MeterConfig.from_data(self._followed_data)
        if self.name != self.subentry.title:
            self.name = self.subentry.title
            self.issues.async_follow_name()
        has_new_header = config.target.address != old.target.address
        if has_new_header or (config.profile, config.settings) != (
            old.profile,
            old.settings,
        ):
            profile = self.make_profile(config)
        profile.bus_size = len(entry.subentries)
        self.access.configure(config, profile)
        if has_new_header or config.target.key != old.target.key:
            self.memory.schedule.start_over()
        if not is_same:
            self._async_note_setup()
            self.has_chosen_profile = config.profile != old.profile and (
                profile.key != self.memory.profile
            )
            self._async_show_stored()
            self.has_chosen_profile = False
        self.async_show_allowance()

    @override
    async def async_shutdown(self) -> None:
        """Stop polling, and fail all who wait for the meter."""
        self.poller.close()
        while self._subscriptions:
            self._subscriptions.pop()()
        await super().async_shutdown()

    @callback
    @override
    def async_update_listeners(self) -> None:
        """Let the entities follow the readings."""
        self.looks = hash(tuple(each.looks for each in self.data.values()))
        super().async_update_listeners()

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[Session]:
        """Take the meter for an action, ahead of waiting polls."""
        async with self.access.turn() as session:
            yield session
        # Some meters tell their version only beside a log.
        self._async_update_device()

    @asynccontextmanager
    async def command_turn(self) -> AsyncIterator[Session]:
        """Take a turn whose session is known to reach this meter alone."""
        async with self.turn() as session:
            await single_out(session, self.config.target)
            yield session

    async def async_read_now(self, *, full: bool = False) -> ReadOut:
        """Read the meter ahead of waiting polls, and update its entities."""
        try:
            return await self.poller.read(full=full)
        except READ_ERRORS as error:
            raise translated(HomeAssistantError, error) from error

    @callback
    def async_retarget(self, target: Target) -> None:
        """Follow the meter to another address or baud rate."""
        self.access.configure(replace(self.config, target=target), self.profile)
        if self.subentry.subentry_id in self.config_entry.subentries:
            self.hass.config_entries.async_update_subentry(
                self.config_entry,
                self.subentry,
                data=dict(self.subentry.data, target=target.as_dict()),
                unique_id=address_key(target),
            )
        self._async_update_device()

    @override
    async def _async_update_data(self) -> dict[str, Reading]:
        """Read the meter for `homeassistant.update_entity`."""
        with suppress(*READ_ERRORS):
            await self.poller.read(urgent=False)
        if not self.last_update_success:
            raise self.last_exception or UpdateFailed(self.name)
        return self.data

    @callback
    def async_take(self, read_out: ReadOut, *, full: bool, scheduled: bool) -> None:
        """Show a read-out."""
        state = self.state
        state.take(read_out.telegrams, time.time(), full=full)
        if full:
            self._async_follow_records(complete=read_out.complete)
        self._async_evaluate(scheduled=scheduled)
        # After a crash, use since an older total would be paid for again.
        if state.counters.has_moved:
            self.store.async_save(at_once=True)
        if state.counters.wants_second_look:
            self.poller.look_again()
        if not self.last_update_success:
            LOGGER.info("Fetching %s data recovered", self.name)
        self.issues.async_end_silence()
        self.issues.async_show_lost_file(self.memory)
        self._async_update_device()
        self.health.async_note_read(failed=False)
        self.async_set_updated_data(self.data)

    @callback
    def async_miss(self, error: Exception | None) -> None:
        """Show a failed read, once its retries have failed too."""
        schedule = self.memory.schedule
        if isinstance(error, READ_ERRORS):
            self.last_exception = translated(UpdateFailed, error)
            is_lasting = isinstance(error, KEY_ERRORS) or schedule.is_silent(
                clock.now()
            )
            if is_lasting and not self.poller.is_paused:
                self.issues.async_report_silence(error)
        elif error:
            self.last_exception = error
        if error and schedule.has_failed and self.last_update_success:
            self.last_update_success = False
            LOGGER.error("Error fetching %s data: %s", self.name, self.last_exception)
        elif error:
            LOGGER.debug("%s was not read: %s", self.name, error)
        if error:
            self.health.async_note_read(failed=True)
        self.async_update_listeners()

    @callback
    def async_show_allowance(self) -> None:
        """Follow a change in the allowance that no poll has made."""
        if self.device_id:
            self.poller.plan()
            if self.access.polling.allowance is not None:
                self.async_update_listeners()

    @callback
    def _async_follow_records(self, *, complete: bool) -> None:
        """Change the profile, where the records that have come pick another."""
        catalog, config, full = async_catalog(self.hass), self.config, self.state.full
        address = config.target.address
        kind = catalog.pick(address, full, config.profile, self.memory.notes)
        # The record that picked the present one may be in a telegram that was lost.
        if kind is type(self.profile) or (
            not complete and kind is catalog.pick(address)
        ):
            catalog.introduce(self.profile, full)
            return
        self.access.configure(config, self.make_profile(config))
        self._async_note_setup()
        self.memory.profile = self.profile.key

    @callback
    def _async_note_setup(self) -> None:
        port = self.config_entry.data[CONF_DEVICE]
        self.memory.note_setup(port, self.profile, self.config)

    @callback
    def _async_show_stored(self) -> None:
        self._async_evaluate(scheduled=False)
        self._async_update_device()
        self.async_update_listeners()
        self.memory.profile = self.profile.key

    @callback
    def _async_follow_device(
        self, _event: Event[dr.EventDeviceRegistryUpdatedData] | None = None
    ) -> None:
        device = dr.async_get(self.hass).async_get(str(self.device_id))
        if paused := device is None or device.disabled:
            self.issues.async_end_silence(of_bus=False)
        self.poller.is_automatic = not self.config_entry.pref_disable_polling
        self.poller.pause(paused=paused)
        self.health.bus.async_show()

    @callback
    def _async_evaluate(self, *, scheduled: bool) -> None:
        counters = self.state.counters
        counters.zone = dt_util.get_default_time_zone()
        self.data = self.state.evaluate(self.profile, scheduled=scheduled)
        self.issues.async_show_steps(counters.totals, self.data)

    @callback
    def _async_update_device(self) -> None:
        if self.subentry.subentry_id not in self.config_entry.subentries:
            return
        versions = self.profile.versions(self.state.full)
        self.device_id = (
            dr.async_get(self.hass)
            .async_get_or_create(
                config_entry_id=self.config_entry.entry_id,
                config_subentry_id=self.subentry.subentry_id,
                identifiers={(DOMAIN, self.config.identity)},
                name=self.name,
                manufacturer=self.profile.manufacturer,
                model=self.texts.model(self.profile),
                serial_number=self.config.target.number,
                sw_version=versions.firmware,
                hw_version=versions.hardware,
                via_device_id=self.health.bus.device_id,
            )
            .id
        )
