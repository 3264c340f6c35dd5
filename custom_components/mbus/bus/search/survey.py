"""Find the meters on a bus: which plans to try, and in what order."""

from collections.abc import Callable
from functools import partial

from ...protocol import SecondaryAddress
from ...protocol.commands import SELECTION, SELECTION_MSB_FIRST
from ..errors import NoiseError
from ..master import Master
from ..target import TEST_ADDRESS, Route, Selection, WakeUp
from ..timing import DEFAULT_BAUDRATE, LONGEST_DELAY
from . import hidden, primary
from .findings import Findings, FoundMeter, SearchResult
from .history import History
from .masks import EVERYONE
from .planner import Planner
from .prober import Prober, RequestListener
from .probes import Plan, Probe, Step

OTHER_BAUDRATES = (9600, 300, 4800, 1200, 600, 19200, 38400)


async def search(
    master: Master,
    *,
    thorough: bool = False,
    wake_up: WakeUp | None = None,
    on_progress: Callable[[float], None] | None = None,
    on_request: RequestListener | None = None,
    on_found: Callable[[FoundMeter], None] | None = None,
) -> SearchResult:
    """Find the meters on a bus.

    Other baud rates and primary addresses are tried if nothing else answers, or if
    `thorough`; and the optical wake-ups then too, unless `wake_up` says which.
    `on_request` gets, for each data request, a test for whether it reaches a meter.
    `on_found` gets each meter once, as soon as it is known to exist.
    """
    findings = Findings(thorough, on_found, on_progress)
    run = Prober(master, findings, on_request).run
    if wake_up in (None, WakeUp.NONE):
        await run(_selections)
        if thorough or not findings:
            for baudrate in OTHER_BAUDRATES if master.is_adjustable else ():
                await run(_other_baudrate, baudrate)
        if thorough or not findings:
            await run(primary.search)
    else:
        await run(partial(_optical, insist=True), wake_up=wake_up)
    for kind in () if wake_up else (WakeUp.ALTERNATING, WakeUp.ZEROS):
        await run(partial(_optical, insist=thorough), wake_up=kind)
    return findings.finish()


async def identify(
    master: Master, address: str | int, *, on_request: RequestListener | None = None
) -> list[FoundMeter]:
    """Return the meters with a number or full address, or the one at a primary address.

    Raises ValueError for anything else.
    """
    routes: list[Route]
    if isinstance(address, str):
        mask = SecondaryAddress.from_text(address)
        routes = [
            Selection(mask),
            *(Selection(mask.swapped(), ci) for ci in (SELECTION, SELECTION_MSB_FIRST)),
        ]
    elif address in primary.ADDRESSES:
        routes = [address]
    else:
        raise ValueError(f"a primary address is 0 to {primary.ADDRESSES[-1]}")
    run = Prober(master, findings := Findings(), on_request).run
    await run(partial(_look, route=routes[0], wait=LONGEST_DELAY))
    for baudrate in DEFAULT_BAUDRATE, *(OTHER_BAUDRATES * master.is_adjustable):
        for route in (each for each in routes if not findings):
            await run(partial(_look, route=route), baudrate)
    # The swapped bytes may have reached a meter with the number's mirror image.
    return [each for each in findings.finish().meters if each.target.hears(routes[0])]


def _look(history: History, route: Route, wait: float = 0) -> Plan[None]:
    """Find the meters at a route, if any acknowledges in the standard's time or `wait`."""
    wait = max(wait, history.standard_wait)
    if isinstance(route, int):
        yield from primary.meter_at(history, route, wait)
    elif (yield from history.calibrate(route, wait)):
        yield from Planner(route, history).search()


def _selections(history: History) -> Plan[None]:
    findings, digits = history.findings, hidden.in_silence(EVERYONE)[:30]
    for wait in LONGEST_DELAY, 0:
        if not history.answered:
            yield from _look(history, EVERYONE, wait)
    if history.is_noisy and not findings:
        raise NoiseError
    # One meter may answer to a digit, though all together are silent.
    if not history.answered and (findings.thorough or (yield digits).ack):
        history.acks_cancel = True
        yield from Planner(EVERYONE, history).search()
        history.acks_cancel = False
    # Some meters obey only CI 56, and others take it for CI 52.
    root = Selection(EVERYONE.mask, SELECTION_MSB_FIRST)
    if findings and not findings.thorough:
        address = (yield Probe(root, history.standard_wait, Step.READ)).address
        if address is None or address in findings.meters:
            return
    yield from _look(history, root)


def _other_baudrate(history: History) -> Plan[None]:
    findings, known = history.findings, len(history.findings.meters)
    if findings.thorough or (yield (EVERYONE, TEST_ADDRESS)).ack:
        yield from _look(history, EVERYONE, LONGEST_DELAY)
        if findings.thorough or len(findings.meters) == known:
            yield from primary.search(history)


def _optical(history: History, *, insist: bool) -> Plan[None]:
    """Look for the one meter that an optical head faces."""
    # Twice each, because the link tries another length of pattern after a failure.
    routes: list[Route] = [TEST_ADDRESS, TEST_ADDRESS, EVERYONE, EVERYONE]
    for route in routes if insist else routes[:1]:
        if not history.findings:
            yield from _look(history, route, LONGEST_DELAY if insist else 0)
