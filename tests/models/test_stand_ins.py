"""Numbers that stand in for a failed sensor's."""

from decimal import Decimal
import struct

import pytest

from custom_components.mbus.models import Profile
from custom_components.mbus.protocol import decode
from tests.protocol.frames import long_frame

HEAT_METER_IN_ERROR = "78563412 2D4D 01 04 2A 10 0000"


@pytest.mark.parametrize(
    ("sent", "shown"), [(180.5, Decimal("180.5")), (180, None), (3.4e38, None)]
)
def test_real_at_the_end_of_the_scale(sent, shown):
    telegram = decode(
        long_frame(f"{HEAT_METER_IN_ERROR} 055B {struct.pack('<f', sent).hex()}")
    )

    readings = Profile(telegram.address).readings([telegram])

    assert readings["flow_temperature"].value == shown
