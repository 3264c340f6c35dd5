"""Start a real Home Assistant with the integration and a simulated bus."""

import argparse
from contextlib import suppress
from pathlib import Path
import sys
from tempfile import TemporaryDirectory

from homeassistant.const import RESTART_EXIT_CODE, SERVER_PORT

from ..arguments import tcp_port
from ..simulator import Line, serve_tcp
from ..simulator.families import demo_meters
from ..stopping import run_until_stopped
from .configuration import available_port, link_checkout
from .instance import LOG_TAIL, InstanceError, run_instance

BUS_PORT = 10001

WELCOME = """
Home Assistant:  {instance.url}
Port to enter:   {device}

Open the address; there is no login. Go to Settings > Devices & services >
Add integration > M-Bus, and enter the port. It leads to {count} simulated meters.

The log is {instance.log_file}
Ctrl-C stops the demo and deletes its data."""


async def run_demo(folder: Path, port: int, *, timed: bool) -> None:
    """Serve the bus and Home Assistant until either is stopped."""
    link_checkout(folder)
    line = Line(demo_meters(), timed=timed)
    async with (
        serve_tcp(line, available_port(BUS_PORT)) as device,
        run_instance(folder, port=port) as instance,
    ):
        count = len(line.meters)
        print(WELCOME.format(instance=instance, device=device, count=count), flush=True)
        while (code := await instance.wait()) == RESTART_EXIT_CODE:
            await instance.start()
        if code:
            raise InstanceError(f"Home Assistant failed:\n{instance.log[-LOG_TAIL:]}")


def main() -> None:
    """Run the demo in a folder that is deleted afterwards."""
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    parser.add_argument(
        "--port",
        type=tcp_port,
        default=SERVER_PORT,
        help="Home Assistant's port; a free one if it is busy (default: %(default)s)",
    )
    parser.add_argument(
        "--timed", action="store_true", help="make the bus as slow as a real one"
    )
    arguments = parser.parse_args()
    print("Starting Home Assistant...", file=sys.stderr)
    with TemporaryDirectory(prefix="mbus-demo-") as folder, suppress(KeyboardInterrupt):
        try:
            run_until_stopped(
                run_demo(Path(folder), arguments.port, timed=arguments.timed)
            )
        except InstanceError as error:
            sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
