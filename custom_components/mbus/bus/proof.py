"""Find the selection that reaches the sender of a frame, if there is such a meter.

Colliding frames can add up to a valid one, from a meter that does not exist.
"""

from ..protocol import SecondaryAddress
from ..protocol.commands import SELECTION, SELECTION_MSB_FIRST
from .masks import COMMON_MEDIA, MEDIUM, covers
from .probe import Answer, FoundMeter, Prober
from .target import Selection
from .timing import with_margin

_MSB_FIRST = (0x76, 0x77)


def spellings(answer: Answer) -> list[Selection]:
    """Return the full selections that the sender may obey, its raw bytes first."""
    if not (address := answer.address) or not answer.frame:
        return []
    if answer.frame.ci not in _MSB_FIRST:
        return [Selection(address)]
    raw = address.swapped()
    return [Selection(raw), Selection(raw, SELECTION_MSB_FIRST), Selection(address)]


async def prove(
    prober: Prober, answer: Answer, asked: Selection | None = None
) -> FoundMeter | None:
    """Return the meter that gave an answer to the selection `asked`, or to any."""
    wait = with_margin(max(answer.ack.delay, prober.standard_delay))
    candidates = [
        selection
        for selection in spellings(answer)
        if asked is None or asked.mask.matches(selection.mask)
    ]
    if asked and asked.ci != SELECTION:
        candidates.sort(key=lambda selection: selection.ci != asked.ci)
    for selection in candidates:
        if selection == asked or await _is_acknowledged(
            prober, answer, selection, wait
        ):
            return prober.found(answer, selection)
    # Some meters cannot be selected by the maker, version or medium that they send.
    for selection in candidates:
        number = Selection(SecondaryAddress.from_text(selection.mask.id), selection.ci)
        again = await prober.ask(number, wait)
        if again.address == answer.address:
            shared = await _has_other_media(prober, number, selection, wait)
            return None if shared else prober.found(again, number)
    return None


async def _is_acknowledged(
    prober: Prober, answer: Answer, selection: Selection, wait: float
) -> bool:
    ack = await prober.knock(selection, with_margin(answer.ack.delay))
    if not (ack := ack or await prober.knock(selection, wait)):
        return False
    if ack.is_ack and ack.acks == 1:
        return True
    return (await prober.ask(selection, wait)).address == answer.address


async def _has_other_media(
    prober: Prober, number: Selection, sent: Selection, wait: float
) -> bool:
    """Return whether the medium that was sent is the overlay of two others."""
    own, others = sent.mask.medium, 0
    for medium in COMMON_MEDIA:
        if medium != own and covers(own, medium):
            others += bool(await prober.knock(MEDIUM.narrow(number, medium), wait))
    return others > 1
