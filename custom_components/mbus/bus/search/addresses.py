"""Plans for one identification number: confirm its meter, or part meters that share it."""

from collections import Counter
from collections.abc import Iterable

from ...protocol import SecondaryAddress
from ...protocol.commands import SELECTION_MSB_FIRST
from ...protocol.header import MSB_FIRST
from ..target import Selection
from ..timing import HOLD_UP
from .history import History
from .masks import AFTER_NUMBER, COMMON_MEDIA, MEDIUM, covers, open_digits
from .probes import Answer, Plan, Probe, Step

LONG_SERIES = 5


def confirm(
    history: History, answer: Answer, known: Iterable[SecondaryAddress] = ()
) -> Plan[Selection | None]:
    """Return the selection that reaches the sender of an answer, if there is one."""
    if not (address := answer.address) or not answer.frame:
        return None
    asked, ways = answer.selection, [Selection(address)]
    if answer.frame.ci in MSB_FIRST:
        raw = address.swapped()
        ways = [Selection(raw), Selection(raw, SELECTION_MSB_FIRST), *ways]
    ways = [each for each in ways if asked.mask.matches(each.mask)]
    ways.sort(key=lambda each: each.ci != asked.ci)
    numbers = [Selection(SecondaryAddress.from_text(w.mask.id), w.ci) for w in ways]
    if ways and _continues_series(asked, address, known):
        return numbers[0]  # Whether it obeys more than its number is not known.
    wait = history.wait_for(answer.ack.delay) + HOLD_UP
    for way in ways:
        if (
            way in history.answered
            or (yield from history.ask(Probe(way, wait, Step.CONFIRM), 1)).ack
        ):
            return way
    # Some meters cannot be selected by the maker, version or medium that they send.
    for number in numbers:
        if (again := (yield history.probe(number, Step.READ))).address == address:
            # But the header may be the overlay of several with this number, which can.
            media = {address.medium, *COMMON_MEDIA}
            branches = [
                MEDIUM.narrow(number, m) for m in media if covers(address.medium, m)
            ]
            can = yield from history.occupied(branches)
            return None if can and (yield from part(history, again)) else number
    return None


def _continues_series(
    asked: Selection, address: SecondaryAddress, known: Iterable[SecondaryAddress]
) -> bool:
    """Return whether a selection named the last two digits, and others show the rest."""
    hundreds = Counter(int.from_bytes(each.raw[1:]) for each in known)
    own = int.from_bytes(address.raw[1:])
    # Frames from two other hundreds could add up to one from this.
    is_safe = hundreds[own] >= LONG_SERIES and sum(covers(own, h) for h in hundreds) < 3
    # A selection only gets narrower than this where meters share a number.
    is_wide = bool(open_digits(asked)) and MEDIUM.is_open(asked)
    return is_safe and is_wide and asked.mask.raw[0] == address.raw[0]


def part(history: History, answer: Answer) -> Plan[list[Selection]]:
    """Return selections that tell apart the meters with one number, if there are any."""
    number, overlaid, ack = answer.selection, answer.overlaid, answer.ack
    if overlaid and (overlaid.id != number.mask.id or ack.is_crowd):
        overlaid = None
    # Going through every byte takes minutes, so first see whether all are the same.
    if overlaid:
        again = yield history.probe(Selection(overlaid, number.ci), Step.READ, ack)
        if again.ack and not again.frame:
            return []
    fields = AFTER_NUMBER if answer.data or history.findings.thorough else [MEDIUM]
    for field in (each for each in fields if each.is_open(number)):
        least = field.of(overlaid) if overlaid else 0
        branches = [field.narrow(number, v) for v in field.values if covers(least, v)]
        for _ in history.rounds():
            found = yield from history.occupied(branches, ack)
        if found[1:]:
            return found
    return []
