"""A `Profile` subclass as the guide of release 1.0 shows it."""

from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_loader
from pathlib import Path

from custom_components.mbus import models
from custom_components.mbus.models import catalog
from tests.home import add_bus, configure, device, state

from .families import NUMBER, composed

SOURCE = Path(__file__).parents[1] / "stored" / "python_profile.txt"


async def test_subclass(home, port, monkeypatch):
    loader = SourceFileLoader(f"{models.__name__}.acme", str(SOURCE))
    loader.exec_module(acme := module_from_spec(spec_from_loader(loader.name, loader)))
    monkeypatch.setattr(catalog, "_FAMILIES", (*catalog._FAMILIES, acme))
    monkeypatch.setattr(catalog, "LIBRARY", catalog.load_library())

    await add_bus(home, port, composed("ACM 01 04", "841006 2A000000 01FD17 04")())

    cooling = state(home, NUMBER, "energy-tariff_1")
    assert cooling.name.endswith("Cooling energy")
    assert cooling.state == "42"
    assert device(home, NUMBER).model == "H1"
    problem = state(home, NUMBER, "problem").attributes
    assert (problem["faults"], problem["descriptions"]) == (["leak"], ["Leak (E3)"])
    assert state(home, NUMBER, "reads_left")
    result = await configure(home, NUMBER, profile="acme_h1", interval=14)
    assert result["errors"] == {"interval": "interval_too_short"}
