"""What is kept of each meter over a restart."""

from dataclasses import asdict, dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from ..const import DOMAIN
from ..meter.polls import PollLog
from ..meter.state import MeterState

STORAGE_VERSION = 1

# Spares the flash memory where a meter is polled often and its totals stand still.
_SECONDS_BETWEEN_WRITES = 60


class Correction(NamedTuple):
    """An amount by which the recorder's sum will be off, from a timestamp on."""

    key: str
    at: float
    amount: Decimal
    unit: str | None


class Setback(NamedTuple):
    """A counter that really went back, at a timestamp."""

    key: str
    at: float
    old: str
    new: str


@dataclass(slots=True)
class MeterMemory:
    """Everything that is stored for a meter."""

    state: MeterState = field(default_factory=MeterState)
    polls: PollLog = field(default_factory=PollLog)
    announced: set[str] = field(default_factory=set)
    """The faults whose event has been fired, and not yet that of their end."""
    corrections: list[Correction] = field(default_factory=list)
    setbacks: list[Setback] = field(default_factory=list)
    notes: dict[str, Any] = field(default_factory=dict)
    """What the profile and the history import keep, each under keys of its own."""


class MeterStore:
    """The file of one meter."""

    def __init__(self, hass: HomeAssistant, identity: str) -> None:
        """Start with an empty memory."""
        self.memory = MeterMemory()
        self._hass = hass
        self._store = Store[dict[str, Any]](
            hass, STORAGE_VERSION, f"{DOMAIN}.meter.{identity}", atomic_writes=True
        )
        self._next_write = 0.0
        self._unsaved = False
        self._closed = False

    async def async_load(self) -> None:
        """Fill the memory from the file, if there is one."""
        if data := await self._store.async_load():
            self.memory = MeterMemory(
                MeterState.from_dict(data["state"]),
                PollLog(**data["polls"]),
                set(data["announced"]),
                [
                    Correction(key, at, Decimal(amount), unit)
                    for key, at, amount, unit in data["corrections"]
                ],
                [Setback(*setback) for setback in data["setbacks"]],
                data["notes"],
            )

    @callback
    def async_save(self, *, at_once: bool = False) -> None:
        """Write the memory soon."""
        if self._closed:
            return
        self._unsaved = True
        delay = 0 if at_once else max(0, self._next_write - self._hass.loop.time())
        self._next_write = self._hass.loop.time() + delay
        self._store.async_delay_save(self._as_dict, delay)

    async def async_close(self) -> None:
        """Write what is unwritten, and leave the file to the next set-up."""
        self._closed = True
        if self._unsaved:
            await self._store.async_save(self._as_dict())

    async def async_remove(self) -> None:
        """Delete the file."""
        self._closed = True
        await self._store.async_remove()

    def _as_dict(self) -> dict[str, Any]:
        self._unsaved = False
        self._next_write = self._hass.loop.time() + _SECONDS_BETWEEN_WRITES
        memory = self.memory
        return {
            "state": memory.state.as_dict(),
            "polls": asdict(memory.polls),
            "setbacks": [list(setback) for setback in memory.setbacks],
            "notes": dict(memory.notes),
            "announced": sorted(memory.announced),
            "corrections": [
                [key, at, str(amount), unit]
                for key, at, amount, unit in memory.corrections
            ],
        }
