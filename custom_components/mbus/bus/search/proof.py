"""Find the selection that reaches the sender of a frame, if there is such a meter.

Colliding frames can add up to a valid one, from a meter that does not exist.
"""

from ...protocol import SecondaryAddress
from ...protocol.commands import SELECTION, SELECTION_MSB_FIRST
from ..target import Selection
from ..timing import with_margin
from .masks import COMMON_MEDIA, MEDIUM, covers
from .namesakes import telling_field
from .probe import Answer, FoundMeter, Prober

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
            shared = await _is_shared(prober, number, again, wait)
            return None if shared else prober.found(again, number)
    return None


async def _is_acknowledged(
    prober: Prober, answer: Answer, selection: Selection, wait: float
) -> bool:
    ack = await prober.knock(selection, with_margin(answer.ack.delay))
    if not ack:
        if not (ack := await prober.knock(selection, wait)):
            return False
        prober.has_lost_reply = True
    if ack.is_ack and ack.acks == 1:
        return True
    return (await prober.ask(selection, wait)).address == answer.address


async def _is_shared(
    prober: Prober, number: Selection, answer: Answer, wait: float
) -> bool:
    """Return whether the header is the overlay of several meters with this number."""
    assert answer.address
    # A meter that takes nothing but wildcards after its number answers none of these.
    for medium in dict.fromkeys((answer.address.medium, *COMMON_MEDIA)):
        if covers(answer.address.medium, medium) and await prober.knock(
            MEDIUM.narrow(number, medium), wait
        ):
            short = with_margin(answer.ack.delay)
            return bool(await telling_field(prober, number, answer, short))
    return False
