"""The kinds of fault that Home Assistant has a class for."""

from enum import StrEnum
import re


class Kind(StrEnum):
    """Stands for all its faults in a trigger."""

    LEAK = "any_leak"
    BATTERY = "any_battery"


# The key of a fault that an owner has named is made of the owner's words.
_WORDS = {
    Kind.LEAK: re.compile(
        r"(^|_)(water|wasser)?(leak|burst|leck|rohrbruch|undicht)"
        r"(?!(age)?_?(current|strom))"
    ),
    Kind.BATTERY: re.compile(r"batter(y|ie)"),
}


def kind_of(key: str) -> Kind | None:
    """Return the kind that a fault's key names."""
    return next((kind for kind, words in _WORDS.items() if words.search(key)), None)
