"""Every profile, and which one a meter gets."""

from ..protocol import SecondaryAddress, medium_name
from .library import (
    eastron,
    engelmann,
    ista,
    kamstrup,
    landis_gyr,
    metra,
    sensycal,
    sharky,
    zenner,
)
from .profile import Profile

_FAMILIES = (
    sensycal,
    sharky,
    eastron,
    engelmann,
    ista,
    kamstrup,
    landis_gyr,
    metra,
    zenner,
)

PROFILES: dict[str, type[Profile]] = {
    Profile.key: Profile,
    **{profile.key: profile for family in _FAMILIES for profile in family.PROFILES},
}


def profile_for(address: SecondaryAddress | None) -> type[Profile]:
    """Return the profile that a meter's header picks."""
    if address is None:
        return Profile
    return next(
        (
            profile
            for profile in PROFILES.values()
            if (address.manufacturer, address.version) in profile.headers
            and (not profile.media or medium_name(address.medium) in profile.media)
        ),
        Profile,
    )
