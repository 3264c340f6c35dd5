"""Which readings a device page shows, judged over the whole read-out."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

from ..protocol import Function, Quantity, Register
from .meaning import standard_meaning
from .reading import Level, Reading, Role, Utility, register_key

type Readings = dict[str, Reading]

_SIDE_REGISTERS = frozenset({"tariff", "subunit", "pulse_input"})
_DIRECTIONS = ((), ("forward",), ("backward",))


def arranged(readings: Readings) -> Readings:
    """Add the sums that a meter leaves out, and hide the registers it does not use."""
    readings = readings | _tariff_sums(readings)
    return _with_a_counter_shown(readings) | _unused(readings)


def _tariff_sums(readings: Readings) -> Readings:
    """Add up the tariffs of an electricity meter that sends no total."""
    totals, tariffs = set[Register](), defaultdict[Register, list[Reading]](list)
    for each in readings.values():
        means = each.means
        if (
            means
            and each.utility is Utility.ELECTRICITY
            and means.quantity is Quantity.ENERGY
            and means.function is Function.INSTANTANEOUS
            and means.qualifiers in _DIRECTIONS
            and not (means.storage or means.subunit or each.input)
        ):
            total = replace(means, tariff=0)
            if not means.tariff:
                totals.add(total)
            elif (
                each.role is Role.COUNTER
                and each.level is Level.MAIN
                # A second record with the same header is another kind of energy.
                and not any(detail.key == "occurrence" for detail in each.details)
            ):
                tariffs[total].append(each)
    sums = (
        _sum(total, parts) for total, parts in tariffs.items() if total not in totals
    )
    return {each.key: each for each in sums if each.key not in readings}


def _sum(total: Register, parts: list[Reading]) -> Reading:
    values = [each.value for each in parts if isinstance(each.value, Decimal)]
    is_whole = len(values) == len(parts) and len({each.unit for each in parts}) == 1
    return replace(
        parts[0],
        # This is the key of the meter's own total, should it come to send one.
        key=register_key(total),
        name=standard_meaning(total, Utility.ELECTRICITY).name,
        details=(),
        value=sum(values, Decimal(0)) if is_whole else None,
        capacity=None,
        means=total,
        former_keys=(),
        sum_of=tuple(each.key for each in parts),
    )


def _unused(readings: Readings) -> Readings:
    """Disable the tariffs and inputs that stand at zero, if another counter is shown."""
    counters = [
        each
        for each in readings.values()
        if each.role.is_counter and each.level is not Level.DISABLED
    ]
    idle = {
        each.key: replace(each, unused=True)
        for each in counters
        if not each.value and any(d.key in _SIDE_REGISTERS for d in each.details)
    }
    if not any(each.level is Level.MAIN and each.key not in idle for each in counters):
        return {}
    return idle | {
        key: replace(each, unused=True)
        for key, each in readings.items()
        if each.past_of in idle and each.level is not Level.DISABLED
    }


def _with_a_counter_shown(readings: Readings) -> Readings:
    """Enable the first dated counter of a meter that sends no current one."""
    shown = (each for each in readings.values() if each.level is Level.MAIN)
    if any(each.role.is_counter for each in shown):
        return readings
    first = next(
        (each for each in readings.values() if each.past_of and each.stored_at), None
    )
    if first is None:
        return readings
    return readings | {first.key: replace(first, level=Level.MAIN)}
