"""Names that are put together from translated parts.

Quantities, functions, tariffs and storages combine into too many names to list. Where
a part has no text, it is an owner's own words, and stands as it is.
"""

from collections.abc import Iterable, Mapping
from datetime import timedelta
from decimal import Decimal
import math

from .faults import Fault
from .profile import Profile
from .reading import Detail, Reading


class Wording:
    """The integration's texts in one language."""

    def __init__(self, texts: Mapping[str, str], prefix: str = "") -> None:
        """Keep texts by their paths in the translation files, behind a prefix."""
        self._texts, self._prefix = texts, prefix

    def has(self, path: str) -> bool:
        """Return whether there is such a text."""
        return self._prefix + path in self._texts

    def get(self, path: str, /, **placeholders: object) -> str:
        """Return a text by its path in the translation files."""
        if (text := self._texts.get(self._prefix + path)) is None:
            return path.rpartition(".")[2]
        return text.format(**placeholders)

    def common(self, words: str, value: object = "") -> str:
        """Return a common text by its key, or else the words themselves."""
        text = self._texts.get(f"{self._prefix}common.{words}", words)
        return text.replace("{value}", str(value))

    def number(self, value: Decimal | float, unit: str | None = None) -> str:
        """Return a number with the language's decimal mark, and no other."""
        digits = f"{Decimal(str(value)):f}".replace(".", self.common("decimal_mark"))
        return f"{digits} {unit}" if unit else digits

    def minutes(self, interval: timedelta) -> str:
        """Return an interval, rounded up so that it can be entered as shown."""
        return self.number(Decimal(math.ceil(interval.total_seconds() / 6)) / 10)

    def details(self, details: Iterable[Detail]) -> str:
        """Return what follows a name, such as ", tariff 1"."""
        return "".join(f", {self.common(key, value)}" for key, value in details)

    def reading(self, reading: Reading) -> str:
        """Return what a reading's sensor is called."""
        path, details = (
            f"entity.sensor.{reading.name}.name",
            self.details(reading.details),
        )
        return (
            self.get(path, details=details)
            if self.has(path)
            else reading.name + details
        )

    def medium(self, medium: str) -> str:
        """Return what a meter of this medium is called."""
        return self.get(f"common.medium_{medium}")

    def model(self, profile: Profile) -> str:
        """Return a meter's model, or else its kind."""
        return profile.model or self.medium(profile.device_type)

    def fault(self, profile: Profile, key: str) -> str:
        """Return a fault in words, with the code on the meter's display."""
        fault = next((each for each in profile.named_faults if each.key == key), None)
        suffix = code_suffix(fault) if fault else ""
        if key in profile.plain_names:
            return profile.plain_names[key] + suffix
        if self.has(path := f"entity.binary_sensor.{key}.name"):
            return self.get(path, details=suffix)
        kind, _, number = key.rpartition("_")
        if number.isdigit() and self.has(f"common.fault_{kind}"):
            return self.common(f"fault_{kind}", number) + suffix
        return key.replace("_", " ").capitalize() + suffix


def code_suffix(fault: Fault) -> str:
    """Return a fault's display code as it follows its name."""
    return f" ({fault.code})" if fault.code else ""
