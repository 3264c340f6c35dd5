"""Find the meters on a bus: which plans to try, and in what order."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from ...protocol import SecondaryAddress
from ...protocol.commands import SELECTION, SELECTION_MSB_FIRST
from ..errors import NoiseError, PortSettingsError
from ..master import Master
from ..target import ANY_NUMBER, TEST_ADDRESS, Selection, WakeUp
from ..timing import DEFAULT_BAUDRATE, LONGEST_DELAY
from . import hidden, primary
from .addresses import confirm
from .findings import Findings, FoundMeter, SearchResult
from .history import History
from .planner import Planner
from .prober import Prober, RequestListener
from .probes import Plan, Probe, Route, Step, answered

OTHER_BAUDRATES = (9600, 300, 4800, 1200, 600, 19200, 38400)
_ALL = Selection(SecondaryAddress.from_text(ANY_NUMBER))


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
    findings = Findings(on_found, on_progress)

    async def run(
        plan: Callable[[History], Plan[None]],
        baudrate: int = DEFAULT_BAUDRATE,
        wake_up: WakeUp = WakeUp.NONE,
    ) -> None:
        history = History(findings, baudrate, wake_up, thorough)
        await Prober(history, on_request).run(master, plan(history))

    baudrates = await _begin(master)
    if wake_up in (None, WakeUp.NONE):
        findings.seconds_left, findings.seconds_later = 25, 90 * thorough
        await run(partial(_selections, has_time=not baudrates))
        for baudrate in baudrates if thorough or not findings else ():
            findings.seconds_later = 75 if thorough else 15
            with suppress(PortSettingsError):
                await run(_other_baudrate, baudrate)
        findings.seconds_left, findings.seconds_later = 15, 0
        if thorough or not findings:
            await run(primary.search)
    else:
        await run(partial(_optical, insist=True), wake_up=wake_up)
    for kind in () if wake_up else (WakeUp.ALTERNATING, WakeUp.ZEROS):
        with suppress(PortSettingsError):
            await run(partial(_optical, insist=thorough), wake_up=kind)
    return findings.finish()


async def identify(
    master: Master, address: str | int, *, on_request: RequestListener | None = None
) -> list[FoundMeter]:
    """Return the meters with a number or full address, or the one at a primary address.

    Raises ValueError for anything else.
    """
    route: Route
    if isinstance(address, str):
        route = Selection(SecondaryAddress.from_text(address))
    elif (route := address) not in primary.ADDRESSES:
        raise ValueError(f"a primary address is 0 to {primary.ADDRESSES[-1]}")
    findings = Findings()
    baudrates = (DEFAULT_BAUDRATE, DEFAULT_BAUDRATE, *await _begin(master))
    for tries, baudrate in enumerate(baudrates):
        history = History(findings, baudrate, WakeUp.NONE, thorough=False)
        wait = history.standard_wait if tries else LONGEST_DELAY
        with suppress(PortSettingsError):
            await Prober(history, on_request).run(master, _one(history, route, wait))
        if findings:
            break
    return findings.finish().meters


async def _begin(master: Master) -> tuple[int, ...]:
    """Return the other baud rates, once silence cannot be a dead connection's."""
    async with master.reserve() as link:
        await link.drop_if_stale()
    return OTHER_BAUDRATES if master.is_adjustable else ()


def _look(history: History, route: Route, wait: float) -> Plan[object]:
    if isinstance(route, int):
        return primary.meter_at(history, route, wait)
    return Planner(route, history).search(wait)


def _one(history: History, route: Route, wait: float) -> Plan[None]:
    """Look at an address, and at the same with its most significant byte first."""
    yield from _look(history, route, wait)
    for ci in (SELECTION, SELECTION_MSB_FIRST):
        if history.findings or isinstance(route, int):
            return
        swapped = Selection(route.mask.swapped(), ci)
        answer = yield Probe(swapped, history.standard_wait, Step.READ)
        is_wanted = answer.address and route.mask.matches(answer.address)
        if is_wanted and (selection := (yield from confirm(history, answer))):
            history.keep(answer, selection)


def _selections(history: History, *, has_time: bool) -> Plan[None]:
    search, wait = Planner(_ALL, history).search, history.standard_wait
    is_heard = (yield from search(LONGEST_DELAY)) or (yield from search(wait))
    if not is_heard and not history.is_noisy:
        # One meter may answer to a digit, though all together are silent.
        places = hidden.in_silence(_ALL)[: 90 if has_time else 30]
        probes = (Probe(each, history.standard_delay) for each in places[:10])
        is_anyone = history.thorough or (yield from answered(probes, 1))
        if is_anyone or (yield tuple(places[10:])).ack:
            history.acks_cancel = True
            yield from search(wait)
            history.acks_cancel = False
    if history.is_noisy and not history.findings:
        raise NoiseError
    # Some meters obey only CI 56, and others take it for CI 52.
    root = Selection(_ALL.mask, SELECTION_MSB_FIRST)
    if history.findings and not history.thorough:
        address = (yield Probe(root, wait, Step.READ)).address
        if address is None or address in history.findings.meters:
            return
    yield from _look(history, root, wait)


def _other_baudrate(history: History) -> Plan[None]:
    known = len(history.findings.meters)
    if history.thorough or (yield (_ALL, TEST_ADDRESS)).ack:
        yield from _look(history, _ALL, LONGEST_DELAY)
        if history.thorough or len(history.findings.meters) == known:
            yield from primary.scan(history, regardless=False)


def _optical(history: History, *, insist: bool) -> Plan[None]:
    """Look for the one meter that an optical head faces."""
    wait = LONGEST_DELAY if insist else history.standard_wait
    # Twice each, because the link tries another length of pattern after a failure.
    routes: list[Route] = [TEST_ADDRESS, TEST_ADDRESS, _ALL, _ALL]
    for route in routes if insist else routes[:1]:
        if not history.findings:
            yield from _look(history, route, wait)
