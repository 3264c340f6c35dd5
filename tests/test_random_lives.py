"""A bus lives through random days, and an observer on its line holds it to its promises.

MBUS_SEEDS=500 scripts/test tests/test_random_lives.py runs many more of them.
"""

import asyncio
from dataclasses import dataclass, field
from datetime import timedelta
import math
import os
from random import Random

from homeassistant.config_entries import ConfigEntryDisabler, ConfigEntryState
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr
import pytest

from mbus_tools.simulator import Meter
from mbus_tools.simulator.families.ista import Sensonic
from mbus_tools.simulator.families.sharky import Sharky
from mbus_tools.simulator.faults import flipped_bit, lost, sometimes
from mbus_tools.simulator.frames import REQ_UD2

from .home import DAY, HOUR, MINUTE, add_bus, add_meter, call, configure, device, wait
from .host import crash

SEEDS = int(os.environ.get("MBUS_SEEDS", "3"))
EVENTS = 50
LONGEST_CALL = 11 * MINUTE
# For a meter's gap, and for the turns that wait ahead of its poll.
SLACK = 4 * MINUTE
ALLOWANCE = 70
ENERGY = bytes.fromhex("0C06 34120000")


def now():
    return asyncio.get_running_loop().time()


@dataclass
class Watched:
    """A simulated meter, its maker's limits, and what it has heard."""

    meter: Meter
    interval: float
    gap: float
    enabled: bool = True
    due_by: float = math.inf
    asked_at: float = -math.inf
    selections: int = 0
    requests: int = 0
    is_new_turn: bool = False
    costs: list = field(default_factory=list)

    def spent(self):
        return sum(cost for at, cost in self.costs if at > now() - DAY)


class Life:
    def __init__(self, hass, port, files, freezer, seed):
        self.hass, self.port, self.files, self.freezer = hass, port, files, freezer
        self.random = Random(seed)
        self.watched = [
            Watched(Meter("11111111", records=ENERGY), 5 * MINUTE, 2),
            Watched(Meter("22222222", records=ENERGY, delay=0.15), HOUR, 2),
            Watched(Meter("33333333", "LUG", 7, records=ENERGY), 15 * MINUTE, 61),
            Watched(Sharky("77400001"), 15 * MINUTE, 5),
            Watched(Sensonic("51000001", interrupted_supply=True), 30 * MINUTE, 1),
        ]
        self.tasks, self.broken = [], []
        self.searches = 0
        self.is_up = True
        self.wrong_by = 0

    async def begin(self):
        self.searches += 1
        for each in self.watched:
            each.meter.hear = self.listener(each, each.meter.hear)
        meters = [each.meter for each in self.watched]
        self.entry = await add_bus(self.hass, self.port, *meters)
        await configure(self.hass, "11111111", interval=5)
        await configure(self.hass, "51000001", interrupted_supply=True, interval=30)
        self.searches -= 1
        self.port.line.timed, self.port.connect_time = True, 0.3

    def expect(self, holds, *what):
        if not holds:
            self.broken.append(what)

    def listener(self, watched, hear):
        meter = watched.meter

        def listen(request):
            reply = hear(request)
            self.expect(self.is_up, "a closed bus sent", request)
            if request.is_selection and meter.selected:
                watched.is_new_turn = True
                watched.selections += 1
                if not self.searches:
                    watched.due_by = now() + watched.interval + SLACK
            elif request.function == REQ_UD2 and meter.selected:
                self.note_request(watched)
            return reply

        return listen

    def note_request(self, watched):
        meter = watched.meter
        # A search cannot know whom it asks.
        if watched.is_new_turn and not self.searches:
            self.expect(now() - watched.asked_at >= watched.gap, "gap", meter.number)
        watched.is_new_turn, watched.asked_at = False, now()
        watched.due_by = now() + watched.interval + SLACK
        watched.requests += 1
        if isinstance(meter, Sensonic):
            # The manual gives 70 short read-outs, or 20 of four telegrams.
            watched.costs.append((now(), 1 if meter.short else 70 / 20 / 4))
            self.expect(watched.spent() <= ALLOWANCE + 1e-6, "allowance")

    async def supervise(self):
        while True:
            await asyncio.sleep(20)
            for each in self.watched:
                if not (self.is_up and each.enabled):
                    each.due_by = max(each.due_by, now() + SLACK)
                elif each.costs:
                    # Its polls are thinned out so that they last the day.
                    left = max(ALLOWANCE - each.spent() - 15, 0)
                    each.due_by = max(each.due_by, each.asked_at + 3 * DAY / (left + 1))
                self.expect(now() <= each.due_by, "not polled", each.meter.number)

    def start(self, work, limit):
        async def bounded():
            try:
                async with asyncio.timeout(limit):
                    await work
            except HomeAssistantError as error:
                self.expect(error.translation_key != "port_busy", "two connections")

        self.tasks.append(asyncio.create_task(bounded()))

    async def actions(self):
        for _ in range(self.random.randint(1, 6)):
            number = self.random.choice(self.watched).meter.number
            action = self.random.choice(["read_meter"] * 4 + ["set_clock"])
            self.start(call(self.hass, action, number), LONGEST_CALL)
            await asyncio.sleep(self.random.choice([0, 0.1, 0.4, 1, 3]))

    async def log(self):
        work = call(self.hass, "read_log", "77400001", response=True, log="error_log")
        self.start(work, LONGEST_CALL)

    async def greed(self):
        async def spend():
            for _ in range(self.random.randint(5, 40)):
                await call(self.hass, "read_meter", "51000001")

        self.start(spend(), HOUR)

    async def search(self):
        async def look():
            self.searches += 1
            try:
                form = await add_meter(self.hass, self.entry, "search", {})
                if form["type"] is not FlowResultType.ABORT:
                    self.hass.config_entries.subentries.async_abort(form["flow_id"])
            finally:
                self.searches -= 1

        self.start(look(), HOUR)

    async def reload(self):
        await self.hass.config_entries.async_reload(self.entry.entry_id)

    async def disable_bus(self):
        entries, entry_id = self.hass.config_entries, self.entry.entry_id
        await entries.async_set_disabled_by(entry_id, ConfigEntryDisabler.USER)
        self.is_up = False
        await self.pause()
        self.expect(not self.port.line.in_use, "a closed bus holds its port")
        self.is_up = True
        await entries.async_set_disabled_by(entry_id, None)

    async def toggle_meter(self):
        watched = self.random.choice(self.watched)
        watched.enabled = not watched.enabled
        dr.async_get(self.hass).async_update_device(
            device(self.hass, watched.meter.number).id,
            disabled_by=None if watched.enabled else dr.DeviceEntryDisabler.USER,
        )
        # Home Assistant reloads a bus after one of its devices is enabled.
        await asyncio.sleep(45 * watched.enabled)

    async def change_meter(self):
        first = self.watched[0]
        first.interval = self.random.choice([2, 5, 9]) * MINUTE
        first.due_by = now() + first.interval + SLACK
        await configure(self.hass, "11111111", interval=first.interval / MINUTE)

    async def crash(self):
        step = self.random.choice([0, 0, -3 * DAY, 365 * DAY, -50 * 365 * DAY])
        # Time that passes unseen is known by the wall clock alone, so that must hold.
        reboot = not self.wrong_by and self.random.random() < 0.5
        if reboot:
            await self.write_all()
        await crash(
            self.hass,
            self.entry,
            self.files,
            downtime=self.random.choice([0, 30]),
            reboot=reboot,
            meanwhile=lambda: self.move_clock(step),
        )
        await asyncio.sleep(2 * MINUTE)
        self.move_clock(-step)
        for each in self.watched:
            each.due_by += MINUTE + (each.interval if step else 0)

    async def write_all(self):
        """Have the files on the right clock, which an earlier step may have left wrong."""
        ledgers = self.hass.data["mbus_ledgers"]
        await ledgers._file.async_save(ledgers._as_dict())

    async def step_clock(self):
        step = -self.wrong_by or self.random.choice([-1, 1]) * self.random.choice(
            [MINUTE, 2 * HOUR, 3 * DAY, 365 * DAY]
        )
        self.move_clock(step)

    def move_clock(self, seconds):
        self.wrong_by += seconds
        self.freezer.tick(timedelta(seconds=seconds))

    async def noise(self):
        rate, seed = self.random.choice([0, 0, 0.1, 0.3, 1]), self.random.getrandbits(8)
        fault = self.random.choice([lost, flipped_bit(seed)])
        self.port.line.faults[:] = [sometimes(rate, fault, seed)]

    async def hang_up(self):
        self.port.hang_up()

    async def pause(self):
        await asyncio.sleep(self.random.choice([0, 0.2, 1, 4, 30, 300, 1500]))

    async def live(self):
        weights = {
            self.actions: 8,
            self.log: 1,
            self.greed: 0.5,
            self.search: 0.7,
            self.reload: 2,
            self.disable_bus: 1,
            self.toggle_meter: 1,
            self.change_meter: 1,
            self.crash: 1.5,
            self.step_clock: 1.5,
            self.noise: 2,
            self.hang_up: 1,
        }
        for event in self.random.choices(list(weights), weights.values(), k=EVENTS):
            await event()
            assert self.entry.state is ConfigEntryState.LOADED, event.__name__
            await self.pause()
            assert not self.broken[:1], event.__name__
        await asyncio.gather(*self.tasks)

    async def rest(self):
        """With nobody calling, the line carries the polls and nothing else."""
        self.port.line.faults.clear()
        await wait(self.hass, 10 * MINUTE)
        for each in self.watched:
            each.selections = each.requests = 0
        await wait(self.hass, HOUR)
        for each in self.watched:
            polls = HOUR // each.interval + 2 if each.enabled else 0
            assert each.selections <= 2 * polls, each.meter.number
            assert each.selections <= 2 * each.requests + 2, each.meter.number


@pytest.mark.parametrize("seed", range(SEEDS))
async def test_life(home, port, hass_storage, freezer, caplog, seed):
    life = Life(home, port, hass_storage, freezer, seed)
    await life.begin()
    supervisor = asyncio.create_task(life.supervise())
    try:
        await life.live()
        await life.rest()
    finally:
        for task in (supervisor, *life.tasks):
            task.cancel()

    assert not life.broken
    assert "Traceback" not in caplog.text
