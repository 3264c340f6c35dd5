"""Tell apart meters that have the same number."""

from dataclasses import replace

from ..target import Selection
from .masks import MAKER_AND_VERSION, MEDIUM, Field, covers, overlaid_address
from .probe import Answer, Prober


async def telling_field(
    prober: Prober, selection: Selection, answer: Answer, wait: float
) -> tuple[Field, list[int]] | None:
    """Return the first of medium, maker and version that differs, with its values."""
    overlaid = overlaid_address(answer.data.data)
    if overlaid and (overlaid.id != selection.mask.id or answer.ack.acks > 1):
        overlaid = None
    # Going through every byte takes minutes, so first see whether all are the same.
    if overlaid and await _collides(prober, replace(selection, mask=overlaid), wait):
        return None
    for field in (MEDIUM, *MAKER_AND_VERSION):
        least = field.of(overlaid) if overlaid else 0
        used: list[int] = []
        for value in field.values if field.is_open(selection) else ():
            branch = field.narrow(selection, value)
            if not covers(least, value) or not await prober.knock(branch, wait):
                continue
            # If they collide here too, this field will not part them.
            if not (overlaid or used) and await _collides(prober, branch, wait):
                break
            used.append(value)
        if len(used) > 1:
            return field, used
    return None


async def _collides(prober: Prober, selection: Selection, wait: float) -> bool:
    """Return whether the data is garbled twice in a row: once may be the line."""
    for _ in range(2):
        answer = await prober.ask(selection, wait)
        if answer.frame or not answer.ack:
            return False
    return True
