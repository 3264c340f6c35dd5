"""Names that are put together from translated parts.

Quantities, functions, tariffs and storages combine into too many names to list, and
Home Assistant does not translate placeholders.
"""

from collections.abc import Iterable
from typing import Self

from homeassistant.core import HomeAssistant
from homeassistant.helpers.translation import async_get_translations

from ..const import DOMAIN
from ..models import Detail, Fault, Profile, Reading


class Texts:
    """The integration's texts in Home Assistant's language."""

    def __init__(self, texts: dict[str, str]) -> None:
        """Keep texts by their full translation keys."""
        self._texts = texts

    @classmethod
    async def async_load(cls, hass: HomeAssistant) -> Self:
        """Load the texts."""
        texts: dict[str, str] = {}
        for category in ("common", "entity", "exceptions"):
            texts |= await async_get_translations(
                hass, hass.config.language, category, [DOMAIN]
            )
        return cls(texts)

    def get(self, path: str, **placeholders: object) -> str:
        """Return a text by its path in the translation files."""
        text = self._texts.get(f"component.{DOMAIN}.{path}", path.rpartition(".")[2])
        return text.format(**placeholders)

    def details(self, details: Iterable[Detail]) -> str:
        """Return what follows a name, such as ", tariff 1"."""
        return "".join(
            f", {self.get(f'common.{key}', value=value)}" for key, value in details
        )

    def reading(self, reading: Reading) -> str:
        """Return what a reading's sensor is called."""
        details = self.details(reading.details)
        return self.get(f"entity.sensor.{reading.name}.name", details=details)

    def medium(self, medium: str) -> str:
        """Return what a meter of this medium is called."""
        return self.get(f"common.medium_{medium}")

    def fault(self, profile: Profile, key: str) -> str:
        """Return a fault in words, with the code on the meter's display."""
        for fault in profile.faults.values():
            if fault.key == key:
                path = f"entity.binary_sensor.{key}.name"
                return self.get(path, details=code_suffix(fault))
        kind, _, number = key.rpartition("_")
        if number.isdigit():
            return self.get(f"common.fault_{kind}", value=number)
        return self.get(f"entity.binary_sensor.{key}.name", details="")


def code_suffix(fault: Fault) -> str:
    """Return a fault's display code as it follows its name."""
    return f" ({fault.code})" if fault.code else ""
