"""Plans that find meters by their primary addresses."""

from ...protocol.address import MAX_PRIMARY_ADDRESS
from ..session import ATTEMPTS
from ..target import TEST_ADDRESS
from ..timing import DEFAULT_BAUDRATE, LONGEST_DELAY
from .addresses import confirm
from .history import History
from .probes import Plan, Probe, Step

ADDRESSES = range(MAX_PRIMARY_ADDRESS + 1)


def search(history: History) -> Plan[None]:
    """Call every address, if there is a sign that this is worth its minute."""
    findings, known = history.findings, len(history.findings.meters)
    # All meters answer at the test address, but one quick answer is no cause to hurry.
    anyone = (yield Probe(TEST_ADDRESS, LONGEST_DELAY, Step.CHECK)).ack
    wait = max(history.wait_for(anyone.delay), history.standard_wait)
    if not anyone and history.baudrate != DEFAULT_BAUDRATE:
        return
    if anyone and not anyone.is_crowd:
        yield from meter_at(history, TEST_ADDRESS, wait)
    taken = {meter.target.primary for meter in findings.meters.values()}
    others = [address for address in ADDRESSES if address not in taken]
    is_sure = findings.thorough or (anyone and len(findings.meters) == known)
    if not is_sure and not (yield others).ack:
        return
    for _ in history.rounds():
        silent = [each for each in ADDRESSES if each not in history.answered]
        for address in findings.paced(silent):
            if (yield from history.ask(Probe(address, wait))).ack:
                yield from meter_at(history, address, wait)


def meter_at(history: History, address: int, wait: float) -> Plan[None]:
    """Find the meter that is alone at a primary address."""
    first = None
    for _ in range(ATTEMPTS + 1):
        if not (answer := (yield Probe(address, wait, Step.READ))).ack:
            return
        # Prefer a selection: a primary address can pass to a meter that is added later.
        if not first and (selection := (yield from confirm(history, answer))):
            history.keep(answer, selection)
            return
        # Two meters at one address can add up to a valid frame, but hardly twice.
        if first and answer.frame and answer.address == first.address:
            history.keep(answer, address)
            return
        if answer.frame and not first:
            first, own = answer, answer.frame.address
            if address == TEST_ADDRESS and own in ADDRESSES:
                address = own if (yield Probe(own, wait)).ack else address
