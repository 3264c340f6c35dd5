"""Find meters by their primary addresses."""

from dataclasses import replace

from ...protocol.address import MAX_PRIMARY_ADDRESS
from ..reply import HEADERLESS_DATA
from ..session import ATTEMPTS
from ..target import TEST_ADDRESS
from ..timing import with_margin
from .probe import Answer, FoundMeter, Prober
from .proof import prove

LONG_SCAN_WAIT = 0.4
_ADDRESSES = range(MAX_PRIMARY_ADDRESS + 1)


async def meter_at(prober: Prober, address: int, wait: float) -> FoundMeter | None:
    """Return the meter that is alone at a primary address."""
    for _ in range(ATTEMPTS):
        answer = await prober.ask(address, wait)
        if not answer.ack:
            return None
        if _is_meter(answer):
            return await _best_route(prober, answer, address)
    return None


async def anyone_there(prober: Prober) -> bool:
    """Return whether a scan is worth its minute."""
    # Ask in peace first: a meter may drop its answer when the next frame begins.
    anyone = await prober.knock(TEST_ADDRESS, prober.standard_wait)
    return bool(anyone) or await prober.sweep(_ADDRESSES)


async def scan(prober: Prober, wait: float, *, thorough: bool) -> list[FoundMeter]:
    """Return the meters at any primary address.

    They should all answer at the test address, which shows how long to wait for them.
    """
    anyone = await prober.knock(TEST_ADDRESS, wait)
    if anyone:
        await prober.check_line(with_margin(anyone.delay))
    delay = anyone.delay if anyone else prober.standard_delay
    if thorough:
        delay = max(delay, prober.standard_delay)
    wait = with_margin(delay)
    # With long waits a scan takes minutes, and a lone meter has no need of one.
    hurry = anyone and not thorough and wait + prober.standard_delay > LONG_SCAN_WAIT
    if hurry and (lone := await meter_at(prober, TEST_ADDRESS, wait)):
        return [lone]
    meters = [
        meter
        for address in _ADDRESSES
        if (meter := await meter_at(prober, address, wait))
    ]
    if anyone and not meters and (lone := await meter_at(prober, TEST_ADDRESS, wait)):
        return [lone]
    return meters


def _is_meter(answer: Answer) -> bool:
    return bool(answer.address or (answer.frame and answer.frame.ci in HEADERLESS_DATA))


async def _best_route(
    prober: Prober, answer: Answer, address: int
) -> FoundMeter | None:
    """Prefer a selection: a primary address can pass to a meter that is added later."""
    assert answer.frame
    if meter := await prove(prober, answer):
        if address == TEST_ADDRESS:
            return meter
        return replace(meter, target=replace(meter.target, primary=address))
    wait, own = with_margin(answer.ack.delay), answer.frame.address
    if address == TEST_ADDRESS and own <= MAX_PRIMARY_ADDRESS:
        address = own if await prober.knock(own, wait) else address
    # Two meters at one address can add up to a valid frame, but hardly twice.
    for _ in range(ATTEMPTS - 1):
        again = await prober.ask(address, wait)
        if _is_meter(again) and again.address == answer.address:
            return prober.found(again, address)
    return None
