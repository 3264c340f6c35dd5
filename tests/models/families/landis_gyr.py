"""The simulated T230."""

from functools import partial

from mbus_tools.simulator.families.landis_gyr import T230

from . import NUMBER

METERS = {"t230": partial(T230, NUMBER)}
