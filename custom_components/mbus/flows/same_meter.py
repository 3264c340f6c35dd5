"""A meter that answers with another version or medium than when it was added.

New firmware or new parameters change those bytes, and with them its secondary address.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback

from ..coordinator import MbusCoordinator
from ..messages.texts import Texts
from ..meter.config import MeterConfig, address_key
from ..meter.totals import Limits, main_counter
from ..protocol import convert
from .found import Candidate


def with_same_meters(
    found: Sequence[Candidate],
    meters: Sequence[MbusCoordinator],
    was_asked: Callable[[MbusCoordinator], bool],
    texts: Texts,
) -> list[Candidate]:
    """Mark the candidates that are meters of the bus under a new address."""
    answered = {each.key for each in found}
    known = {address_key(each.config.target) for each in meters}
    candidates = {each.key: each for each in found}
    # One housing may answer as several meters, which differ only in these bytes.
    for meter in meters:
        if address_key(meter.config.target) in answered or not (
            was_asked(meter) or meter.memory.schedule.has_failed
        ):
            continue
        fitting = [
            each
            for key, each in candidates.items()
            if key not in known and not each.same_as and _can_be(each, meter)
        ]
        if len(fitting) > 1:
            fitting = [each for each in fitting if each.medium == meter.profile.medium]
        if len(fitting) == 1:
            candidates[fitting[0].key] = _as_same(fitting[0], meter, texts)
    return list(candidates.values())


@callback
def async_follow_same_meter(
    hass: HomeAssistant, entry: ConfigEntry, candidate: Candidate
) -> None:
    """Give the meter its new address. Its key, settings and totals stay."""
    if subentry := entry.subentries.get(str(candidate.same_as)):
        config = MeterConfig.from_data(subentry.data)
        target = replace(candidate.config.target, key=config.target.key)
        hass.config_entries.async_update_subentry(
            entry,
            subentry,
            data=replace(config, target=target).as_data(),
            unique_id=candidate.key,
        )


def _can_be(candidate: Candidate, meter: MbusCoordinator) -> bool:
    old, new = meter.config.target.address, candidate.config.target.address
    if not (old and new and (old.id, old.manufacturer) == (new.id, new.manufacturer)):
        return False
    state = meter.state
    counter = main_counter(
        meter.profile.readings(state.full).values() if state.full else ()
    )
    if counter is None or not candidate.readings:
        return True
    if (sent := candidate.readings.get(counter.key)) is None:
        return candidate.medium == meter.profile.medium
    # Some utilities give a successor the old number. It then starts lower.
    if not (isinstance(counter.value, Decimal) and isinstance(sent.value, Decimal)):
        return True
    value = convert(sent.value, sent.unit, counter.unit)
    return value is None or value >= counter.value - Limits.of(counter, ()).jitter


def _as_same(candidate: Candidate, meter: MbusCoordinator, texts: Texts) -> Candidate:
    note = texts.common("same_meter", meter.subentry.title)
    return replace(
        candidate,
        config=replace(meter.config, target=candidate.config.target),
        label=f"{candidate.config.target.number} · {note}",
        same_as=meter.subentry.subentry_id,
    )
