"""Run the `mbus` command as a process, in which Home Assistant cannot be imported."""

from contextlib import contextmanager
import json
import os
from pathlib import Path
import subprocess
import sys

ROOT = Path(__file__).parents[2]
LAUNCH = """
import sys
sys.modules["homeassistant"] = None
from mbus_tools.launcher import main
main()
"""


@contextmanager
def started(*arguments, **environment):
    with subprocess.Popen(
        [sys.executable, "-c", LAUNCH, *map(str, arguments)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        cwd=ROOT,
        env={**os.environ, "PYTHONUNBUFFERED": "", **environment},
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def mbus(*arguments, stdin=b"", **environment):
    """Return the finished process, with its output as text."""
    with started(*arguments, **environment) as process:
        output, errors = process.communicate(stdin, timeout=120)
    assert b"Traceback" not in errors, errors.decode()
    return subprocess.CompletedProcess(
        arguments, process.returncode, output.decode(), errors.decode()
    )


def objects(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


@contextmanager
def simulated(*arguments):
    """Run `mbus simulate`, and give its device."""
    with started("simulate", "--json", *arguments) as process:
        yield json.loads(process.stdout.readline())["device"]


def download(*meters):
    """Return a diagnostics download, from each meter's frames."""
    content = [
        {"telegrams": [{"raw": frame.hex()} for frame in frames]} for frames in meters
    ]
    return {"home_assistant": {}, "data": {"meters": content}}
