"""Find the meters on a bus: which plans to try, and in what order."""

from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from itertools import batched

from ...protocol import SecondaryAddress
from ...protocol.address import MAX_PRIMARY_ADDRESS
from ...protocol.commands import SELECTION, SELECTION_MSB_FIRST
from ..errors import NoiseError, PortSettingsError
from ..master import Master
from ..target import ANY_NUMBER, TEST_ADDRESS, Selection, WakeUp
from ..timing import DEFAULT_BAUDRATE, LONGEST_DELAY
from .addresses import confirm
from .findings import Findings, FoundMeter, SearchResult
from .hidden import in_silence
from .history import History
from .planner import Planner
from .primary import ADDRESSES, meter_at, scan
from .prober import Prober, RequestListener
from .probes import Plan, Probe, Route, Step, answered

OTHER_BAUDRATES = (9600, 300, 4800, 1200, 600, 19200, 38400)
_ALL = Selection(SecondaryAddress.from_text(ANY_NUMBER))


@dataclass
class _Survey:
    """The plans of one search, and the running of them."""

    master: Master
    findings: Findings
    on_request: RequestListener | None
    on_progress: Callable[[float], None] | None = None
    thorough: bool = False

    async def run(
        self,
        make_plan: Callable[[History], Plan[None]],
        share: float = 1,
        baudrate: int = DEFAULT_BAUDRATE,
        wake_up: WakeUp = WakeUp.NONE,
    ) -> None:
        """Carry out a plan, which takes about a `share` of the time that is left."""
        prober = Prober(history := History(baudrate, wake_up), self.on_request)
        plan = make_plan(history)
        with self.findings.part(share), closing(plan), suppress(StopIteration):
            probe = next(plan)
            while True:
                async with self.master.reserve() as link:
                    answer = await prober.make(link, probe)
                self.findings.advance(answer.end - answer.start)
                if self.on_progress:
                    self.on_progress(self.findings.progress)
                probe = plan.send(answer)

    async def begin(self) -> tuple[int, ...]:
        """Return the other baud rates, once silence cannot be a dead connection's."""
        async with self.master.reserve() as link:
            await link.drop_if_stale()
        return OTHER_BAUDRATES if self.master.is_adjustable else ()

    def result(self) -> SearchResult:
        meters = sorted(self.findings.meters.values(), key=lambda m: m.target.name)
        return SearchResult(meters, sorted(self.findings.clashes))

    def look(self, route: Route, wait: float, history: History) -> Plan[None]:
        if isinstance(route, int):
            yield from meter_at(history, self.findings, route, wait)
        else:
            yield from Planner(route, history, self.findings, self.thorough).search(
                wait
            )

    def selections(self, history: History) -> Plan[None]:
        planner = Planner(_ALL, history, self.findings, self.thorough)
        if (
            not (yield from planner.search(LONGEST_DELAY))
            and not (yield from planner.search(history.standard_wait))
            and (self.thorough or (yield from self._anyone_alone(history)))
        ):
            yield from planner.search_silent_bus()
        if history.is_noisy and not self.findings:
            raise NoiseError
        # Some meters obey only CI 56, and others take it for CI 52.
        root = Selection(_ALL.mask, SELECTION_MSB_FIRST)
        if self.findings and not self.thorough:
            address = (yield Probe(root, history.standard_wait, Step.READ)).address
            if address is None or address in self.findings.meters:
                return
        yield from self.look(root, history.standard_wait, history)

    def _anyone_alone(self, history: History) -> Plan[bool]:
        """Return whether a meter answers to a digit, though all together are silent."""
        places = in_silence(_ALL)
        probes = (Probe(each, history.standard_delay) for each in places[:10])
        # With no other baud rates to try, there is time for all digits.
        sweep = tuple(places[10 : 30 if self.master.is_adjustable else 90])
        if (yield from answered(probes, 1)):
            return True
        return not history.is_noisy and bool((yield sweep).ack)

    def other_baudrate(self, history: History) -> Plan[None]:
        wait = LONGEST_DELAY if self.thorough else history.standard_delay
        known = len(self.findings.meters)
        self.findings.seconds_left = 0
        if self.thorough or (yield (_ALL, TEST_ADDRESS)).ack:
            if (yield Probe(_ALL, wait)).ack:
                yield from self.look(_ALL, LONGEST_DELAY, history)
            look_on = self.thorough or len(self.findings.meters) == known
            if look_on and (yield Probe(TEST_ADDRESS, wait)).ack:
                yield from scan(history, self.findings, thorough=False)

    def primary_addresses(self, history: History) -> Plan[None]:
        self.findings.seconds_left = 60 if self.thorough else 15
        # Ask in peace first: a meter may drop its answer when the next frame begins.
        if (
            self.thorough
            or (yield Probe(TEST_ADDRESS, history.standard_wait)).ack
            or (yield from answered(batched(ADDRESSES, 84, strict=False), 1))
        ):
            yield from scan(history, self.findings, thorough=self.thorough)

    def optical(self, insist: bool, history: History) -> Plan[None]:
        """Look for the one meter that an optical head faces."""
        wait = LONGEST_DELAY if insist else history.standard_wait
        # Twice each, because the link tries another length of pattern after a failure.
        routes: list[Route] = [TEST_ADDRESS, TEST_ADDRESS, _ALL, _ALL]
        for route in routes if insist else routes[:1]:
            if not self.findings:
                yield from self.look(route, wait, history)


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
    findings = Findings(on_found)
    survey = _Survey(master, findings, on_request, on_progress, thorough)
    baudrates = await survey.begin()
    if wake_up in (None, WakeUp.NONE):
        await survey.run(survey.selections, 0.3 if thorough else 0.99)
        for baudrate in baudrates if thorough or not findings else ():
            with suppress(PortSettingsError):
                await survey.run(survey.other_baudrate, 0.05, baudrate)
        if thorough or not findings:
            await survey.run(survey.primary_addresses, 0.95)
    else:
        await survey.run(partial(survey.optical, True), wake_up=wake_up)
    for kind in () if wake_up else (WakeUp.ALTERNATING, WakeUp.ZEROS):
        with suppress(PortSettingsError):
            await survey.run(partial(survey.optical, thorough), 0.7, wake_up=kind)
    if on_progress:
        on_progress(1.0)
    return survey.result()


async def identify(
    master: Master, address: str | int, *, on_request: RequestListener | None = None
) -> list[FoundMeter]:
    """Return the meters with a number or full address, or the one at a primary address.

    Raises ValueError for anything else.
    """
    route: Route
    if isinstance(address, str):
        route = Selection(SecondaryAddress.from_text(address))
    elif (route := address) not in ADDRESSES:
        raise ValueError(f"a primary address is 0 to {MAX_PRIMARY_ADDRESS}")
    survey = _Survey(master, findings := Findings(), on_request)

    def look(wait: float, history: History) -> Plan[None]:
        yield from survey.look(route, wait or history.standard_wait, history)
        for ci in (SELECTION, SELECTION_MSB_FIRST):
            if findings or isinstance(route, int):
                return
            swapped = Selection(route.mask.swapped(), ci)
            answer = yield Probe(swapped, history.standard_wait, Step.READ)
            is_wanted = answer.address and route.mask.matches(answer.address)
            if is_wanted and (selection := (yield from confirm(history, answer))):
                findings.add(history.meter(answer, selection))

    baudrates = await survey.begin()
    await survey.run(partial(look, LONGEST_DELAY))
    for baudrate in (DEFAULT_BAUDRATE, *baudrates):
        if not findings:
            with suppress(PortSettingsError):
                await survey.run(partial(look, 0), baudrate=baudrate)
    return survey.result().meters
