"""Make the running event loop skip its waits, so that a slow bus is quick to test."""

import asyncio
from contextlib import contextmanager
from unittest.mock import patch


@contextmanager
def virtual_time(on_skip=None):
    """Jump to the next timer whenever the loop would wait for it.

    Time stands still while a job runs in an executor. Sockets and ptys need real time.
    `on_skip(seconds)` can keep a wall clock in step, as `freezer.tick` does.
    """
    loop = asyncio.get_running_loop()
    now = loop.time()
    jobs = set()
    real_select, real_run = loop._selector.select, loop.run_in_executor

    def select(timeout):
        nonlocal now
        if timeout is None or timeout <= 0:
            return real_select(timeout)
        if events := real_select(0.05 if jobs else 0):
            return events
        if not jobs:
            now += timeout
            if on_skip:
                on_skip(timeout)
        return []

    def run_in_executor(*args):
        job = real_run(*args)
        jobs.add(job)
        job.add_done_callback(jobs.discard)
        return job

    with (
        patch.object(loop, "time", lambda: now),
        # A frozen clock counts from 1970, where a float cannot hold a nanosecond.
        patch.object(loop, "_clock_resolution", 1e-6),
        patch.object(loop, "run_in_executor", run_in_executor),
        patch.object(loop._selector, "select", select),
    ):
        yield
