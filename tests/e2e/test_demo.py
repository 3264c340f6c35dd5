"""`scripts/demo`, as a newcomer runs it."""

import asyncio
from pathlib import Path
import re
import signal
import socket

import aiohttp
import pytest

from mbus_tools.demo.configuration import BLUEPRINTS, CHECKOUT, HOST


async def log_in_without_credentials(url):
    async with aiohttp.ClientSession(url) as session:
        start = {
            "client_id": f"{url}/",
            "redirect_uri": f"{url}/",
            "handler": ["trusted_networks", None],
        }
        response = await session.post("/auth/login_flow", json=start)
        return (await response.json())["type"] == "create_entry"


async def test_demo_avoids_busy_ports_and_leaves_nothing(tmp_path):
    with socket.create_server((HOST, 8123)), socket.create_server((HOST, 10001)):
        demo = await asyncio.create_subprocess_exec(
            CHECKOUT / "scripts/demo", cwd=tmp_path, stdout=asyncio.subprocess.PIPE
        )
        try:
            welcome = (await demo.stdout.readuntil(b"Ctrl-C")).decode()
            url, web_port = re.search(rf"(http://{HOST}:(\d+))", welcome).groups()
            bus_port = re.search(rf"socket://{HOST}:(\d+)", welcome)[1]
            log = Path(re.search(r"The log is (.*)", welcome)[1])
            assert {web_port, bus_port}.isdisjoint({"8123", "10001"})
            assert await log_in_without_credentials(url)
            socket.create_connection((HOST, bus_port)).close()
            assert " ERROR " not in log.read_text()
        finally:
            demo.send_signal(signal.SIGINT)
            code = await demo.wait()

    assert code == 0
    assert not log.parent.exists()
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection((HOST, web_port))


async def test_demo_has_its_pages_and_blueprints(home_assistant):
    panels = await home_assistant.command("get_panels")
    assert {"config", "energy", "history", "logbook"} <= set(panels)
    assert not (await home_assistant.command("repairs/list_issues"))["issues"]

    blueprints = await home_assistant.command("blueprint/list", domain="automation")
    loaded = {path for path, content in blueprints.items() if "error" not in content}
    assert loaded == {
        f"mbus/{file.name}" for file in (CHECKOUT / BLUEPRINTS).glob("*.yaml")
    }
