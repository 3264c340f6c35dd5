"""The simulated SensoStar."""

from functools import partial

from mbus_tools.simulator.families.engelmann import SensoStar

from . import NUMBER

METERS = {"sensostar": partial(SensoStar, NUMBER)}
