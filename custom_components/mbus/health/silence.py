"""Announces each silence of a meter once, for every length that a trigger waits for.

It is kept apart from the meters' own files: a bus whose port cannot be opened is not
loaded, and its meters are silent all the same.
"""

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
import math

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HassJob, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.event import async_call_later
from homeassistant.helpers.singleton import singleton
from homeassistant.util.hass_dict import HassKey
from probatio import Required

from ..const import DOMAIN
from ..meter.clock import Downtime, Moment, now
from ..storage.file import Data, File
from ..storage.schemas import CLOCK, NUMBER, lenient
from .notices import Change, Notice, async_announce, common_text, is_heard

_SILENCES: HassKey[Silences] = HassKey(f"{DOMAIN}_silences")
_SCHEMA = lenient(
    {
        Required("clock"): CLOCK,
        Required("meters"): {
            str: lenient({Required("age"): NUMBER, Required("announced"): [NUMBER]})
        },
    }
)

# After a power cut, a gateway can take longer to start than Home Assistant.
_PORT_PATIENCE = 120
# Triggers come and go, and so do devices.
_SECONDS_BETWEEN_LOOKS = 60
_SECONDS_BETWEEN_LOOKS_AT_START = 5


@dataclass(slots=True)
class _Silence:
    since: float
    announced: set[float] = field(default_factory=set)
    doubtful_until: float | None = None
    """Lengths that end before this time wait for a failed read: the meter may be back."""

    def unannounced(self, lengths: set[float]) -> list[float]:
        return sorted(
            length
            for length in lengths - self.announced
            if self.doubtful_until is None or self.since + length > self.doubtful_until
        )


class Silences:
    """The meters that give no values, by device id."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Know of none."""
        self._hass = hass
        self._file = File(hass, f"{DOMAIN}.silences", {})
        self._meters: dict[str, _Silence] = {}
        self._lengths = Counter[float]([0])
        self._closed_since: dict[str, float] = {}
        self._job = HassJob(self._async_look, cancel_on_shutdown=True)
        self._cancel_look: CALLBACK_TYPE | None = None

    async def async_load(self) -> None:
        """Go on with the silences from before the restart."""
        if data := await self._file.async_open(_SCHEMA):
            saved_at = now() - Downtime.since(Moment(**data["clock"])).claimed
            self._meters = {
                key: _Silence(saved_at - each["age"], set(each["announced"]), now())
                for key, each in data["meters"].items()
            }
            self._async_look_in(0)

    @callback
    def async_watch_for(self, seconds: float) -> CALLBACK_TYPE:
        """Announce silences of this length too, until the returned function is called."""
        self._lengths[seconds] += 1
        return lambda: self._lengths.subtract([seconds])

    @callback
    def async_begin(self, device_id: str, since: float) -> bool:
        """Note that a meter cannot be read, and return whether that is news."""
        is_news = device_id not in self._meters
        self._meters.setdefault(device_id, _Silence(since)).doubtful_until = None
        if is_news:
            self._async_save()
        self._async_look_in(0)
        return is_news

    @callback
    def async_doubt(self, device_id: str) -> None:
        """Announce no more of a meter's silence until a read has failed again."""
        if silence := self._meters.get(device_id):
            silence.doubtful_until = math.inf

    @callback
    def async_end(self, device_id: str) -> bool:
        """Note that nothing is wrong with a meter, and return whether that is news."""
        if is_news := self._meters.pop(device_id, None) is not None:
            self._async_save()
        return is_news

    @callback
    def async_note_set_up(self, entry: ConfigEntry, *, has_failed: bool) -> None:
        """Take the meters of a bus for silent once its port has stayed closed."""
        if not has_failed:
            self._closed_since.pop(entry.entry_id, None)
            return
        since = self._closed_since.setdefault(entry.entry_id, now())
        if now() - since >= _PORT_PATIENCE:
            devices = dr.async_get(self._hass)
            for device in dr.async_entries_for_config_entry(devices, entry.entry_id):
                if device.config_subentry_id and not device.disabled:
                    self.async_begin(device.id, since)

    @callback
    def _async_look_in(self, seconds: float) -> None:
        if self._cancel_look:
            self._cancel_look()
        self._cancel_look = async_call_later(self._hass, seconds, self._job)

    @callback
    def _async_look(self, _now: datetime) -> None:
        if not is_heard(self._hass):
            self._async_look_in(_SECONDS_BETWEEN_LOOKS_AT_START)
            return
        devices, lengths = dr.async_get(self._hass), set(+self._lengths)
        pause: float = _SECONDS_BETWEEN_LOOKS
        for device_id, silence in list(self._meters.items()):
            if (device := devices.async_get(device_id)) is None:
                self.async_end(device_id)
                continue
            if device.disabled:
                self.async_doubt(device_id)
            for length in silence.unannounced(lengths):
                if (left := silence.since + length - now()) > 0:
                    pause = min(pause, max(left, 1))
                    break
                silence.announced.add(length)
                self._async_save()
                words = common_text(self._hass, "meter_silent")
                notice = Notice(Change.METER_SILENT, words, silent_for=length)
                async_announce(self._hass, device_id, notice)
        if self._meters:
            self._async_look_in(pause)

    @callback
    def _async_save(self) -> None:
        if self._meters:
            self._file.async_delay_save(self._as_dict)
        else:
            self._hass.async_create_task(self._file.async_remove())

    def _as_dict(self) -> Data:
        return {
            "clock": Moment.present()._asdict(),
            "meters": {
                key: {"age": now() - each.since, "announced": sorted(each.announced)}
                for key, each in self._meters.items()
            },
        }


@singleton(_SILENCES, async_=True)
async def async_get_silences(hass: HomeAssistant) -> Silences:
    """Return the silences of all buses."""
    silences = Silences(hass)
    await silences.async_load()
    return silences
