"""Polls one meter."""

from contextlib import AbstractAsyncContextManager
from dataclasses import dataclass, field, replace
from datetime import timedelta
import time
from typing import override
import zlib

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator, UpdateFailed

from .bus import Master, MeterError, ReadOut, Session, Target
from .const import DOMAIN, LOGGER
from .gate import Gate
from .messages.errors import READ_ERRORS, AllowanceSpentError, translated
from .messages.issues import MeterIssues
from .messages.texts import Texts
from .meter.config import MeterConfig, address_key
from .meter.totals import Break, misbooked
from .models import Profile, Reading
from .protocol import Telegram
from .storage.meter import Correction, MeterMemory, MeterStore, Setback
from .storage.reads import Ledgers

# A timer may fire up to a second early.
_EARLY_SECONDS = 1.5

type MbusConfigEntry = ConfigEntry[MbusData]


@dataclass
class MbusData:
    """A bus at run time."""

    master: Master
    ledgers: Ledgers
    texts: Texts
    coordinators: dict[str, MbusCoordinator] = field(default_factory=dict)
    """By subentry id."""
    stopping: bool = False


def meter_configs(entry: ConfigEntry) -> list[MeterConfig]:
    """Return the settings of every meter on a bus."""
    return [MeterConfig.from_data(each.data) for each in entry.subentries.values()]


class MbusCoordinator(DataUpdateCoordinator[dict[str, Reading]]):
    """Reads a meter when it is due, and holds its readings by key."""

    config_entry: MbusConfigEntry

    def __init__(
        self, hass: HomeAssistant, entry: MbusConfigEntry, subentry: ConfigSubentry
    ) -> None:
        """Prepare without reading anything, be it the meter or its store."""
        super().__init__(hass, LOGGER, config_entry=entry, name=subentry.title)
        bus = entry.runtime_data
        self.data = {}
        self.subentry = subentry
        self.texts = bus.texts
        self.config = MeterConfig.from_data(subentry.data)
        self.profile = self.config.make_profile(len(entry.subentries))
        self.polling = self.profile.polling
        self.store = MeterStore(hass, self.config.identity)
        self.gate = Gate(
            bus.master, bus.ledgers, self.store, self.config.identity, self.polling
        )
        self.device_info = dr.DeviceInfo(identifiers={(DOMAIN, self.config.identity)})
        self.device_id: str | None = None
        """Set once the coordinator has started."""
        self._issues = MeterIssues(hass, entry, subentry, bus.texts)
        self._due_at = 0.0

    @property
    def memory(self) -> MeterMemory:
        """What is kept of the meter over a restart."""
        return self.store.memory

    @property
    def has_new_profile(self) -> bool:
        """True while the first entities are made after a change of profile."""
        return self.memory.polls.profile not in (None, self.profile.key)

    @property
    def interval(self) -> timedelta:
        """The time between polls, which more meters on the bus can lengthen."""
        wanted = self.config.interval or self.polling.interval
        return max(wanted, self.polling.shortest_interval)

    async def async_start(self, found: tuple[float, Telegram] | None) -> None:
        """Show what is stored, or what the search found, and poll if that is due."""
        await self.store.async_load()
        self.profile.notes = self.memory.notes
        state, polls = self.memory.state, self.memory.polls
        port, settings = self.config_entry.data[CONF_DEVICE], self.config.settings
        setup = zlib.crc32(
            f"{port} {self.profile.key} {sorted(settings.items())}".encode()
        )
        if polls.setup != setup:
            polls.setup, polls.polled_at, state.full_due_at = setup, None, 0
        if found:
            polls.asked_at, telegram = found
            state.take([telegram], polls.asked_at, full=True, complete=False)
            # A model's profile may ask for more than the search did.
            if type(self.profile) is Profile and not telegram.more:
                polls.polled_at = polls.asked_at
            self.store.async_save()

        self.data, _ = state.evaluate(self.profile)
        self.last_update_success = not polls.failures
        self._issues.async_show_setbacks(self.memory.setbacks, self.data)
        self._async_update_device()
        self._plan()
        self.async_update_listeners()
        polls.profile = self.profile.key
        if polls.polled_at is None or (
            self._is_due() and not self.config_entry.pref_disable_polling
        ):
            self.config_entry.async_create_background_task(
                self.hass, self.async_refresh(), f"{self.name} first poll"
            )
        else:
            self._schedule_refresh()

    def turn(self) -> AbstractAsyncContextManager[Session]:
        """Take the meter for an action, ahead of waiting polls."""
        return self.gate.turn(self.config.target, urgent=True)

    async def async_read_now(self, *, full: bool = False) -> ReadOut:
        """Read the meter ahead of waiting polls, and update its entities."""
        # Where the user does all polling, a read that is due stands for a poll.
        scheduled = self.config_entry.pref_disable_polling and self._is_due()
        try:
            read_out = await self._async_read(
                urgent=True, scheduled=scheduled, full=full
            )
        except READ_ERRORS as error:
            if not isinstance(error, AllowanceSpentError):
                self.async_set_update_error(translated(UpdateFailed, error))
                self._schedule_refresh()
            raise translated(HomeAssistantError, error) from error
        self.async_set_updated_data(self.data)
        return read_out

    @callback
    def async_retarget(self, target: Target) -> None:
        """Follow the meter to another address or baud rate, without a reload."""
        self.config = replace(self.config, target=target)
        self.hass.config_entries.async_update_subentry(
            self.config_entry,
            self.subentry,
            data=self.config.as_data(),
            unique_id=address_key(target),
        )
        self._async_update_device()

    @override
    async def _async_update_data(self) -> dict[str, Reading]:
        device = self.device_id and dr.async_get(self.hass).async_get(self.device_id)
        if not device or device.disabled:
            self.update_interval = None
            return self.data
        try:
            await self._async_read(urgent=False, scheduled=self._is_due())
        except AllowanceSpentError as error:
            # The meter is as well, or as unwell, as it was.
            if not self.last_update_success:
                raise translated(UpdateFailed, error) from error
        except READ_ERRORS as error:
            raise translated(UpdateFailed, error) from error
        return self.data

    def _is_due(self) -> bool:
        return time.time() >= self._due_at - _EARLY_SECONDS

    async def _async_read(
        self, *, urgent: bool, scheduled: bool, full: bool = False
    ) -> ReadOut:
        state, polls = self.memory.state, self.memory.polls
        full_is_due = time.time() >= state.full_due_at and self._can_afford_full()
        full = full or full_is_due or not self.polling.full_requests
        try:
            read_out = await self._async_ask(urgent=urgent, full=full)
            if (
                not full
                and state.hides_a_change(read_out.telegrams, time.time())
                and self._can_afford_full()
            ):
                full = True
                read_out = await self._async_ask(urgent=urgent, full=full)
        except READ_ERRORS as error:
            if not isinstance(error, AllowanceSpentError):
                polls.note_failure(error, time.time())
                if polls.is_silent(time.time()):
                    self._issues.async_report_silence(error)
            raise
        else:
            self._async_take(read_out, full=full, scheduled=scheduled)
            return read_out
        finally:
            if scheduled:
                polls.polled_at = time.time()
            self._plan()
            self.store.async_save()

    async def _async_ask(self, *, urgent: bool, full: bool) -> ReadOut:
        target = self.config.target
        try:
            async with self.gate.turn(target, urgent=urgent, full=full) as session:
                if full:
                    self.memory.state.try_full(time.time())
                return await self.profile.read(session, full=full)
        except MeterError:
            if target == self.config.target:
                raise
        # An action has moved the meter while this read was waiting for the bus.
        return await self._async_ask(urgent=urgent, full=full)

    def _can_afford_full(self) -> bool:
        return not self.gate.seconds_until(self.polling.full_cost)

    def _plan(self) -> None:
        """Set the time of the next poll. Actions do not move it, except by their cost."""
        now, interval = time.time(), self.interval.total_seconds()
        self._due_at = max(
            self.memory.polls.due_at(now, interval, self.gate.pace()),
            now + self.gate.seconds_until(1),
        )
        self.update_interval = timedelta(seconds=max(1, self._due_at - now))

    @callback
    def _async_take(self, read_out: ReadOut, *, full: bool, scheduled: bool) -> None:
        state, polls = self.memory.state, self.memory.polls
        state.take(
            read_out.telegrams, time.time(), full=full, complete=read_out.complete
        )
        self.data, breaks = state.evaluate(self.profile, scheduled=scheduled)
        for key, step in breaks.items():
            self._async_note_break(self.data[key], step)
        # After a crash, an older total would look to the recorder like a fall.
        if any(total.changed_at == state.read_at for total in state.totals.values()):
            self.store.async_save(at_once=True)
        polls.note_success()
        self._issues.async_end_silence()
        self._issues.async_show_setbacks(self.memory.setbacks, self.data)
        self._async_update_device()

    @callback
    def _async_note_break(self, counter: Reading, step: Break) -> None:
        memory, key, now = self.memory, counter.key, time.time()
        if amount := misbooked(step):
            memory.corrections.append(Correction(key, now, amount, counter.unit))
        # An allocator starts again from zero every year.
        if step.went_back and self.profile.medium != "heat_cost_allocator":
            memory.setbacks.append(Setback(key, now, f"{step.old:f}", f"{step.new:f}"))

    @callback
    def _async_update_device(self) -> None:
        if self.subentry.subentry_id not in self.config_entry.subentries:
            return
        address = self.config.target.address
        versions = self.profile.versions(self.memory.state.full)
        self.device_id = (
            dr.async_get(self.hass)
            .async_get_or_create(
                config_entry_id=self.config_entry.entry_id,
                config_subentry_id=self.subentry.subentry_id,
                identifiers={(DOMAIN, self.config.identity)},
                name=self.name,
                manufacturer=self.profile.manufacturer,
                model=self.profile.model or self.texts.medium(self.profile.medium),
                serial_number=address.id if address else None,
                sw_version=versions.firmware,
                hw_version=versions.hardware,
            )
            .id
        )
