"""Constants of the M-Bus integration."""

import logging
from typing import Final

DOMAIN: Final = "mbus"
LOGGER = logging.getLogger(__package__)

SUBENTRY_METER: Final = "meter"
