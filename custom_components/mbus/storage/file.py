"""A versioned file that is set aside, never overwritten, if it cannot be used."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, override

from homeassistant.core import DOMAIN as HOMEASSISTANT_DOMAIN, HomeAssistant
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util

from ..const import LOGGER

type Data = dict[str, Any]
type Migrations = Mapping[int, Callable[[Data], Data]]
"""By version: what makes its data that of the next."""

_ANY_VERSION = 2**31


class _Reader(Store[Data]):
    """Reads any version as it is. A plain store writes back what it has migrated."""

    def __init__(self, hass: HomeAssistant, version: int, key: str) -> None:
        super().__init__(
            hass, version, key, read_only=True, max_readable_version=_ANY_VERSION
        )
        self.found_version = version

    @override
    async def _async_migrate_func(
        self, old_major_version: int, old_minor_version: int, old_data: Data
    ) -> Data:
        self.found_version = old_major_version
        return old_data


class File(Store[Data]):
    """One of our files in `.storage`."""

    def __init__(self, hass: HomeAssistant, key: str, migrations: Migrations) -> None:
        """Write the version that follows the last migration."""
        super().__init__(hass, max(migrations, default=0) + 1, key, atomic_writes=True)
        self._migrations = migrations
        self.set_aside_as: str | None = None
        """The name that the file now has, if it could not be used."""

    async def async_open[T](self, parse: Callable[[Data], T]) -> T | None:
        """Return what the file holds, or None if there is none that can be used."""
        reader, data = _Reader(self.hass, self.version, self.key), None
        try:
            if (data := await reader.async_load()) is None:
                self.set_aside_as = self._set_aside_by_core()
                return None
            return parse(self._migrated(data, reader.found_version))
        # A damaged or edited file can fail in any way.
        except Exception as error:  # noqa: BLE001
            await self._async_set_aside(data, reader.found_version)
            LOGGER.warning(
                "%s cannot be used (%r), and is kept as %s",
                self.key,
                error,
                self.set_aside_as,
            )
            return None

    async def async_read_back(self) -> Data | None:
        """Return what is on disk: a store only logs that it could not write."""
        return await _Reader(self.hass, self.version, self.key).async_load()

    def _migrated(self, data: Data, version: int) -> Data:
        if version != self.version and version not in self._migrations:
            raise ValueError(f"this release does not know version {version}")
        for step in range(version, self.version):
            data = self._migrations[step](data)
        return data

    async def _async_set_aside(self, data: Data | None, version: int) -> None:
        name = f"{self.key}.unusable.{dt_util.utcnow():%Y%m%dT%H%M%S%f}"
        path, self.set_aside_as = Path(self.path), name
        try:
            await self.hass.async_add_executor_job(path.rename, path.with_name(name))
        except FileNotFoundError:
            # Stores are also served from memory.
            if data is not None:
                await Store[Data](self.hass, version, name).async_save(data)
        except OSError:
            self.make_read_only()
            self.set_aside_as = self.key
            return
        # Home Assistant may still hold the old content from its start.
        await self.async_remove()

    def _set_aside_by_core(self) -> str | None:
        """Return the new name of a file that was no JSON, which a store moves itself."""
        prefix = f"storage_corruption_{self.key}_"
        for (domain, issue_id), issue in ir.async_get(self.hass).issues.items():
            if domain == HOMEASSISTANT_DOMAIN and issue_id.startswith(prefix):
                return Path((issue.translation_placeholders or {})["corrupt_path"]).name
        return None
