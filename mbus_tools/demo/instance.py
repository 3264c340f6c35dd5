"""Run Home Assistant as a process, and talk to it as its frontend does."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
import os
from pathlib import Path
import secrets
import sys
from typing import Any

import aiohttp

from .configuration import HOST, available_port, write_configuration

START_TIMEOUT = 240
"""Seconds; the first start compiles Home Assistant's source."""
STOP_TIMEOUT = 30
POLL_INTERVAL = 0.2
LOG_TAIL = 4000


class InstanceError(Exception):
    """Home Assistant did not start, or refused a request."""


class Instance:
    """A Home Assistant in which every browser on this machine is the owner."""

    def __init__(
        self, folder: Path, port: int, python: str, session: aiohttp.ClientSession
    ) -> None:
        """Prepare an instance; `run_instance` starts it."""
        self.folder = folder
        self.url = f"http://{HOST}:{port}"
        self.log_file = folder / "output.log"
        self._python = python
        self._session = session
        self._token = ""
        self._process: asyncio.subprocess.Process | None = None

    @property
    def log(self) -> str:
        """All that Home Assistant has printed, over all its starts."""
        return self.log_file.read_text(errors="replace")

    async def start(self) -> None:
        """Start the process, and return when every integration is set up."""
        # The integration must come from the configuration folder or from site-packages.
        environment = {**os.environ, "PYTHONPATH": ""}
        with self.log_file.open("ab") as output:
            self._process = await asyncio.create_subprocess_exec(
                *(self._python, "-P", "-m", "homeassistant"),
                *("--config", self.folder, "--skip-pip", "--log-no-color"),
                stdin=asyncio.subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                cwd=self.folder,
                env=environment,
            )
        with suppress(TimeoutError):
            async with asyncio.timeout(START_TIMEOUT):
                while self._process.returncode is None:
                    with suppress(aiohttp.ClientError, InstanceError):
                        if await self._is_running():
                            return
                    await asyncio.sleep(POLL_INTERVAL)
        raise InstanceError(f"Home Assistant did not start:\n{self.log[-LOG_TAIL:]}")

    async def _is_running(self) -> bool:
        self._token = self._token or await self._create_owner()
        return bool((await self.get("/api/core/state"))["state"] == "RUNNING")

    async def _create_owner(self) -> str:
        """Finish onboarding, and return a token that outlasts the instance."""
        owner = await self.post(
            "/api/onboarding/users",
            client_id=self.url,
            name="Demo",
            username="demo",
            password=secrets.token_hex(),
            language="en",
        )
        grant = {
            "client_id": self.url,
            "grant_type": "authorization_code",
            "code": owner["auth_code"],
        }
        tokens = await self._request("POST", "/auth/token", data=grant)
        self._token = tokens["access_token"]
        return str(
            await self.command(
                "auth/long_lived_access_token", client_name="mbus", lifespan=365
            )
        )

    async def wait(self) -> int:
        """Wait for the process to end, and return its exit code."""
        assert self._process
        return await self._process.wait()

    async def stop(self) -> None:
        """End the process, gently if possible."""
        if self._process is None:
            return
        with suppress(ProcessLookupError):
            self._process.terminate()
        try:
            await asyncio.wait_for(self.wait(), STOP_TIMEOUT)
        finally:
            with suppress(ProcessLookupError):
                self._process.kill()

    async def get(self, path: str) -> Any:
        """Return the answer to a GET of the HTTP API."""
        return await self._request("GET", path)

    async def post(self, path: str, /, **data: Any) -> Any:
        """Return the answer to a POST of the HTTP API."""
        return await self._request("POST", path, json=data)

    async def _request(self, method: str, path: str, **body: Any) -> Any:
        headers = {"Authorization": f"Bearer {self._token}"} if self._token else {}
        async with self._session.request(
            method, self.url + path, headers=headers, **body
        ) as response:
            if not response.ok:
                raise InstanceError(f"{method} {path}: {await response.text()}")
            return await response.json()

    async def command(self, kind: str, /, **fields: Any) -> Any:
        """Return the result of a command of the websocket API."""
        async with self._session.ws_connect(
            f"{self.url}/api/websocket", max_msg_size=0
        ) as socket:
            await socket.receive_json()
            await socket.send_json({"type": "auth", "access_token": self._token})
            await socket.receive_json()
            await socket.send_json({"id": 1, "type": kind, **fields})
            answer = await socket.receive_json()
        if not answer["success"]:
            raise InstanceError(f"{kind}: {answer['error']}")
        return answer["result"]


@asynccontextmanager
async def run_instance(
    folder: Path, *, port: int = 0, python: str = sys.executable
) -> AsyncIterator[Instance]:
    """Configure `folder` and run Home Assistant in it, on `port` if that is free."""
    port = available_port(port)
    write_configuration(folder, port)
    # A kept connection would be dead after a restart.
    connector = aiohttp.TCPConnector(force_close=True)
    async with aiohttp.ClientSession(connector=connector) as session:
        instance = Instance(folder, port, python, session)
        try:
            await instance.start()
            yield instance
        finally:
            await instance.stop()
