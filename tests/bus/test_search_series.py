"""The wildcard search among meters of one delivery, whose numbers are almost the same."""

import pytest

from custom_components.mbus.bus import search
from mbus_tools.simulator import quirks
from mbus_tools.simulator.line import overlay

from .meters import assert_finds_all, consecutive, meter, meters, volume


async def test_only_the_first_meters_of_a_series_are_confirmed(connect):
    simulated = meters(*consecutive(40))
    assert len((await search(connect(*simulated).master)).meters) == 40
    confirmed = [
        each
        for each in simulated
        if any(heard.request.data == each.identification() for heard in each.log)
    ]
    assert len(confirmed) == 5


@pytest.mark.parametrize(
    "last",
    [
        lambda: [meter("12345619", quirks.NumberOnlyMeter)],
        lambda: [meter("12345619"), meter("12345619", manufacturer="ABC")],
        lambda: [meter("12345619"), meter("12345619", version=2)],
        lambda: [meter("12345619"), meter("12345619", medium=7)],
    ],
    ids=["number only", "two makers", "two versions", "two media"],
)
async def test_meter_late_in_a_series_can_be_read_as_it_was_found(connect, last):
    await assert_finds_all(connect(*meters(*consecutive(18)), *last(), timed=False))


@pytest.mark.parametrize(
    ("pair", "both", "others"),
    [
        (["12345629", "12345649"], "12345609", []),
        (["12345309", "12345509"], "12345109", ["12345300", "12345500"]),
    ],
    ids=["tens", "hundreds"],
)
async def test_overlay_that_would_continue_a_series_is_no_meter(
    connect, pair, both, others
):
    simulated = meters(*pair, *others, *consecutive(8, int(both) - 8))
    phantom = meter(both).frame(volume(0))
    heads = sorted(each.identification() for each in simulated[:2])

    def collide(replies):
        is_pair = sorted(each[7:15] for each in replies) == heads
        return phantom if is_pair else overlay(replies)

    await assert_finds_all(connect(*simulated, timed=False, collide=collide))


def unused(*numbers):
    """Return meters that all read 0, so that a frame can vanish in another."""
    return [meter(number, records=volume(0), delay=0.03) for number in numbers]


def hides(first, second):
    frames = [each.frame(volume(0)) for each in unused(first, second)]
    return overlay(frames) == frames[0]


@pytest.mark.parametrize(
    ("step", "thorough"),
    [(1, True), (10, True), (100, True), (10, False), (100, False)],
)
async def test_twins_among_meters_of_other_makes(connect, step, thorough):
    first = next(
        number
        for number in range(12345002, 12355000, 220)
        if hides(str(number), str(number + step))
    )
    series = [] if thorough else consecutive(3, first + 2)
    simulated = unused(str(first), str(first + step), *series)
    others = [meter(f"8765432{last}", delay=0.02 * last) for last in (0, 6, 8)]
    await assert_finds_all(connect(*simulated, *others), thorough=thorough)
