"""The read counts of all meters that ration their reads.

They belong to the meter and not to its entry, so that searches before it is added
count, and removing and adding it again does not start the count afresh.
"""

from collections import defaultdict
from collections.abc import Callable
import time
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.singleton import singleton
from homeassistant.helpers.storage import Store
from homeassistant.util.hass_dict import HassKey

from ..bus import Target
from ..const import DOMAIN
from ..models import Ledger, Polling
from ..models.polling import DAY

STORAGE_VERSION = 1

type Hears = Callable[[Target], bool]

_KEY: HassKey[Ledgers] = HassKey(f"{DOMAIN}_ledgers")


class Ledgers:
    """A ledger for each meter, by its identity."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start with none."""
        self._store = Store[dict[str, Any]](
            hass, STORAGE_VERSION, f"{DOMAIN}.reads", atomic_writes=True
        )
        self._ledgers = defaultdict[str, Ledger](Ledger)
        self._probes = defaultdict[str, list[tuple[float, Hears]]](list)
        self._settled: dict[str, float] = {}

    def __getitem__(self, identity: str) -> Ledger:
        """Return a meter's ledger."""
        return self._ledgers[identity]

    async def async_load(self) -> None:
        """Read the file."""
        for identity, entries in (await self._store.async_load() or {}).items():
            self._ledgers[identity] = Ledger([(at, cost) for at, cost in entries])

    @callback
    def async_charge(self, identity: str, cost: float) -> None:
        """Count a request, and write that down at once."""
        self._ledgers[identity].charge(time.time(), cost)
        self._store.async_delay_save(self._as_dict)

    @callback
    def async_note_probe(self, port: str, hears: Hears) -> None:
        """Keep a search's request until it is known which meters heard it."""
        now = time.time()
        probes = self._probes[port]
        probes.append((now, hears))
        while probes[0][0] < now - DAY.total_seconds():
            del probes[0]

    @callback
    def async_settle_probes(
        self, port: str, identity: str, target: Target, polling: Polling
    ) -> None:
        """Charge a meter for what it heard of searches, cancelled ones included."""
        if polling.allowance is None:
            return
        since = self._settled.get(identity, 0)
        self._settled[identity] = time.time()
        for at, hears in self._probes[port]:
            if at > since and hears(target):
                self.async_charge(identity, polling.full_request_cost)

    def _as_dict(self) -> dict[str, Any]:
        start = time.time() - DAY.total_seconds()
        return {
            identity: list(ledger.entries)
            for identity, ledger in self._ledgers.items()
            if ledger.entries and ledger.entries[-1][0] > start
        }


@singleton(_KEY, async_=True)
async def async_get_ledgers(hass: HomeAssistant) -> Ledgers:
    """Return the ledgers, loading them on first use."""
    ledgers = Ledgers(hass)
    await ledgers.async_load()
    return ledgers
