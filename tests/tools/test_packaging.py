"""What HACS and hassfest ask of the repository, since neither runs offline."""

import json
import struct
import tomllib

import pytest

from .command import ROOT

INTEGRATION = ROOT / "custom_components" / "mbus"


def test_hacs_minimum_is_the_release_that_is_tested():
    minimum = json.loads((ROOT / "hacs.json").read_text())["homeassistant"]
    release = minimum.removesuffix("0")
    assert f"\nhomeassistant=={release}" in (ROOT / "requirements_test.txt").read_text()


def test_manifest():
    keys = list(json.loads((INTEGRATION / "manifest.json").read_text()))
    assert keys == ["domain", "name", *sorted(keys[2:])]
    assert {"codeowners", "documentation", "issue_tracker", "version"} <= set(keys)


@pytest.mark.parametrize(("name", "size"), [("icon.png", 256), ("icon@2x.png", 512)])
def test_icon(name, size):
    header = struct.unpack_from(
        ">x3s12xII", (INTEGRATION / "brand" / name).read_bytes()
    )
    assert header == (b"PNG", size, size)


def test_requirements_are_locked_from_the_groups():
    groups = tomllib.loads((ROOT / "pyproject.toml").read_text())["dependency-groups"]
    for group, wanted in groups.items():
        locked = (ROOT / f"requirements_{group}.txt").read_text()
        for requirement in wanted:
            start = requirement if "==" in requirement else f"{requirement}=="
            assert f"\n{start.lower()}" in locked, "run scripts/lock"
