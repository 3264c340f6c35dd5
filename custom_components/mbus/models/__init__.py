"""What records mean on each meter: the generic profile, and one file a family."""

from .catalog import LIBRARY, PROFILES, Catalog, profile_for
from .faults import Fault
from .options import Option
from .polling import Polling
from .profile import Profile
from .reading import Detail, Level, PastTotal, Reading, Role, Shape, Utility

COUNTERS = LIBRARY.choices("counter")
DATA_FIELDS = LIBRARY.choices("field")
OUTPUT_VALUES = LIBRARY.choices("values")

__all__ = [
    "COUNTERS",
    "DATA_FIELDS",
    "LIBRARY",
    "OUTPUT_VALUES",
    "PROFILES",
    "Catalog",
    "Detail",
    "Fault",
    "Level",
    "Option",
    "PastTotal",
    "Polling",
    "Profile",
    "Reading",
    "Role",
    "Shape",
    "Utility",
    "profile_for",
]
