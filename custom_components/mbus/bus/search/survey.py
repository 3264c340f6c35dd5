"""Find the meters on a bus: which ways to try, and in what order."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from ...protocol import SecondaryAddress
from ...protocol.address import MAX_PRIMARY_ADDRESS
from ...protocol.commands import SELECTION, SELECTION_MSB_FIRST
from ..errors import PortSettingsError
from ..master import Master
from ..target import TEST_ADDRESS, Selection, WakeUp
from ..timing import DEFAULT_BAUDRATE, LONGEST_DELAY
from .masks import ANYONE, DIGITS
from .primary import anyone_there, meter_at, scan
from .probe import FoundMeter, Prober, RequestListener, line_fault
from .progress import Progress
from .proof import prove
from .tree import Tree

OTHER_BAUDRATES = (9600, 300, 4800, 1200, 600, 19200, 38400)


@dataclass(frozen=True, slots=True)
class SearchResult:
    """What a search found."""

    meters: list[FoundMeter] = field(default_factory=list)
    clashes: list[str] = field(default_factory=list)
    """Numbers whose meters no selection tells apart."""


class _Search:
    """Collects what the ways of searching find."""

    def __init__(
        self,
        master: Master,
        on_progress: Callable[[float], None] | None,
        on_request: RequestListener | None,
        on_found: Callable[[FoundMeter], None] | None = None,
    ) -> None:
        self._on_found = on_found
        self._master = master
        self._on_request = on_request
        self.progress = Progress(on_progress)
        self.other_baudrates = OTHER_BAUDRATES if master.is_adjustable else ()
        self._meters: dict[object, FoundMeter] = {}
        self._clashes: set[str] = set()

    @property
    def is_empty(self) -> bool:
        return not self._meters and not self._clashes

    async def begin(self) -> None:
        """Make sure that silence will be the bus's, and not a dead connection's."""
        async with self._master.reserve() as link:
            await link.drop_if_stale()

    def result(self) -> SearchResult:
        self.progress.finish()
        meters = sorted(self._meters.values(), key=lambda meter: meter.target.name)
        return SearchResult(meters, sorted(self._clashes))

    def prober(
        self, baudrate: int = DEFAULT_BAUDRATE, wake_up: WakeUp = WakeUp.NONE
    ) -> Prober:
        return Prober(self._master, baudrate, wake_up, self.progress, self._on_request)

    def add(self, meters: Iterable[FoundMeter | None]) -> None:
        """Keep the first way to each meter: some answer at several baud rates."""
        for meter in filter(None, meters):
            key = meter.target.address or meter.target.primary
            if self._meters.setdefault(key, meter) is meter and self._on_found:
                self._on_found(meter)

    async def select(self, prober: Prober, root: Selection, wait: float) -> None:
        tree = Tree(prober, root)
        await tree.search(wait)
        self._collect(tree)

    def _collect(self, tree: Tree) -> None:
        self.add(tree.meters)
        self._clashes.update(tree.clashes)

    async def wired(self, *, thorough: bool) -> None:
        prober = self.prober()
        self.progress.stage(0.4 if thorough else 0.9, 150)
        # With no other baud rates to try, there is time to doubt silence for longer.
        digits = 2 if self.other_baudrates else len(DIGITS)
        tree = Tree(prober, Selection(ANYONE))
        if not await tree.search(LONGEST_DELAY):
            await tree.search_silence(digits, regardless=thorough)
        self._collect(tree)
        if prober.is_noisy and self.is_empty:
            raise line_fault()
        await self._msb_first(prober, thorough=thorough)
        if not thorough and not self.is_empty:
            return
        for baudrate in self.other_baudrates:
            self.progress.stage(0.1, 2)
            with suppress(PortSettingsError):
                await self._other_baudrate(self.prober(baudrate), thorough=thorough)
        self.progress.stage(0.8, 250)
        if thorough or (self.is_empty and await anyone_there(prober)):
            self.add(await scan(prober, LONGEST_DELAY, thorough=thorough))

    async def _msb_first(self, prober: Prober, *, thorough: bool) -> None:
        """Look for meters that obey only CI 56; others may take it for CI 52."""
        root = Selection(ANYONE, SELECTION_MSB_FIRST)
        wait = prober.standard_wait
        if not thorough and not self.is_empty:
            address = (await prober.ask(root, wait)).address
            if address is None or address in self._meters:
                return
        await self.select(prober, root, wait)

    async def _other_baudrate(self, prober: Prober, *, thorough: bool) -> None:
        wait = LONGEST_DELAY if thorough else prober.standard_delay
        if not thorough and not await prober.sweep([Selection(ANYONE), TEST_ADDRESS]):
            return
        known = len(self._meters)
        if await prober.knock(Selection(ANYONE), wait):
            await self.select(prober, Selection(ANYONE), LONGEST_DELAY)
        look_on = thorough or len(self._meters) == known
        if look_on and await prober.knock(TEST_ADDRESS, wait):
            self.add(await scan(prober, LONGEST_DELAY, thorough=False))

    async def optical(self, wake_up: WakeUp, *, thorough: bool) -> None:
        """Look for the one meter that an optical head faces."""
        prober = self.prober(wake_up=wake_up)
        self.progress.stage(0.5, 4)
        if not thorough:
            self.add([await meter_at(prober, TEST_ADDRESS, prober.standard_wait)])
            return
        # Twice each, because the link tries another length of pattern after a failure.
        for route in (TEST_ADDRESS, TEST_ADDRESS, Selection(ANYONE), Selection(ANYONE)):
            if isinstance(route, int):
                self.add([await meter_at(prober, route, LONGEST_DELAY)])
            else:
                await self.select(prober, route, LONGEST_DELAY)
            if not self.is_empty:
                return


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
    """
    run = _Search(master, on_progress, on_request, on_found)
    await run.begin()
    if wake_up in (None, WakeUp.NONE):
        await run.wired(thorough=thorough)
    else:
        await run.optical(wake_up, thorough=True)
    if wake_up is None:
        for kind in (WakeUp.ALTERNATING, WakeUp.ZEROS):
            if run.is_empty:
                with suppress(PortSettingsError):
                    await run.optical(kind, thorough=thorough)
    return run.result()


async def identify(
    master: Master, address: str | int, *, on_request: RequestListener | None = None
) -> list[FoundMeter]:
    """Return the meters with a number or full address, or the one at a primary address.

    Raises ValueError for anything else.
    """
    if isinstance(address, int) and not 0 <= address <= MAX_PRIMARY_ADDRESS:
        raise ValueError(f"a primary address is 0 to {MAX_PRIMARY_ADDRESS}")
    run = _Search(master, None, on_request)

    async def look(prober: Prober, wait: float) -> None:
        if isinstance(address, int):
            run.add([await meter_at(prober, address, wait)])
            return
        mask = SecondaryAddress.from_text(address)
        await run.select(prober, Selection(mask), wait)
        for ci in (SELECTION, SELECTION_MSB_FIRST):
            if run.is_empty:
                answer = await prober.ask(
                    Selection(mask.swapped(), ci), prober.standard_wait
                )
                if answer.address and mask.matches(answer.address):
                    run.add([await prove(prober, answer)])

    await run.begin()
    prober = run.prober()
    await look(prober, LONGEST_DELAY)
    if run.is_empty:
        await look(prober, prober.standard_wait)
    for baudrate in run.other_baudrates:
        if run.is_empty:
            with suppress(PortSettingsError):
                prober = run.prober(baudrate)
                await look(prober, prober.standard_wait)
    return run.result().meters
