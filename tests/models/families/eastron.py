"""The simulated Sdm."""

from functools import partial

from mbus_tools.simulator.families.eastron import Sdm

from . import NUMBER

METERS = {"sdm630": partial(Sdm, NUMBER)}
