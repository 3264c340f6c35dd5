"""The lower layers import only downwards, and keep the names that were released."""

import ast
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[1]
PACKAGE = "custom_components.mbus"
LAYERS = ("protocol", "bus", "models", "meter")
RELEASED = yaml.safe_load((ROOT / "tests/stored/exports_9275853.yaml").read_text())


def relative_imports(path):
    package = ".".join(path.parent.relative_to(ROOT).parts)
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{each.name}" for each in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_down(layer):
    """The lint rule bans Home Assistant, but does not see relative imports."""
    allowed = tuple(f"{PACKAGE}.{each}." for each in LAYERS[: LAYERS.index(layer) + 1])
    imports = [
        (path.name, name)
        for path in (ROOT / "custom_components/mbus" / layer).rglob("*.py")
        for name in relative_imports(path)
    ]
    assert imports
    assert [each for each in imports if not each[1].startswith(allowed)] == []


@pytest.mark.parametrize("module", RELEASED)
def test_released_names(module):
    assert set(RELEASED[module].split()) <= vars(import_module(module)).keys()
