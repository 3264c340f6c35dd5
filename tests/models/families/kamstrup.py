"""The simulated Multical."""

from functools import partial

from mbus_tools.simulator.families.kamstrup import Multical

from . import NUMBER

METERS = {"multical": partial(Multical, NUMBER)}
