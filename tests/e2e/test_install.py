"""Each way to install reaches live sensors, away from the checkout."""

import json
from pathlib import Path
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile

import pytest

from mbus_tools.demo.configuration import BLUEPRINTS, CHECKOUT
from mbus_tools.demo.instance import run_instance

from .steps import (
    add_integration,
    assert_clean_log,
    assert_known_readings,
    known_meters,
)

# There is no network here: the build backend is this environment's.
OFFLINE = ("--no-index", "--no-build-isolation")
BLUEPRINT_FILES = {f"{BLUEPRINTS}/notify_{name}.yaml" for name in ("fault", "silent")}


def run(*command, cwd, text=None):
    return subprocess.run(
        command, cwd=cwd, input=text, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A repository with the checkout's files as they are now, committed or not."""
    folder = tmp_path_factory.mktemp("repository")
    for name in ("blueprints", "custom_components", "mbus_tools", "scripts"):
        shutil.copytree(CHECKOUT / name, folder / name)
    for file in filter(Path.is_file, CHECKOUT.iterdir()):
        if file.name != ".git":
            file.copy_into(folder)
    author = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    run("git", "init", "--quiet", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", *author, "commit", "--no-gpg-sign", "--message=Test", cwd=folder)
    return folder


@pytest.fixture
def python(tmp_path):
    """A new environment that can see this one's Home Assistant and pip."""
    folder = tmp_path / "environment"
    venv.create(folder, symlinks=True)
    site_packages = next(folder.glob("lib/python*/site-packages"))
    (site_packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "bin" / "python"


@pytest.fixture
def reach_sensors(tmp_path, line, device):
    async def check(python):
        line.meters = known_meters()
        async with run_instance(tmp_path / "config", python=str(python)) as instance:
            await add_integration(instance, device)
            await assert_known_readings(instance)
        assert_clean_log(instance)

    return check


def assert_command_works(python):
    command = python.with_name("mbus")
    reply = known_meters()[1].respond().hex()
    output = run(command, "decode", "--json", cwd=python.parent, text=reply)
    assert json.loads(output)["records"][0]["value"] == 123.456


async def test_release_zip(repository, tmp_path, reach_sensors):
    run(repository / "scripts/release-zip", cwd=tmp_path)
    with zipfile.ZipFile(tmp_path / "mbus.zip") as archive:
        archive.extractall(tmp_path / "config")
        files = [name for name in archive.namelist() if not name.endswith("/")]
    others = {name for name in files if not name.startswith("custom_components/mbus/")}
    assert others == BLUEPRINT_FILES
    assert "custom_components/mbus/LICENSE" in files
    await reach_sensors(sys.executable)


async def test_wheel(repository, tmp_path, python, reach_sensors):
    run(python, "-m", "pip", "wheel", *OFFLINE, "--no-deps", repository, cwd=tmp_path)
    [wheel] = tmp_path.glob("mbus-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        files = archive.namelist()
    assert all(f"custom_components/mbus/{name}" in files for name in BLUEPRINT_FILES)
    run(python, "-m", "pip", "install", *OFFLINE, wheel, cwd=tmp_path)
    assert_command_works(python)
    await reach_sensors(python)


async def test_git_url(repository, tmp_path, python, reach_sensors):
    url = f"git+{repository.as_uri()}"
    run(python, "-m", "pip", "install", *OFFLINE, url, cwd=tmp_path)
    assert_command_works(python)
    await reach_sensors(python)
