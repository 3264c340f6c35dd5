"""Meters that a search has found, on their way to being subentries."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
import time
from typing import Self

from homeassistant.config_entries import ConfigSubentryData
from homeassistant.core import HomeAssistant, callback
from homeassistant.util.ulid import ulid_now

from ..bus import FoundMeter
from ..const import DOMAIN, SUBENTRY_METER
from ..coordinator import meter_configs
from ..lifecycle.meters import FIRST_TELEGRAMS
from ..messages.texts import Texts
from ..meter.config import MeterConfig, address_key
from ..models import Catalog, Level, Reading, Role
from ..protocol import (
    DecodeError,
    EncryptedError,
    MissingKeyError,
    Quantity,
    Telegram,
    UnsupportedError,
    decode_telegram,
)
from ..protocol.redaction import without_keys
from .dashboard import Sources, sources

# What stands in the list in place of a reading. The nearest base class counts.
_LABELS: dict[type, str] = {
    DecodeError: "undecodable",
    EncryptedError: "encrypted",
    MissingKeyError: "key_missing",
    UnsupportedError: "unknown_format",
}


@dataclass(frozen=True, slots=True)
class Candidate:
    """A meter that can be added."""

    config: MeterConfig
    title: str
    label: str
    telegram: Telegram | None
    found_at: float
    sources: Sources
    maker: str | None
    medium: str
    readings: Mapping[str, Reading]
    same_as: str | None = None
    """The subentry that has this meter under another version or medium."""
    added_as: str | None = None
    """The subentry that has this meter already."""

    @classmethod
    def from_found(cls, found: FoundMeter, texts: Texts, catalog: Catalog) -> Self:
        """Describe a meter by its maker, medium, number and current reading."""
        config = MeterConfig.for_target(found.target)
        profile = config.make_profile(catalog, 1)
        number = found.target.number or found.target.primary
        readings: list[Reading] = []
        try:
            telegram = without_keys(decode_telegram(found.frame))
            profile = config.make_profile(catalog, 1, [telegram])
            readings += profile.readings([telegram]).values()
            reading = _main_reading(readings, texts)
        except DecodeError as error:
            telegram = None
            key = next(_LABELS[kind] for kind in type(error).__mro__ if kind in _LABELS)
            reading = texts.get(f"common.{key}")
        medium = texts.medium(profile.device_type)
        model = " ".join(filter(None, (profile.manufacturer, profile.model)))
        # The number comes first, since a phone cuts off the end of the row.
        label = " · ".join(filter(None, (str(number), medium, reading, model)))
        title = f"{medium} {number}"
        return cls(
            config,
            title,
            label,
            telegram,
            time.time(),
            sources(readings),
            profile.manufacturer,
            profile.medium,
            {each.key: each for each in readings},
        )

    @property
    def key(self) -> str:
        """What tells the meter from the others on its bus."""
        return address_key(self.config.target)

    @callback
    def async_adopt(self, hass: HomeAssistant) -> ConfigSubentryData:
        """Return the meter's subentry, and leave its telegram for the set-up."""
        config = self.config
        if any(
            other.identity == config.identity
            for entry in hass.config_entries.async_entries(DOMAIN)
            for other in meter_configs(entry)
        ):
            # Another meter had this number when it was added.
            config = replace(config, identity=ulid_now())
        self.async_leave_telegram(hass, config.identity)
        return ConfigSubentryData(
            data=config.as_data(),
            subentry_type=SUBENTRY_METER,
            title=self.title,
            unique_id=self.key,
        )

    @callback
    def async_leave_telegram(self, hass: HomeAssistant, identity: str) -> None:
        """Leave what the meter has sent for the set-up of this identity."""
        if self.telegram:
            first_telegrams = hass.data.setdefault(FIRST_TELEGRAMS, {})
            first_telegrams[identity] = self.found_at, self.telegram


def _main_reading(candidates: list[Reading], texts: Texts) -> str:
    """Return the value that the meter's display most likely shows."""
    readings = [
        reading
        for reading in candidates
        if reading.role in (Role.COUNTER, Role.PERIOD_COUNTER, Role.MEASUREMENT)
        and isinstance(reading.value, Decimal)
    ]
    if not readings:
        return ""
    main = min(
        readings,
        key=lambda each: (
            each.level is not Level.MAIN,
            not each.role.is_counter,
            each.quantity is not Quantity.ENERGY,
            bool(each.details),
        ),
    )
    return texts.number(Decimal(str(main.value)), main.unit)
