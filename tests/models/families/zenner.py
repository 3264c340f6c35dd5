"""The simulated Zelsius."""

from functools import partial

from mbus_tools.simulator.families.zenner import Zelsius

from . import NUMBER

METERS = {"zelsius": partial(Zelsius, NUMBER)}
