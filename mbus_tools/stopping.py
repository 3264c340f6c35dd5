"""Let a command clean up when it is told to stop."""

import asyncio
from collections.abc import Coroutine
import signal
from typing import Any


def run_until_stopped[T](work: Coroutine[Any, Any, T]) -> T:
    """Run a coroutine; a signal to stop cancels it and raises `KeyboardInterrupt`."""

    async def run() -> T:
        task = asyncio.create_task(work)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            # Under nohup, a hang-up stays ignored.
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                asyncio.get_running_loop().add_signal_handler(number, task.cancel)
        return await task

    try:
        return asyncio.run(run())
    except asyncio.CancelledError:
        raise KeyboardInterrupt from None
