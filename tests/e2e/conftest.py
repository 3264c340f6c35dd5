"""A real Home Assistant and a simulated bus, on a network of their own.

A browser needs no login: open `home_assistant.url`.
"""

import fcntl
import os
from pathlib import Path
import socket
import struct

import pytest

from mbus_tools.demo.configuration import link_checkout
from mbus_tools.demo.instance import run_instance
from mbus_tools.simulator import Line, serve_tcp
from mbus_tools.simulator.families import demo_meters

pytest.register_assert_rewrite("tests.e2e.steps")

SIOCSIFFLAGS, IFF_UP = 0x8914, 0x1


def enter_network_namespace():
    user, group = os.geteuid(), os.getegid()
    if user == 0:
        os.unshare(os.CLONE_NEWNET)
    else:
        os.unshare(os.CLONE_NEWUSER | os.CLONE_NEWNET)
        Path("/proc/self/setgroups").write_text("deny")
        Path("/proc/self/uid_map").write_text(f"{user} {user} 1")
        Path("/proc/self/gid_map").write_text(f"{group} {group} 1")
    with socket.socket() as control:
        fcntl.ioctl(control, SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", IFF_UP))


@pytest.fixture(scope="session", autouse=True)
def loopback_only():
    """Cut this process and its children off: Home Assistant and browsers call out."""
    try:
        enter_network_namespace()
    except (AttributeError, OSError) as error:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up(f"needs the right to make a Linux network namespace: {error}")


@pytest.fixture
def line():
    """The demo's bus. A test may change its meters at any time."""
    return Line(demo_meters())


@pytest.fixture
async def device(line):
    """The port to enter in the flow."""
    async with serve_tcp(line) as url:
        yield url


@pytest.fixture
async def home_assistant(tmp_path):
    """A running Home Assistant with the checkout's integration, not yet added."""
    link_checkout(tmp_path)
    async with run_instance(tmp_path) as instance:
        yield instance
        print(instance.log)  # noqa: T201 - pytest shows it if the test has failed.
