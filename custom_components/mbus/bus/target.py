"""How to reach one meter."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from typing import Any, Self

from ..protocol import Key, LongFrame, SecondaryAddress
from ..protocol.address import SELECTED_ADDRESS
from ..protocol.commands import SELECTION
from ..protocol.frame import Control
from .timing import DEFAULT_BAUDRATE

TEST_ADDRESS = 0xFE
"""The primary address at which every meter answers."""

ANY_NUMBER = "FFFFFFFF"


class WakeUp(StrEnum):
    """What an optical interface needs to hear before a request."""

    NONE = auto()
    ALTERNATING = auto()
    """Bytes of 55 without parity."""
    ZEROS = auto()


@dataclass(frozen=True, slots=True)
class Selection:
    """A selection as it is sent; its bytes may be in either order."""

    mask: SecondaryAddress
    ci: int = SELECTION

    def frame(self) -> LongFrame:
        """Return the frame that makes this selection."""
        return LongFrame(Control.SND_UD, SELECTED_ADDRESS, self.ci, self.mask.raw)


type Route = Selection | int
"""A selection, or a primary address."""


@dataclass(frozen=True, kw_only=True, slots=True)
class Target:
    """A meter is reached by `selection`, else by `primary`, else by `address`."""

    address: SecondaryAddress | None
    """What the header of its replies must say; CI 78 and 7A say nothing."""
    primary: int | None = None
    selection: Selection | None = None
    baudrate: int = DEFAULT_BAUDRATE
    delay: float = 0.0
    """Seconds that it was seen to take to answer."""
    wake_up: WakeUp = WakeUp.NONE
    key: Key | None = None
    """What decrypts its replies. `as_dict` leaves it out."""

    @property
    def route(self) -> Route:
        """The selection to make, or the primary address to use."""
        if self.selection:
            return self.selection
        if self.primary is not None:
            return self.primary
        if self.address:
            return Selection(self.address)
        raise ValueError("a target needs a primary or a secondary address")

    @property
    def number(self) -> str | None:
        """The number in its header or, if that names none, the one that selects it."""
        if self.address:
            return self.address.id
        number = self.selection.mask.id if self.selection else ANY_NUMBER
        return None if "F" in number else number

    @property
    def name(self) -> str:
        """What to call the meter in a message."""
        if self.number:
            return f"meter {self.number}"
        return f"the meter at primary address {self.primary}"

    def hears(self, route: Route) -> bool:
        """Return whether a request on a route may reach the meter."""
        if isinstance(route, int):
            return route == TEST_ADDRESS or self.primary in (None, route)
        known = self.address, self.selection and self.selection.mask
        return any(route.mask.matches(address) for address in known if address)

    def with_address(self, new: SecondaryAddress) -> Self:
        """Return the target of the same meter after a change of its number."""
        selection = self.selection
        if selection and selection.mask.id != ANY_NUMBER:
            old = self.address or selection.mask
            swapped = old.id != selection.mask.id == old.swapped().id
            number = (new.swapped() if swapped else new).id
            selection = replace(selection, mask=selection.mask.with_id(number))
        return replace(self, address=new, selection=selection)

    def as_dict(self) -> dict[str, Any]:
        """Return the target in JSON types."""
        selection = self.selection
        return {
            "address": self.address and str(self.address),
            "primary": self.primary,
            "selection": selection
            and {"mask": str(selection.mask), "ci": selection.ci},
            "baudrate": self.baudrate,
            "delay": self.delay,
            "wake_up": self.wake_up.value,
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Return the target that `as_dict` described."""
        parse = SecondaryAddress.from_text
        address, selection = data["address"], data["selection"]
        return cls(
            address=address and parse(address),
            primary=data["primary"],
            selection=selection
            and Selection(parse(selection["mask"]), selection["ci"]),
            baudrate=data["baudrate"],
            delay=data["delay"],
            wake_up=WakeUp(data["wake_up"]),
        )
