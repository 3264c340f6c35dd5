"""Plans that find meters by their primary addresses."""

from ...protocol.address import MAX_PRIMARY_ADDRESS
from ..session import ATTEMPTS
from ..target import TEST_ADDRESS
from ..timing import LONGEST_DELAY, with_margin
from .addresses import confirm
from .history import History
from .probes import Plan, Probe, Step

ADDRESSES = range(MAX_PRIMARY_ADDRESS + 1)
LONG_WAIT = 0.3
"""With longer waits a scan takes minutes."""


def search(history: History) -> Plan[None]:
    """Scan, if there is a sign that it is worth its minute."""
    # Ask in peace first: a meter may drop its answer when the next frame begins.
    is_worth = (
        history.thorough or (yield Probe(TEST_ADDRESS, history.standard_wait)).ack
    )
    if is_worth or (yield tuple(ADDRESSES)).ack:
        yield from scan(history, regardless=True)


def scan(history: History, *, regardless: bool) -> Plan[None]:
    """Find the meters at any address, if the test address answers or `regardless`."""
    # All meters answer at the test address, but one quick answer is no cause to hurry.
    anyone, findings = (yield Probe(TEST_ADDRESS, LONGEST_DELAY)).ack, history.findings
    delay = max(anyone.delay, history.standard_delay)
    wait, known = with_margin(delay), len(findings.meters)
    if anyone:
        yield Probe(TEST_ADDRESS, wait, Step.CHECK)
    elif not regardless:
        return
    if anyone and anyone.acks < 2 and not (regardless and history.thorough):
        # If its own is the only address in use, a meter needs no scan.
        frame = (yield Probe(TEST_ADDRESS, wait, Step.READ)).frame
        others = tuple(each for each in ADDRESSES if frame and each != frame.address)
        if frame and (wait > LONG_WAIT or not (yield others).ack):
            yield from meter_at(history, TEST_ADDRESS, wait)
    left = list(ADDRESSES) if len(findings.meters) == known else []
    while left:
        findings.seconds_left = len(left) * (wait + 0.03)
        for address in left:
            yield from meter_at(history, address, wait)
        silent = (each for each in left if each not in history.answered)
        left = [each for each in silent if not history.is_empty(each, delay)]
        if anyone and not left and len(findings.meters) == known:
            yield from meter_at(history, TEST_ADDRESS, wait)


def meter_at(history: History, address: int, wait: float) -> Plan[None]:
    """Find the meter that is alone at a primary address."""
    for _ in range(ATTEMPTS):
        answer = yield Probe(address, wait, Step.READ)
        if answer.frame or not answer.ack:
            break
    if not answer.frame:
        return
    # Prefer a selection: a primary address can pass to a meter that is added later.
    if selection := (yield from confirm(history, answer)):
        history.keep(answer, selection, address if address in ADDRESSES else None)
        return
    own = answer.frame.address
    if address == TEST_ADDRESS and own in ADDRESSES and (yield Probe(own, wait)).ack:
        address = own
    # Two meters at one address can add up to a valid frame, but hardly twice.
    for _ in range(ATTEMPTS - 1):
        again = yield Probe(address, wait, Step.READ)
        if again.frame and again.address == answer.address:
            history.keep(again, address)
            return
