"""The file of one meter, and when it is written."""

from contextlib import suppress
from copy import deepcopy
import time
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.json import json_dumps
from homeassistant.util.json import json_loads

from ..const import DOMAIN
from ..meter.access import NotSavedError
from ..meter.schedule import Schedule
from .file import Data, File
from .memory import LostFile, MeterMemory
from .migration import MIGRATIONS

# Spares the flash memory where a meter is polled often and its totals stand still.
_SECONDS_BETWEEN_WRITES = 60


class MeterStore:
    """The file of one meter."""

    def __init__(self, hass: HomeAssistant, identity: str) -> None:
        """Start with an empty memory."""
        self.memory = MeterMemory()
        self._hass = hass
        self._file = File(hass, f"{DOMAIN}.meter.{identity}", MIGRATIONS)
        self._written_notes: dict[str, Any] = {}
        self._are_notes_checked = True
        self._next_write = 0.0
        self._unsaved = False
        # Until it is loaded, a write would replace the file with an empty memory.
        self._is_open = False

    @property
    def schedule(self) -> Schedule:
        """How the meter's polls have gone."""
        return self.memory.schedule

    async def async_load(self) -> None:
        """Fill the memory from the file, if there is one that can be used."""
        memory = await self._file.async_open(MeterMemory.from_dict)
        self._is_open = True
        if memory:
            self.memory, self._written_notes = memory, deepcopy(memory.notes)
        elif name := self._file.set_aside_as:
            self.memory.lost = LostFile(name, time.time())
            self.async_save()

    @callback
    def async_save(self, *, at_once: bool = False) -> None:
        """Write the memory soon."""
        if not self._is_open:
            return
        self._unsaved = True
        # A stale note would have a list put back that its owner has changed since.
        at_once |= self.memory.notes != self._written_notes
        delay = 0 if at_once else max(0, self._next_write - self._hass.loop.time())
        self._next_write = self._hass.loop.time() + delay
        self._file.async_delay_save(self._as_dict, delay)

    async def async_secure_notes(self) -> None:
        """See that the profile's notes are on disk, so that a command can be undone."""
        notes = self.memory.notes
        if notes == self._written_notes and self._are_notes_checked:
            return
        if self._is_open:
            await self._file.async_save(self._as_dict())
            with suppress(HomeAssistantError):
                written = await self._file.async_read_back() or {}
                if written.get("notes") == json_loads(json_dumps(notes)):
                    self._are_notes_checked = True
                    return
        raise NotSavedError("the meter's file could not be written")

    async def async_close(self) -> None:
        """Write what is unwritten, and leave the file to the next set-up."""
        self._is_open = False
        if self._unsaved:
            await self._file.async_save(self._as_dict())

    async def async_remove(self) -> None:
        """Delete the file."""
        await self.async_close()
        await self._file.async_remove()

    def _as_dict(self) -> Data:
        self._unsaved = False
        self._next_write = self._hass.loop.time() + _SECONDS_BETWEEN_WRITES
        if self.memory.notes != self._written_notes:
            self._written_notes = deepcopy(self.memory.notes)
            self._are_notes_checked = False
        return self.memory.as_dict()
