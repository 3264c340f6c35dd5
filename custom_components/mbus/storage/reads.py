"""The read counts of all meters that ration their reads.

They belong to the meter and not to its entry, so that searches before it is added
count, and removing and adding it again does not start the count afresh.
"""

from collections import defaultdict, deque
from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import NamedTuple

from homeassistant.core import HassJob, HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.event import async_call_later
from homeassistant.helpers.singleton import singleton
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.signal_type import SignalTypeFormat
import probatio

from ..bus import Target
from ..const import DOMAIN
from ..meter.allowance import Ledger
from ..meter.clock import Downtime, Moment, now
from ..models import Polling
from ..models.polling import DAY
from .file import Data, File
from .schemas import CLOCK, COST, NUMBER, lenient

type Hears = Callable[[Target], bool]

SIGNAL_ALLOWANCE = SignalTypeFormat[()](f"{DOMAIN}_allowance_{{}}")
"""By a meter's `ledger`: its count has changed, outside any turn of its own."""

# By then, NTP has set the clock of a host that has just booted.
_CLOCK_SETTLES_SECONDS = 600

_KEY: HassKey[Ledgers] = HassKey(f"{DOMAIN}_ledgers")
_SCHEMA = lenient(
    {
        probatio.Required("clock"): CLOCK,
        probatio.Required("meters"): {str: [probatio.ExactSequence([NUMBER, COST])]},
    }
)


def _from_version_1(data: Data) -> Data:
    """Turn timestamps into ages."""
    wall = max((at for entries in data.values() for at, _ in entries), default=0)
    meters = {
        identity: [[wall - at, cost] for at, cost in entries]
        for identity, entries in data.items()
    }
    return {"clock": {"wall": wall}, "meters": meters}


class _Probe(NamedTuple):
    """A search's request, and the meters that have been charged for it."""

    at: float
    hears: Hears
    charged: set[str]


class Ledgers:
    """A ledger for each meter, by the `ledger` of its settings."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start with none."""
        self.loaded_at = now()
        self._hass = hass
        self._file = File(hass, f"{DOMAIN}.reads", {1: _from_version_1})
        self._ledgers = defaultdict[str, Ledger](Ledger)
        self._probes = defaultdict[str, deque[_Probe]](deque)

    def __getitem__(self, identity: str) -> Ledger:
        """Return a meter's ledger."""
        return self._ledgers[identity]

    async def async_load(self) -> None:
        """Read the file, and let its requests age by what is certain of the downtime."""
        if data := await self._file.async_open(_SCHEMA):
            self._async_restore(Moment(**data["clock"]), data["meters"])
        elif name := self._file.set_aside_as:
            ir.async_create_issue(
                self._hass,
                DOMAIN,
                name,
                is_fixable=False,
                is_persistent=True,
                severity=ir.IssueSeverity.WARNING,
                translation_key="reads_file_unusable",
                translation_placeholders={"file": name},
            )

    @callback
    def _async_restore(self, saved: Moment, meters: Data) -> None:
        downtime = Downtime.since(saved)
        until = self.loaded_at - downtime.certain
        for identity, entries in meters.items():
            self._ledgers[identity] = Ledger(
                (until - max(age, 0), cost) for age, cost in entries
            )
        if meters and downtime.rebooted and downtime.claimed:
            believe = partial(self._async_believe, saved, downtime.claimed)
            job = HassJob(believe, cancel_on_shutdown=True)
            async_call_later(self._hass, _CLOCK_SETTLES_SECONDS, job)

    @callback
    def _async_believe(self, saved: Moment, claimed: float, _now: datetime) -> None:
        """Count as much downtime as the wall clock claimed at first, and still does."""
        still = Moment.present().wall - (now() - self.loaded_at) - saved.wall
        for identity, ledger in list(self._ledgers.items()):
            ledger.backdate(self.loaded_at, max(min(claimed, still), 0))
            async_dispatcher_send(self._hass, SIGNAL_ALLOWANCE.format(identity))
        self._file.async_delay_save(self._as_dict)

    @callback
    def async_charge(self, identity: str, cost: float) -> None:
        """Count a request, and write that down at once."""
        self._ledgers[identity].charge(now(), cost)
        self._file.async_delay_save(self._as_dict)

    @callback
    def async_note_probe(self, port: str, hears: Hears, charged: set[str]) -> None:
        """Keep a search's request until it is known which other meters heard it."""
        probes = self._probes[port]
        probes.append(_Probe(now(), hears, charged))
        while probes[0].at < now() - DAY.total_seconds():
            probes.popleft()

    @callback
    def async_settle_probes(
        self, port: str, identity: str, target: Target, polling: Polling
    ) -> None:
        """Charge a meter for what it heard of searches, cancelled ones included."""
        if polling.allowance is None:
            return
        for probe in self._probes[port]:
            if identity not in probe.charged and probe.hears(target):
                probe.charged.add(identity)
                self.async_charge(identity, polling.dearest_request)
        async_dispatcher_send(self._hass, SIGNAL_ALLOWANCE.format(identity))

    def _as_dict(self) -> Data:
        present = now()
        meters = {
            identity: [[present - at, cost] for at, cost in entries]
            for identity, ledger in self._ledgers.items()
            if (entries := ledger.entries(present))
        }
        return {"clock": Moment.present()._asdict(), "meters": meters}


@singleton(_KEY, async_=True)
async def async_get_ledgers(hass: HomeAssistant) -> Ledgers:
    """Return the ledgers, loading them on first use."""
    ledgers = Ledgers(hass)
    await ledgers.async_load()
    return ledgers
