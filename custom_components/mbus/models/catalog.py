"""Every profile, and which one a meter gets."""

from ..protocol import SecondaryAddress
from .profile import Profile

PROFILES: dict[str, type[Profile]] = {profile.key: profile for profile in (Profile,)}


def profile_for(address: SecondaryAddress | None) -> type[Profile]:
    """Return the profile that a meter's header picks."""
    header = address and (address.manufacturer, address.version)
    return next(
        (profile for profile in PROFILES.values() if header in profile.headers), Profile
    )
