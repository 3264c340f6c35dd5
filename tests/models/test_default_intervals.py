"""No battery is read more often than hourly, unless there is a reason to rely on."""

from datetime import timedelta

import pytest

from custom_components.mbus.models import LIBRARY
from custom_components.mbus.protocol import SecondaryAddress
from tests.home import HOUR, MINUTE, add_bus, configure, wait

from .families import NUMBER, composed

# Add a battery meter only if its maker gives the header, and says that it does no harm.
FREQUENT = (
    "engelmann_sensostar",
    "ista_p4",
    "ista_sensonic_3",
    "landis_gyr_t230",
    "metra",
    "sensycal",
)


def test_a_header_alone_shortens_no_other_interval():
    heat_meter = SecondaryAddress(composed("XYZ 01 04", "")().identification())
    frequent = {
        key
        for key, kind in LIBRARY.profiles.items()
        if (profile := kind(heat_meter)).medium != "electricity"
        and profile.polling.interval < timedelta(hours=1)
    }
    others = {key for key in frequent if not key.startswith(FREQUENT)}
    # Its relatives, which share its prefix, stay hourly.
    assert others == {"sharky"}


@pytest.mark.parametrize(("version", "model"), [("34", "403"), ("35", "603")])
async def test_a_multical_is_read_often_once_its_owner_names_it(
    home, port, version, model
):
    meter = composed(f"KAM {version} 04", "04 06 01000000")()
    await add_bus(home, port, meter)

    async def reads_in_two_hours():
        await wait(home, 10 * MINUTE)
        meter.log.clear()
        await wait(home, 2 * HOUR)
        return len(meter.data_requests)

    assert await reads_in_two_hours() == 2
    await configure(home, NUMBER, profile=f"kamstrup_multical_{model}")
    assert await reads_in_two_hours() == 24
