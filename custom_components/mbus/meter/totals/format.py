"""How the counters stand in a meter's file: dataclasses as objects, tuples as lists."""

from dataclasses import fields
from decimal import Decimal
from typing import Any

from .counters import Counters
from .records import Cause, Gap, Handover, Misstep, Sample, Step, Track
from .stored import Stored
from .total import Total

type Data = dict[str, Any]


def counters_as_dict(counters: Counters) -> Data:
    """Return what has to outlast a restart, in JSON types."""
    return {
        "totals": {
            key: {
                each.name: _plain(getattr(total, each.name)) for each in fields(total)
            }
            for key, total in counters.totals.items()
        },
        "doubted": dict(counters.doubted),
        "handovers": {key: _plain(each) for key, each in counters.handovers.items()},
    }


def counters_from_dict(data: Data) -> Counters:
    """Restore what `counters_as_dict` gave, or raise an error."""
    return Counters(
        {key: _total(each) for key, each in data["totals"].items()},
        {key: int(polls) for key, polls in data.get("doubted", {}).items()},
        {
            key: Handover(*(_optional(each) for each in pair))
            for key, pair in data.get("handovers", {}).items()
        },
    )


def _plain(value: object) -> Any:
    match value:
        case Decimal() | Cause():
            return str(value)
        case Stored():
            return _plain(list(value.values.items()))
        case list() | tuple():
            return [_plain(each) for each in value]
    return value


def _number(text: str) -> Decimal:
    if not (number := Decimal(text)).is_finite():
        raise ValueError(f"{text} is no number")
    return number


def _optional(text: str | None) -> Decimal | None:
    return None if text is None else _number(text)


def _sample(pair: list[Any]) -> Sample:
    at, value = pair
    return Sample(float(at), _number(value))


def _step(row: list[Any]) -> Step:
    cause, old, new, offset = row
    return Step(Cause(cause), _sample(old), _sample(new), _number(offset))


def _track(row: list[Any]) -> Track:
    last, left_at, was_held, steps, peak_rate, two_way, first = row[:7]
    counted, unbooked = row[7:9]
    return Track(
        _sample(last),
        float(left_at),
        bool(was_held),
        int(steps),
        _number(peak_rate),
        bool(two_way),
        _sample(first) if first else None,
        _number(counted),
        _number(unbooked),
    )


def _total(data: Data) -> Total:
    accepted, first = _sample(data["accepted"]), data.get("first")
    return Total(
        accepted=accepted,
        changed_at=float(data.get("changed_at", accepted.at)),
        first=_sample(first) if first else None,
        has_counted=bool(data.get("has_counted", True)),
        peak_rate=_number(data.get("peak_rate", "0")),
        two_way=bool(data.get("two_way")),
        is_periodic=bool(data.get("is_periodic")),
        held=[_sample(each) for each in data.get("held", ())],
        # Without its steps a total would lose its offset, so they are not optional.
        steps=[_step(each) for each in data["steps"]],
        tracks=[_track(each) for each in data.get("tracks", ())],
        gaps=[
            Gap(float(since), float(until), _optional(stale), _number(value))
            for since, until, stale, value in data.get("gaps", ())
        ],
        missteps=[
            Misstep(float(at), _number(amount), _number(share), bool(is_version_1))
            for at, amount, share, is_version_1 in data.get("missteps", ())
        ],
        stored=Stored(dict(map(_sample, data.get("stored", ())))),
        sent=_optional(data.get("sent")),
    )
