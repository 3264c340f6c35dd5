"""Plans that find meters by their primary addresses."""

from dataclasses import replace
from itertools import batched

from ...protocol.address import MAX_PRIMARY_ADDRESS
from ..session import ATTEMPTS
from ..target import TEST_ADDRESS
from ..timing import LONGEST_DELAY, with_margin
from .addresses import confirm
from .findings import Findings
from .history import History
from .probes import Plan, Probe, Step, answered

ADDRESSES = range(MAX_PRIMARY_ADDRESS + 1)
LONG_WAIT = 0.3
"""With longer waits a scan takes minutes."""


def scan(history: History, findings: Findings, *, thorough: bool) -> Plan[None]:
    """Find the meters at any primary address."""
    # All meters answer at the test address, but one quick answer is no cause to hurry.
    anyone = (yield Probe(TEST_ADDRESS, LONGEST_DELAY)).ack
    delay = max(anyone.delay, history.standard_delay)
    wait, known = with_margin(delay), len(findings.meters)
    if anyone:
        yield Probe(TEST_ADDRESS, wait, Step.CHECK)
    may_be_lone = anyone and anyone.acks < 2 and not thorough
    if may_be_lone and (wait > LONG_WAIT or (yield from _one_address_at_most(wait))):
        yield from meter_at(history, findings, TEST_ADDRESS, wait)
    left = list(ADDRESSES) if len(findings.meters) == known else []
    while left:
        for done, address in enumerate(left):
            findings.seconds_left = (len(left) - done + 10) * wait
            yield from meter_at(history, findings, address, wait)
        left = [
            a for a in left if not (a in history.answered or history.is_empty(a, delay))
        ]
        if anyone and not left and len(findings.meters) == known:
            yield from meter_at(history, findings, TEST_ADDRESS, wait)


def _one_address_at_most(wait: float) -> Plan[bool]:
    """Return whether a data request to all meters is likely to reach only one."""
    blocks = yield from answered(batched(ADDRESSES, 21, strict=False), 2)
    probes = (Probe(address, wait) for block in blocks for address in block)
    return len(blocks) < 2 and len((yield from answered(probes, 2))) < 2


def meter_at(
    history: History, findings: Findings, address: int, wait: float
) -> Plan[None]:
    """Find the meter that is alone at a primary address."""
    for _ in range(ATTEMPTS):
        answer = yield Probe(address, wait, Step.READ)
        if answer.frame or not answer.ack:
            break
    if not answer.frame:
        return
    # Prefer a selection: a primary address can pass to a meter that is added later.
    if selection := (yield from confirm(history, answer)):
        meter = history.meter(answer, selection)
        primary = meter.target.primary if address == TEST_ADDRESS else address
        findings.add(replace(meter, target=replace(meter.target, primary=primary)))
        return
    own = answer.frame.address
    if address == TEST_ADDRESS and own in ADDRESSES and (yield Probe(own, wait)).ack:
        address = own
    # Two meters at one address can add up to a valid frame, but hardly twice.
    for _ in range(ATTEMPTS - 1):
        again = yield Probe(address, wait, Step.READ)
        if again.frame and again.address == answer.address:
            findings.add(history.meter(again, address))
            return
