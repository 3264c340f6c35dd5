"""Plans for one identification number: confirm its meter, or part meters that share it."""

from ...protocol import SecondaryAddress
from ...protocol.commands import SELECTION_MSB_FIRST
from ...protocol.header import MSB_FIRST
from ..reply import SHORTEST_FRAME
from ..target import Selection
from ..timing import HOLD_UP, with_margin
from .history import History
from .masks import AFTER_NUMBER, COMMON_MEDIA, MEDIUM, covers, overlaid_address
from .probes import Answer, Plan, Probe, Step, answered


def confirm(
    history: History, answer: Answer, asked: Selection | None = None
) -> Plan[Selection | None]:
    """Return the selection that reaches the sender of an answer, if there is one."""
    if not (address := answer.address) or not answer.frame:
        return None
    wait = max(with_margin(answer.ack.delay), history.standard_wait)
    ways, medium = [Selection(address)], address.medium
    if answer.frame.ci in MSB_FIRST:
        raw = address.swapped()
        ways = [Selection(raw), Selection(raw, SELECTION_MSB_FIRST), *ways]
    if asked:
        ways = [each for each in ways if asked.mask.matches(each.mask)]
        ways.sort(key=lambda each: each.ci != asked.ci)
    if asked in ways:
        return asked
    for way in ways:
        probe = Probe(way, wait + HOLD_UP, Step.CONFIRM)
        if (again := (yield probe)).ack or (again := (yield probe)).ack:
            history.compare(answer.ack, again.ack)
            if len(again.ack.data) >= SHORTEST_FRAME:
                return None  # A second meter had yet to send its frame.
            is_one = again.ack.is_ack and again.ack.acks == 1
            if is_one or (yield Probe(way, wait, Step.READ)).address == address:
                return way
    # Some meters cannot be selected by the maker, version or medium that they send.
    for way in ways:
        number = Selection(SecondaryAddress.from_text(way.mask.id), way.ci)
        if (again := (yield Probe(number, wait, Step.READ))).address != address:
            continue
        # The header may be the overlay of several with this number, which do take those.
        media = [MEDIUM.narrow(number, m) for m in COMMON_MEDIA if covers(medium, m)]
        probes = (Probe(each, wait) for each in (MEDIUM.narrow(number, medium), *media))
        takes_medium = yield from answered(probes, 1)
        if takes_medium and (yield from part(history, number, again)):
            return None
        return number
    return None


def part(history: History, number: Selection, answer: Answer) -> Plan[list[Selection]]:
    """Return selections that tell apart the meters with one number, if there are any."""
    overlaid, delay = overlaid_address(answer.data.data), answer.ack.delay
    if overlaid and (overlaid.id != number.mask.id or answer.ack.acks > 1):
        overlaid = None
    # Going through every byte takes minutes, so first see whether all are the same.
    if overlaid:
        again = yield history.probe(Selection(overlaid, number.ci), delay, Step.READ)
        if again.ack and not again.frame:
            return []
    for field in (each for each in AFTER_NUMBER if each.is_open(number)):
        least = field.of(overlaid) if overlaid else 0
        branches = [field.narrow(number, v) for v in field.values if covers(least, v)]
        acks = yield from answered(history.probe(each, delay) for each in branches)
        if len(acks) > 1:
            return [each for each in branches if each in acks]
    return []
